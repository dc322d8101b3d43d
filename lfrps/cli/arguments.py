"""The command line's grammar. The book's command reference is printed from it."""

import os
from argparse import ArgumentParser, HelpFormatter
from functools import partial
from pathlib import Path
from typing import Any

from .. import __version__


def make_parser() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """The parser, and the parser of each command."""
    parser = ArgumentParser("lfrps", description="Linear failure rate-power series lifetimes.")
    parser.add_argument("--version", action="version", version=f"lfrps {__version__}")
    chooser = parser.add_subparsers(dest="command", required=True)
    commands = {
        name: chooser.add_parser(
            name,
            help=purpose,
            description=purpose,
            formatter_class=partial(HelpFormatter, width=78),
        )
        for name, purpose in {
            "build": "Run every notebook and build the book in DIR/html.",
            "verify": "Recompute the paper, write DIR/audit.csv and compare it with the record.",
            "fit": "Fit lifetime models to a file.",
            "course": "Write an nbgrader course, with a personal problem for each student.",
        }.items()
    }
    for name in ("build", "verify"):
        add = commands[name].add_argument
        add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")
        add("--jobs", type=int, metavar="N", help="cores to use; default: all")
        add("--scheduler", metavar="ADDRESS", help="simulate on this Dask cluster")

    add = commands["build"].add_argument
    add("--quick", action="store_true", help="few replicates; every page says so")
    add("--pdf", action="store_true", help="add book.pdf and report.pdf; needs the extra pdf")
    add("--browser", action="store_true", help="add JupyterLite; needs the extra course")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NOTEBOOK.NAME=VALUE",
        help="change a notebook's parameter; may be repeated",
    )

    for flag, variable, purpose in (
        ("--repository", "LFRPS_REPOSITORY", "link the source, Colab and Binder"),
        ("--site-url", "LFRPS_SITE_URL", "link downloaded notebooks to the site"),
    ):
        default = os.environ.get(variable, "")
        add(flag, default=default, metavar="URL", help=f"{purpose}; default: {variable}")

    add = commands["verify"].add_argument
    add("--seed", type=int, default=0, help="of the simulation; default: 0")
    add("--reps", type=int, default=1000, help="replicates per row; default: 1000")
    add("--write-record", action="store_true", help="replace the record with these findings")

    add = commands["course"].add_argument
    add("folder", type=Path, metavar="DIR", help="where to write it; no file is overwritten")
    add("--seed", type=int, help="sets the problems, with each student's name; default: random")

    add = commands["fit"].add_argument
    add("file", metavar="FILE", help="CSV, TSV, text or xlsx; - for standard input")
    add("--time", metavar="COL", help="name or position of the times; 'all' for every cell")
    add("--event", metavar="COL", help="name or position of the status; 'none' for no status")
    add("--event-value", metavar="V", help="the status that marks an event; commas join several")
    add("--left-value", metavar="V", help="the status that marks a left-censored time, or 'none'")
    add(
        "--upper",
        metavar="COL",
        help="the upper ends of intervals that start at the times, or 'none'",
    )
    add("--entry", metavar="COL", help="the ages at which observation began, or 'none'")
    add("--count", metavar="COL", help="the number of units in each row, or 'none'")
    add("--censored", metavar="COL", help="censored counts or times beside the failures, or 'none'")
    add("--start", metavar="COL", help="the dates on which the units started, in place of --time")
    add("--end", metavar="COL", help="the dates on which they ended; empty if still running")
    add("--as-of", metavar="DATE", help="when those were known to be running; or a column of dates")
    add("--date-order", metavar="ORDER", help="dmy, mdy or ymd, if the dates leave it open")
    add("--inspected", metavar="once", help="each unit was seen once, failed or not; or 'none'")
    add("--decimal", metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", help="name or position of a workbook's sheet")
    add(
        "--model",
        nargs="+",
        action="extend",
        type=str.lower,
        metavar="M",
        help="models to fit and rank; default: the class and its five rivals",
    )
    add(
        "--fix",
        nargs="+",
        action="extend",
        metavar="NAME=VALUE",
        help="hold a parameter, such as shape=2; with no --model, fit the models that have it",
    )
    add("--m", type=int, help="trials of the binomial series, for lfrb, eb and rb")
    add("--paper-range", action="store_true", help="keep theta >= 0, as the paper defines it")
    times: dict[str, Any] = {"type": float, "nargs": "+", "action": "extend", "metavar": "T"}
    add("--at", **times, help="give survival at these ages; default: round ones")
    add("--age", **times, help="give the chance that a unit of these ages lasts a further stretch")
    add("--further", type=float, metavar="T", help="the length of that stretch")
    add("--level", type=float, metavar="P", help="of the confidence intervals; default: 0.95")
    add("--json", action="store_true", help="print JSON instead of a summary")
    add("--report", type=Path, metavar="DIR", help="also write DIR/report.html")
    return parser, commands
