"""Seeded samples of each kind of row."""

from typing import Any

import numpy as np
import pandas as pd

KINDS = ("exact", "right-censored", "left-censored", "interval-censored", "late", "counted")


def recorded(kind: str, law: Any, n: int) -> pd.DataFrame:
    """n rows from a distribution, each with an inspection, an entry or a count of its own."""
    rng = np.random.default_rng(n)
    reached = rng.uniform(0.4, 1, n) if kind == "late" else np.ones(n)
    life, visit = law.isf(reached * rng.random(n)), law.ppf(rng.random(n))
    gap = law.median() * rng.uniform(0.1, 0.6, n)
    before = gap * np.floor(life / gap)
    columns = {
        "exact": {"time": life},
        "right-censored": {"time": np.minimum(life, 2 * visit), "event": life < 2 * visit},
        "left-censored": {"time": life * (life > visit), "upper": np.maximum(life, visit)},
        "interval-censored": {"time": before, "upper": before + gap},
        "late": {"time": life, "entry": law.isf(reached)},
        "counted": {"time": life, "count": rng.integers(1, 4, n)},
    }
    return pd.DataFrame(columns[kind])
