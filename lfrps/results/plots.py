"""The book's one figure style, and the diagnostics of a fit."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..inference.estimates import Inference
from ..inference.profile import HEIGHT
from ..inference.scaled import Scaled
from ..inference.shortcut import profile_likelihood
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
    """The ends of the model-free curve's drops, with its height before and after each."""
    times, after = sample.watched.kaplan_meier()
    before = np.r_[1.0, after[:-1]]
    keep = _some(len(times))
    return times[keep], before[keep], after[keep]


def _some(size: int) -> Array:
    """Enough of so many positions for a picture."""
    return np.unique(np.linspace(0, size - 1, min(size, _MOST_POINTS)).astype(int))


def kaplan_meier(ax: Axes, sample: Sample) -> None:
    """The model-free survival curve, with a tick at each censored time.

    A grey box stands where the curve falls, but the data cannot say how.
    """
    sample = sample.watched
    start, end, after = (column[_some(len(column))] for column in sample.steps)
    height = np.r_[1, after]
    x = np.r_[sample.start, np.column_stack([start, end]).ravel(), sample.last]
    y = np.repeat(height, 2)
    if sample.upper is None:
        ax.plot(x, y, color=INK, lw=1, ls="-", label="Kaplan-Meier")
    else:
        box: dict[str, Any] = {
            "align": "edge",
            "facecolor": (0.5, 0.5, 0.5, 0.2),
            "edgecolor": INK,
            "lw": 0.6,
        }
        ax.bar(start, -np.diff(height), end - start, after, label="Turnbull", **box)
        ax.hlines(height, x[::2], x[1::2], color=INK, lw=1)
    lost = np.unique(sample.time[~sample.event])
    if len(lost := lost[_some(len(lost))]):
        ax.plot(
            lost,
            height[np.searchsorted(end, lost, "right")],
            "|",
            color=INK,
            ms=7,
            label="censored",
        )


def observed(sample: Sample) -> tuple[Array, Array]:
    """Times, and the model-free survival there: mid-drop, or at the end of an interval."""
    times, before, after = _thinned(sample)
    survival = (before + after) / 2 if sample.upper is None else after
    return times[survival > 0], survival[survival > 0]


def qq(ax: Axes, fit: Inference) -> None:
    """Each event time against the fitted quantile at the model-free survival there."""
    times, survival = observed(fit.sample)
    reached = fit.dist.sf(fit.sample.watched.start)
    ax.axline((0, 0), slope=1, color=GREY, lw=1)
    ax.plot(fit.dist.isf(survival * reached), times, "o", color=BLUE, ms=3.5)


def _observed_hazard(ax: Axes, sample: Sample) -> float:
    """Events over time at risk, in stretches with equal numbers of events. Returns the largest."""
    if sample.upper is not None:  # the time at risk is not known
        return 0.0
    time, event, counts = sample.tally
    times, failed = time[event], np.cumsum(counts[event])
    shares = np.linspace(0, 1, int(np.clip(np.sqrt(len(times)), 1, 25)) + 1)[1:]
    edges = np.unique(np.r_[sample.start, times[np.searchsorted(failed, shares * failed[-1])]])
    if len(edges) < 2:
        return 0.0
    ages, _, weight = sample.terms  # an entry, by its negative weight, takes time at risk away
    exposure = np.diff([weight @ np.minimum(ages, edge) for edge in edges])
    events = np.diff(np.r_[0, failed[np.searchsorted(times, edges[1:], "right") - 1]])
    rate = np.divide(events, exposure, out=np.full(len(events), np.nan), where=exposure > 0)
    ax.stairs(rate, edges, baseline=None, color=INK, lw=1, ls="-", label="events / time at risk")
    return np.nan_to_num(rate).max()


