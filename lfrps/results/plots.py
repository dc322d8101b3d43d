"""The book's one figure style, and the diagnostics of a fit."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..inference.estimates import Inference
from ..inference.profile import Profile, Scaled
from ..inference.search import refine
from ..kernels import LOGLIK, THETA
from ..numerics import Array
from ..sample import Sample

# Okabe and Ito's palette. Lines differ in their dashes too, so colour is never the only signal.
COLOURS = BLUE, RED, GREEN, ORANGE, PINK, SKY, INK = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#222222",
)  # fmt: skip
GREY = "#8a8a8a"
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2.5)))
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": plt.cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "figure.constrained_layout.use": True,
    "figure.figsize": (7.2, 3.3),
    "font.size": 10.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.8,
}
_MOST_POINTS = 2000


def _thinned(sample: Sample) -> tuple[Array, Array, Array]:
    """Event times with Kaplan-Meier's estimate just before and after; enough for a picture."""
    times, after = sample.kaplan_meier()
    before = np.r_[1.0, after[:-1]]
    keep = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
    return times[keep], before[keep], after[keep]


def kaplan_meier(ax: Axes, sample: Sample) -> None:
    """The empirical survival curve, with a tick at each censored time."""
    times, _, after = _thinned(sample)
    x, y = np.r_[0, times, sample.time.max()], np.r_[1, after, after[-1]]
    ax.step(x, y, where="post", color=INK, lw=1, ls="-", label="Kaplan-Meier")
    lost = np.unique(sample.time[~sample.event])
    lost = lost[:: 1 + len(lost) // _MOST_POINTS]
    if len(lost):
        height = y[np.searchsorted(x, lost, "right") - 1]
        ax.plot(lost, height, "|", color=INK, ms=7, label="censored")


def qq(ax: Axes, fit: Inference) -> None:
    """Each event time against the fitted quantile at the middle of its Kaplan-Meier step."""
    times, before, after = _thinned(fit.sample)
    ax.axline((0, 0), slope=1, color=GREY, lw=1)
    ax.plot(fit.dist.isf((before + after) / 2), times, "o", color=BLUE, ms=3.5)


def _observed_hazard(ax: Axes, sample: Sample) -> float:
    """Events over time at risk, in stretches with equal numbers of events. Returns the largest."""
    events = sample.time[sample.event]
    shares = np.linspace(0, 1, int(np.clip(np.sqrt(len(events)), 1, 25)) + 1)[1:]
    edges = np.unique(np.r_[0, np.quantile(events, shares, method="inverted_cdf")])
    if len(edges) < 2:
        return 0.0
    exposure = np.diff([np.minimum(sample.time, edge).sum() for edge in edges])
    rate = np.diff([0, *(np.sum(events <= edge) for edge in edges[1:])]) / exposure
    ax.stairs(rate, edges, baseline=None, color=INK, lw=1, ls="-", label="events / time at risk")
    return rate.max()


def profile_of_theta(ax: Axes, fit: Inference) -> None:
    """The profile log-likelihood within 6 of its top, on the axis that the search uses."""
    profile = Profile(Scaled.of(fit.sample), fit.model)
    refine(profile, 6.0)
    axis, heights = (
        profile.axis,
        np.array([profile.unscale(line)[LOGLIK] for line in profile.lines]),
    )
    t, near = axis.t(profile.lines[:, THETA]), np.flatnonzero(heights > heights.max() - 6)
    t = t[max(near[0] - 1, 0) : near[-1] + 2]
    t = np.interp(np.linspace(0, len(t) - 1, 200), np.arange(len(t)), t)
    curve = np.array([profile.unscale(profile.at(theta))[LOGLIK] for theta in axis.theta(t)])
    ax.plot(np.arcsinh(t), curve - heights.max(), color=BLUE, ls="-")
    ax.plot(
        np.arcsinh(axis.t(np.array(fit.best.theta))), fit.loglik - heights.max(), "o", color=RED
    )
    ax.axhline(-1.92, color=GREY, lw=1, ls="--")
    even = axis.theta(np.sinh(np.linspace(np.arcsinh(t[0]), np.arcsinh(t[-1]), 9)[1::2]))
    # Round values: one digit of theta, or of its distance from a nearby end at 1 or -1.
    ends = np.where(np.isin(np.round(even), fit.model.law.limits), np.round(even), 0)
    ticks = np.unique(ends + [float(f"{gap:.0e}") for gap in even - ends])
    gaps = ticks - np.round(ticks)
    labels = [
        f"{v - g:.0f}{g:+.0e}" if 0 < abs(g) < 1e-5 < abs(v) else f"{v:g}"
        for v, g in zip(ticks, gaps, strict=True)
    ]
    ax.set_xticks(np.arcsinh(axis.t(ticks)), [label.replace("-", "−") for label in labels])
    ax.set(xlabel=r"$\theta$ (stretched scale)", ylabel="below the maximum", ylim=(-6, 0.4))


def diagnostics(fit: Inference, axes: Any = None) -> Any:
    """See `Fit.plot`."""
    if axes is None:
        with plt.rc_context(STYLE):
            _, axes = plt.subplots(2, 2, figsize=(7.2, 6))
    if np.size(axes) != 4:
        raise ValueError(f"the diagnostics need four axes, not {np.size(axes)}")
    survival, hazard, quantiles, last = np.ravel(axes)
    x = np.linspace(0, fit.sample.time.max(), 151)[1:]
    rates = fit.hazard(x)
    for ax, band in ((survival, fit.survival(x)), (hazard, rates)):
        ax.fill_between(x, band.lower, band.upper, color=BLUE, alpha=0.18, lw=0)
        ax.plot(x, band.estimate, color=BLUE, ls="-", label=fit.model.name)
        ax.set(xlabel="time", xlim=(0, None))
    kaplan_meier(survival, fit.sample)
    survival.set(title="Survival, with 95% band", ylim=(0, 1.02))
    survival.legend()
    top = max(_observed_hazard(hazard, fit.sample), rates.estimate.quantile(0.9))
    hazard.set(title="Hazard, with 95% band", ylim=(0, 1.6 * top))
    hazard.legend(loc="upper left")
    qq(quantiles, fit)
    quantiles.set(title="QQ plot", xlabel="fitted quantile", ylabel="observed time")
    if "theta" in fit.model.free:
        profile_of_theta(last, fit)
        last.set_title("Profile log-likelihood")
    else:
        times, before, after = _thinned(fit.sample)
        last.axline((0, 0), slope=1, color=GREY, lw=1)
        last.plot(fit.dist.cdf(times), 1 - (before + after) / 2, "o", color=BLUE, ms=3.5)
        last.set(title="PP plot", xlabel="fitted probability", ylabel="observed probability")
    return axes
