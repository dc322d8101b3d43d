"""What a user waits for: whole commands, each in a new process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Row, side_by_side
from lfrps.sources import DATA


def commands() -> Iterator[Row]:
    fit = ["-m", "lfrps", "fit", str(DATA / "leukemia.csv")]
    simulate = ["-c", "import lfrps; lfrps.simulate('lfrg', 1, 1, 0.5, 30, 10)"]
    steps = {
        "import scipy.stats, pandas": ["-c", "import scipy.stats, pandas"],
        "import lfrps": ["-c", "import lfrps"],
        "lfrps fit, with the first compile": fit,
        "lfrps fit": fit,
        "a first simulation, with its compile": simulate,
        "lfrps verify": ["-m", "lfrps", "verify"],
        "lfrps build --quick": ["-m", "lfrps", "build", "--quick"],
        "lfrps build": ["-m", "lfrps", "build"],
    }
    with tempfile.TemporaryDirectory() as folder:
        env = {**os.environ, "NUMBA_CACHE_DIR": folder}
        run = partial(subprocess.run, cwd=folder, env=env, check=True, capture_output=True)
        jobs = {name: partial(run, [sys.executable, *line]) for name, line in steps.items()}
        seconds, _ = side_by_side(1, **jobs)
    floor = next(iter(seconds.values()))
    for name, took in seconds.items():
        yield name, f"{took:.1f} s", f"{took / floor:.1f} times the first"
