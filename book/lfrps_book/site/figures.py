"""Pictures that several chapters draw."""

import numpy as np
from matplotlib.axes import Axes

from lfrps.inference.estimates import Inference
from lfrps.inference.profile import Profile, Scaled
from lfrps.kernels import LOGLIK
from lfrps.results.plots import INK


def best_rates(fit: Inference, theta: float) -> tuple[float, float]:
    """The best a and b at this theta."""
    profile = Profile(Scaled.of(fit.sample), fit.model)
    return profile.unscale(profile.at(theta))[:2]


def ridge(ax: Axes, fit: Inference, reach: tuple[float, float] = (0, 0)) -> None:
    """Contours of the log-likelihood over theta and a, at the best b.

    The picture extends at least to `reach`, a value of theta and one of a.
    """
    data, end = Scaled.of(fit.sample), fit.model.theta_range[1]
    thetas = np.linspace(0.01, 0.98 if end == 1 else min(1.5 * max(reach[0], 1), 12) + 1, 60)
    rates = np.linspace(0, 1.25 * max(best_rates(fit, 0)[0], reach[1], fit.best.a, 0.1), 61)[1:]
    held = (Profile(data, fit.model, a=rate) for rate in rates)
    heights = np.array([[profile.at(theta)[LOGLIK] for theta in thetas] for profile in held])
    drop = (fit.loglik - data.offset - heights).clip(0)
    levels = [0, 0.5, 1, 2, 4, 8, 16]
    filled = ax.contourf(thetas, rates, drop, levels, cmap="Greys_r", norm="symlog", alpha=0.55)
    ax.figure.colorbar(filled, ax=ax, format="%g")
    ax.plot(fit.best.theta, fit.best.a, "*", color=INK, ms=12, label="maximum", zorder=3)
    ax.set(title="Below the top, at the best b", xlabel="θ", ylabel="a")
