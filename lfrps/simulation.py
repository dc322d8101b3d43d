"""Repeated sampling and the paper's EM from the truth: the engine of Tables 1-4."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import em, likelihood, parallel
from .distributions import FAMILIES, PARAMETERS, quantile
from .numerics import Array, fraction, whole_number
from .series import Classical

PAIRS = {"a_b": (0, 1), "a_theta": (0, 2), "b_theta": (1, 2)}
_BLOCK = 250  # replicates that share a random stream; fixed, so that workers do not matter
_LIMIT = 10_000_000  # the paper sets no limit; a replicate that reaches this is flagged

# Given a cell, a block of its samples and their estimates, returns further columns.
Extra = Callable[["Cell", Array, Array], dict[str, Array]]


@dataclass(frozen=True)
class Cell:
    """One setting of a study: a true distribution, a sample size and a seed."""

    series: Classical
    truth: tuple[float, float, float]
    n: int
    seed: tuple[int, ...]

    @classmethod
    def of(
        cls, model: Any, a: float, b: float, theta: float, n: int, seed: Any, m: int | None = None
    ) -> "Cell":
        name = str(getattr(model, "name", model)).lower()
        family = FAMILIES.get(name)
        series = family and getattr(model, "law", family.law).to_fit(name, m)
        if not (family and isinstance(series, Classical)):
            raise ValueError(f"the simulation takes {', '.join(FAMILIES)}, not {name}")
        family.member(series, a, b, theta)  # checks the parameters
        if not theta > 0:
            raise ValueError(f"EM starts at the true theta, which must be positive, not {theta}")
        truth = float(a), float(b), float(theta)
        return cls(series, truth, whole_number("n", n, least=3), parallel.entropy(seed))

    @property
    def model(self) -> str:
        return next(name for name, f in FAMILIES.items() if type(f.law) is type(self.series))

    def block(self, number: int, reps: int) -> Array:
        """The samples of one block, a line each, drawn by inversion."""
        F = parallel.stream(self.seed, number).random((reps, self.n))
        return quantile(self.series, F, *map(np.array, self.truth))

    def samples(self, reps: int) -> Array:
        """The first `reps` samples of this cell."""
        return np.vstack([self.block(*piece) for piece in _blocks(reps)])


def _blocks(reps: int) -> list[tuple[int, int]]:
    reps = whole_number("reps", reps, least=1)
    return [(i // _BLOCK, min(_BLOCK, reps - i)) for i in range(0, reps, _BLOCK)]


def at(name: str, tol: float) -> str:
    """The column for an estimate as it stood when a looser tolerance would have stopped EM."""
    return f"{name} at {tol:g}"


@np.errstate(all="ignore")  # without numba, the kernel divides as NumPy does
def _run_block(
    cell: Cell,
    number: int,
    reps: int,
    tol: float,
    looser: Sequence[float],
    extra: Extra | None,
    extra_tol: float,
) -> dict[str, Array]:
    from .kernels import em as kernel

    x, series = cell.block(number, reps), cell.series
    tols = sorted({tol, *(other for other in looser if other > tol)}, reverse=True)
    found = kernel.run(x, *map(float, series.bend), np.array(cell.truth), np.array(tols), _LIMIT)
    estimates = found.estimates[-1]
    stops = dict.fromkeys(looser, estimates) | dict(zip(tols, found.estimates, strict=True))
    information = em.louis(x, np.ones(cell.n, bool), series, *estimates.T[:, :, None])
    covariance = likelihood.invert(information)
    return {
        **dict(zip(PARAMETERS, estimates.T, strict=True)),
        "iterations": found.iterations,
        "converged": found.converged,
        "halved": found.halved,
        "singular": np.isnan(covariance[:, 0, 0]),
        **{f"se_{name}": np.sqrt(covariance[:, i, i]) for i, name in enumerate(PARAMETERS)},
        **{f"cov_{pair}": covariance[:, i, j] for pair, (i, j) in PAIRS.items()},
        **{at(name, t): stops[t][:, i] for t in looser for i, name in enumerate(PARAMETERS)},
        **(extra(cell, x, stops[extra_tol]) if extra else {}),
    }


def run_cells(
    cells: Sequence[Cell],
    reps: int,
    tol: float = 1e-5,
    extra: Extra | None = None,
    *,
    looser: Sequence[float] = (),
    extra_tol: float | None = None,
    **options: Any,
) -> list[pd.DataFrame]:
    """Every replicate of every cell. `options` go to `parallel.run`.

    The estimates at each `looser` tolerance are kept too, and `extra_tol` may name one of them.
    EM never runs past `tol`: a tolerance that is in fact tighter gets the final estimates.
    """
    blocks, tol = _blocks(reps), fraction("tol", tol)
    settings = tol, looser, extra, extra_tol or tol
    pieces = [(cell, *block, *settings) for cell in cells for block in blocks]
    done = parallel.run(_run_block, pieces, **options)
    frames = []
    for _ in cells:  # blocks are let go as they are joined, so that nothing is held twice
        parts, done = done[: len(blocks)], done[len(blocks) :]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        frames.append(pd.DataFrame(columns).rename_axis("replicate"))
    return frames


def simulate(
    model: str,
    a: float,
    b: float,
    theta: float,
    n: int,
    reps: int = 1000,
    seed: Any = 0,
    *,
    m: int | None = None,
    tol: float = 1e-5,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Draw samples and fit each by the paper's EM, started at the truth.

    Parameters
    ----------
    model : {"lfrg", "lfrp", "lfrl", "lfrb"}
    a, b, theta : float
        The true parameters; theta must be positive.
    n, reps : int
        The size of a sample, and the number of samples.
    seed : int
        The same seed gives the same numbers, whatever `jobs` and `scheduler`.
    m : int, optional
        The binomial's number of trials.
    tol : float
        EM stops when no parameter moves by this much.
    jobs : int, optional
        Cores to use; all by default.
    scheduler : str, optional
        The address of a Dask scheduler to run on.
    progress : bool
        Show a progress bar.

    Returns
    -------
    DataFrame
        A row for every replicate: the estimates ``a``, ``b`` and ``theta``; ``iterations``;
        ``converged``; ``halved``, the number of steps that overshot and were halved;
        ``singular``, True where Louis's information is not positive definite; and its
        standard errors ``se_*`` and covariances ``cov_*``, which are NaN there.

    Examples
    --------
    >>> runs = lfrps.simulate("lfrg", 0.3, 0.3, 0.8, n=100, reps=50)
    >>> len(runs), bool(runs.converged.all())
    (50, True)
    """
    cell = Cell.of(model, a, b, theta, n, seed, m)
    label = "simulating" if progress else None
    return run_cells([cell], reps, tol, jobs=jobs, scheduler=scheduler, progress=label)[0]
