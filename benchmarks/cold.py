"""What a user waits for: whole commands, each in a new process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from lfrps import kernels
from lfrps.sources import DATA

from .measure import Row, side_by_side

_IMPORT = {"import scipy.stats, pandas": ["-c", "import scipy.stats, pandas"]}
_FIT = ["-m", "lfrps", "fit", str(DATA / "leukemia.csv")]


def _timed(rounds: int, steps: dict[str, list[str]]) -> Iterator[Row]:
    """The steps share one cache of compiled code, which starts empty."""
    with tempfile.TemporaryDirectory() as folder:
        env = {**os.environ, "NUMBA_CACHE_DIR": folder, kernels.ALWAYS: ""}
        run = partial(subprocess.run, cwd=folder, env=env, check=True, capture_output=True)
        jobs = {name: partial(run, [sys.executable, *line]) for name, line in steps.items()}
        seconds, _ = side_by_side(rounds, **jobs)
    floor = next(iter(seconds.values()))
    for name, took in seconds.items():
        yield name, f"{took:.1f} s", f"{took / floor:.1f} times the import"


def new_installation() -> Iterator[Row]:
    """None of these compiles anything, so every round is a first one."""
    fit = "import lfrps; print(lfrps.fit(lfrps.load_leukemia(), 'lfrg'))"
    steps = {
        "import lfrps": ["-c", "import lfrps"],
        "printing an LFRG fit, nothing compiled": ["-c", fit],
        "lfrps fit, nothing compiled": _FIT,
    }
    return _timed(5, _IMPORT | steps)


def commands() -> Iterator[Row]:
    bootstrap = "import lfrps; lfrps.fit(lfrps.load_leukemia()).gof(10)"
    simulate = "import lfrps; lfrps.simulate('lfrg', 1, 1, 0.5, 30, 10)"
    steps = {
        "a first bootstrap, with its compile": ["-c", bootstrap],
        "lfrps fit, compiled": _FIT,
        "a first simulation, with its compile": ["-c", simulate],
        "lfrps verify": ["-m", "lfrps", "verify"],
        "lfrps build --quick": ["-m", "lfrps", "build", "--quick"],
        "lfrps build": ["-m", "lfrps", "build"],
    }
    return _timed(1, _IMPORT | steps)
