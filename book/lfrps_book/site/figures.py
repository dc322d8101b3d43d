"""Pictures that several chapters draw."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lfrps.inference.estimates import Inference
from lfrps.inference.profile import HEIGHT
from lfrps.inference.scaled import Scaled
from lfrps.inference.shortcut import profile_likelihood
from lfrps.results.plots import INK


def best_rates(fit: Inference, theta: float) -> tuple[float, float]:
    """The best a and b at this theta."""
    profile = profile_likelihood(Scaled.of(fit.sample), fit.model)
    a, b, _ = profile.at(np.array([theta], float))[0, :HEIGHT] * profile.surface.units
    return a, b


def ridge(ax: Axes, fit: Inference, reach: tuple[float, float] = (0, 0)) -> None:
    """Contours of the log-likelihood over theta and a, at the best b.

    The picture extends at least to `reach`, a value of theta and one of a.
    """
    data, end = Scaled.of(fit.sample), fit.model.theta_range[1]
    best_a, _, best_theta = fit.maximum.point
    thetas = np.linspace(0.01, 0.98 if end == 1 else min(1.5 * max(reach[0], 1), 12) + 1, 60)
    rates = np.linspace(0, 1.25 * max(best_rates(fit, 0)[0], reach[1], best_a, 0.1), 61)[1:]
    held = (profile_likelihood(data, fit.model.holding({"a": rate})) for rate in rates)
    heights = np.array([profile.at(thetas)[:, HEIGHT] for profile in held])
    drop = (fit.loglik - data.offset - heights).clip(0)
    levels = [0, 0.5, 1, 2, 4, 8, 16]
    filled = ax.contourf(thetas, rates, drop, levels, cmap="Greys_r", norm="symlog", alpha=0.55)
    ax.figure.colorbar(filled, ax=ax, format="%g", label="log-likelihood below the maximum")
    ax.plot(best_theta, best_a, "*", color=INK, ms=12, label="maximum", zorder=3)
    ax.set(title="The log-likelihood, at the best b", xlabel="θ", ylabel="a")


def stacked_bars(ax: Axes, table: pd.DataFrame, looks: Sequence[tuple[str, str]]) -> None:
    """A horizontal bar for each row, in which each column has its own colour and hatching."""
    starts = table.cumsum(axis=1) - table
    for name, (colour, hatch) in zip(table, looks, strict=True):
        look: dict[str, Any] = {"fc": colour, "hatch": hatch, "ec": INK, "lw": 0.5, "ls": "-"}
        ax.barh(table.index, table[name], 0.7, starts[name], label=name, **look)
    ax.invert_yaxis()
