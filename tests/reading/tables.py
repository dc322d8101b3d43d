"""Tables and their results, each written on one line.

A table has ` / ` between its rows. In a result, `30+` is censored, `10..20` an interval, `5>30`
entered at 5, and `30*4` stands for four units.
"""

import io
import re
import shlex
from pathlib import Path

from lfrps.cli.arguments import make_parser
from lfrps.cli.fit import _READING
from lfrps.reading import read_lifetimes

FILES = Path(__file__).parent / "files"
PARSER = make_parser()[0]
VALUE = r"""(?:(?:'[^']*'|"'")+|\d+\b|none\b|all\b|[.,](?= |$))"""
ADVICE = re.compile(rf"--[a-z-]+[ =]{VALUE}(?: --[a-z-]+[ =]{VALUE})*")


def content(table):
    if table.endswith((".csv", ".txt")):
        return (FILES / table).read_bytes()
    return table.replace(" / ", "\n").encode()


def read(table, flags=""):
    """Read as the command does."""
    args = PARSER.parse_args(["fit", "-", *shlex.split(flags)])
    data = table if isinstance(table, bytes) else content(table)
    return read_lifetimes(io.BytesIO(data), **{name: getattr(args, name) for name in _READING})


def spelt(frame):
    def row(time, event, upper=0, entry=0, count=1):
        end = "+" if not event else f"..{upper:g}" * (upper > time)
        return f"{entry:g}>" * (entry > 0) + f"{time:g}{end}" + f"*{count}" * (count != 1)

    return " ".join(row(**record) for record in frame.to_dict("records"))


def answers(table, flags="", depth=3):
    """Follow all advice, and the advice that follows from it; return the results."""
    try:
        return {spelt(read(table, flags))}
    except ValueError as error:
        advised = ADVICE.findall(str(error))
        assert advised and depth, f"{flags!r} leads nowhere: {error}"
    return set().union(*(answers(table, f"{flags} {more}", depth - 1) for more in advised))
