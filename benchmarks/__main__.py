"""Run the benchmarks and print a Markdown table. A disagreement in results stops the run."""

import argparse
import os
import platform
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from lfrps import kernels

from . import cold, distributions, em, fit, growth
from .measure import Row

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument(
    "parts", nargs="*", help="em, study, fit, growth, bootstrap, distributions, new, cold"
)
parser.add_argument(
    "--data",
    type=Path,
    help="also fit the CSV files below this folder whose header begins with time",
)
args = parser.parse_args()
parts: dict[str, Callable[[], Iterable[Row]]] = {
    "em": em.per_iteration,
    "study": em.study,
    "fit": partial(fit.against_peers, args.data),
    "growth": growth.rows,
    "bootstrap": growth.bootstrap,
    "distributions": distributions.against_weibull,
    "new": cold.new_installation,
    "cold": cold.commands,
}
if unknown := set(args.parts) - set(parts):
    parser.error(f"no benchmark is called {', '.join(unknown)}")

os.environ[kernels.ALWAYS] = "1"  # all but `new` and `cold` time compiled code
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Work | Measured | Ratio |\n|---|---|---|")
for name in args.parts or parts:
    for row in parts[name]():
        print("| " + " | ".join(row) + " |", flush=True)
