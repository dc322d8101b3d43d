"""The two pictures of an `Answer`: survival against the data, and Weibull's probability paper."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from lfrps.numerics import Array
from lfrps.results import plots
from lfrps.results.answer import Answer
from lfrps.results.wording import amount, exactly


def _fitted(ax: Axes, answer: Answer, x: Array, heights: Array) -> None:
    """The best model's curve and the band, with the parts beyond the data set apart."""
    estimate, lower, upper = heights
    last, title = answer.sample.last, answer.together.best.model.title
    ax.plot(x[x <= last], estimate[x <= last], color=plots.BLUE, ls="-", label=f"best fit: {title}")
    ax.plot(x[x >= last], estimate[x >= last], color=plots.BLUE, ls="--", label="extrapolated")
    label = f"{100 * answer.level:g}% band"
    ax.fill_between(x, lower, upper, color=plots.BLUE, alpha=0.18, lw=0, label=label)
    for span in (x[0], max(answer.first, x[0])), (last, x[-1]):
        ax.axvspan(*span, facecolor="none", edgecolor="#d5d5d5", hatch="//", lw=0, zorder=0)
    ax.set(xlim=(x[0], x[-1]), xlabel=f"age ({answer.unit})" if answer.unit else "age")


def survival(ax: Axes, answer: Answer) -> None:
    band = answer.curve
    x = band.index.to_numpy()
    plots.kaplan_meier(ax, answer.sample)
    _fitted(ax, answer, x, band.to_numpy().T)
    # If few fail, the top of the scale holds the whole story.
    lowest = min(band.lower.min(), 1 - answer.failed)
    bottom = 0 if lowest < 0.5 else 1 - 1.3 * (1 - lowest)
    reached = f", of those that reach {amount(answer.start)}" if answer.start else ""
    ax.set(ylabel=f"surviving{reached}", ylim=(bottom, 1 + 0.02 * (1 - bottom)))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(color="#ececec")
    ax.legend(loc="best", frameon=True, edgecolor="none")


@np.errstate(all="ignore")
def weibull_paper(ax: Axes, answer: Answer) -> None:
    """log(-log S) against log age, on which a Weibull law is a straight line."""

    def height(surviving: Array) -> Array:
        return np.log(-np.log(np.clip(surviving, 1e-300, 1 - 1e-15)))

    ages, seen = plots.observed(answer.sample)
    ages, seen = ages[ages > 0], height(seen[ages > 0])
    band = answer.curve.loc[ages.min(initial=answer.sample.last) / 1.51 :]
    x, heights = band.index.to_numpy(), height(band.to_numpy().T)
    ax.plot(ages, seen, "o", color=plots.INK, ms=3.5, label="the data", zorder=3)
    _fitted(ax, answer, x, heights)
    weibull = answer.together.fits.get("weibull")
    if weibull and weibull is not answer.together.best:
        line = np.exp(weibull.dist.logsf(x) - weibull.dist.logsf(answer.start))
        ax.plot(x, height(line), color=plots.RED, ls="-.", lw=1.3, label="Weibull fit")
    shares = np.r_[10.0 ** np.arange(-9, -1), 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99]
    ax.set_yticks(
        height(1 - shares), [f"{100 * share:.7f}".rstrip("0").rstrip(".") + "%" for share in shares]
    )
    low, high = seen.min(initial=heights[0, -1]) - 1, min(max(*seen, heights[0, -1], -20) + 1, 2)
    ax.set(xscale="log", ylim=(min(low, high - 2), high), ylabel="failed")
    decades = np.log10(x[-1] / x[0])
    steps = range(1, 10) if decades < 1 else (1, 2, 5) if decades < 3 else (1,)
    ax.xaxis.set(
        major_locator=LogLocator(subs=list(steps)),
        major_formatter=FuncFormatter(lambda age, _: exactly(age)),
        minor_formatter=NullFormatter(),
    )
    ax.grid(color="#ececec")
    ax.legend(loc="upper left", frameon=True, edgecolor="none")
