"""The paper's tables, read as text so that each value keeps its printed precision."""

from typing import Any

import pandas as pd

from lfrps.sources import DATA

from .findings import Finding, rounding

NAMES = {"rayleigh": "Rayleigh", "exp": "Exp"}


def label(model: str) -> str:
    """A model's name as the paper writes it."""
    return NAMES.get(model, model.upper())


def cell(
    source: str, item: str, text: str, value: float, margin: float = 0.0, **rest: Any
) -> Finding:
    """A table cell, allowed its rounding and any Monte Carlo `margin`."""
    return Finding(
        source, item, float(text), float(value), rounding(text) + margin, text=text, **rest
    )


def table(number: int) -> pd.Series:
    """Table 5 or 6, indexed by model and quantity."""
    frame = pd.read_csv(DATA / f"table_{number}.csv", dtype=str)
    return pd.Series(
        frame.printed.to_numpy(), pd.MultiIndex.from_frame(frame[["model", "quantity"]])
    )


def simulation() -> pd.DataFrame:
    """Tables 1-4: the settings as numbers, the results as text."""
    frame = pd.read_csv(DATA / "tables_1_4.csv", dtype=str)
    return frame.astype({"table": int, "n": int, "a": float, "b": float, "theta": float})