def profile_of_theta(ax: Axes, fit: Inference) -> None:
    """The profile log-likelihood within 6 of its top, on the axis that the search uses."""
    profile = profile_likelihood(Scaled.of(fit.sample), fit.model)
    theta = fit.model.parameter("theta")
    profile.refine(6.0)
    axis, heights = theta.axis, profile.lines[:, HEIGHT]
    t, near = axis.t(profile.values), np.flatnonzero(heights > heights.max() - 6)
    t = t[max(near[0] - 1, 0) : near[-1] + 2]
    t = np.interp(np.linspace(0, len(t) - 1, 200), np.arange(len(t)), t)
    curve = profile.at(axis.theta(t))[:, HEIGHT]
    ax.plot(np.arcsinh(t), curve - heights.max(), color=BLUE, ls="-")
    drop = fit.loglik - profile.data.offset - heights.max()
    ax.plot(np.arcsinh(axis.t(np.array(fit.maximum.point[-1]))), drop, "o", color=RED)
    ax.axhline(-1.92, color=GREY, lw=1, ls="--")
    even = axis.theta(np.sinh(np.linspace(np.arcsinh(t[0]), np.arcsinh(t[-1]), 9)[1::2]))
    # Round values: one digit of theta, or of its distance from a nearby end at 1 or -1.
    ends = np.where(np.isin(np.round(even), (theta.low, theta.high)), np.round(even), 0)
    ticks = np.unique(ends + [float(f"{gap:.0e}") for gap in even - ends])
    gaps = ticks - np.round(ticks)
    labels = [
        f"{v - g:.0f}{g:+.0e}" if 0 < abs(g) < 1e-5 < abs(v) else f"{v:g}"
        for v, g in zip(ticks, gaps, strict=True)
    ]
    ax.set_xticks(np.arcsinh(axis.t(ticks)), [label.replace("-", "−") for label in labels])
    ax.set(
        xlabel=r"$\theta$ (stretched scale)",
        ylabel="log-likelihood minus its maximum",
        ylim=(-6, 0.4),
    )


@np.errstate(all="ignore")
def diagnostics(fit: Inference, axes: Any = None) -> Any:
    """See `Fit.plot`."""
    if axes is None:
        with plt.rc_context(STYLE):
            _, axes = plt.subplots(2, 2, figsize=(7.2, 6))
    if np.size(axes) != 4:
        raise ValueError(f"the diagnostics need four axes, not {np.size(axes)}")
    survival, hazard, quantiles, last = np.ravel(axes)
    start = fit.sample.watched.start
    x = np.linspace(start, fit.sample.last, 151)[1:]
    rates = fit.hazard(x)
    for ax, band in ((survival, fit.survival(x, given=start)), (hazard, rates)):
        ax.fill_between(x, band.lower, band.upper, color=BLUE, alpha=0.18, lw=0)
        ax.plot(x, band.estimate, color=BLUE, ls="-", label=fit.model.name)
        ax.set(xlabel="time", xlim=(0, None))
    kaplan_meier(survival, fit.sample)
    given = f" from age {start:.4g}" if start else ""
    survival.set(title=f"Survival{given}, with 95% band", ylabel="S(x)", ylim=(0, 1.02))
    survival.legend()
    top = max(_observed_hazard(hazard, fit.sample.watched), rates.estimate.quantile(0.9))
    hazard.set(title="Hazard, with 95% band", ylabel="h(x)", ylim=(0, 1.6 * top))
    hazard.legend(loc="upper left")
    qq(quantiles, fit)
    quantiles.set(title="QQ plot", xlabel="fitted quantile", ylabel="observed time")
    if "theta" in fit.model.free:
        profile_of_theta(last, fit)
        last.set_title("Profile log-likelihood")
    else:
        times, surviving = observed(fit.sample)
        fitted = -np.expm1(fit.dist.logsf(times) - fit.dist.logsf(start))
        last.axline((0, 0), slope=1, color=GREY, lw=1)
        last.plot(fitted, 1 - surviving, "o", color=BLUE, ms=3.5)
        last.set(title="PP plot", xlabel="fitted probability", ylabel="observed probability")
    return axes
