"""Numbers as one would write them."""

import numpy as np
import pandas as pd


def amount(value: float, digits: int = 3) -> str:
    """A time or a ratio as one would write it: 1,190 or 0.0452."""
    if not 1e-4 <= value < 1e10:
        return "no limit" if value == np.inf else f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(digits - 1 - int(np.floor(np.log10(rounded))), 0)}f}"


def exactly(value: float) -> str:
    return f"{value:,.10g}"


def percents(shares: pd.Series) -> pd.Series:
    """To the decimals that the lowest needs, if it is near 1. None is rounded to 0 or to 1."""
    decimals = int(np.clip(-np.log10(max(1 - shares.min(), 1e-9)) - 0.001, 1, 7))
    least = 10.0 ** -(decimals + 2)
    shown = shares.where(shares.eq(1).all() | (shares < 1 - least), 1 - least).clip(least)
    signs = np.select([shares > shown, shares < shown], [">", "<"], "")
    return signs + shown.map(f"{{:.{decimals if shares.min() < 1 else 0}%}}".format)
