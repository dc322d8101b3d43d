"""The path from a file to a table of lifetimes."""

import os
import shlex
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import chain, combinations
from typing import Any

import pandas as pd

from .cells import gather
from .columns import check_not_a_title, unnamed_columns
from .header import find_header, take_units
from .lifetimes import finished
from .meaning import lifetimes, table_unit
from .numbers import Numbers, decimal_mark
from .options import NONE, Options
from .printed import VECTOR
from .questions import Answer, Log, Question, ReadingWarning, Trials, put
from .roles import Column, Roles, judge
from .rows import Row, content_rows, narrow, take_head, within_limits
from .source import Source, load
from .text import SPACES, text_rows
from .units import unit_in_name
from .workbook import CELLS, is_workbook, workbook_rows

Content = bytes | str


def read_lifetimes(
    path: Source,
    time: str | int | None = None,
    event: str | int | None = None,
    *,
    event_value: str | float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    upper: str | int | None = None,
    entry: str | int | None = None,
    count: str | int | None = None,
    censored: str | int | None = None,
    left_value: str | float | None = None,
    inspected: str | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    as_of: str | date | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    r"""Read lifetimes, censored or not, from a CSV, TSV, text or .xlsx file.

    The page "Data files" gives the rule by which columns are recognised, and each option in full.
    A column is given by its name, by its position from 1, or as ``"none"`` if there is none.

    Parameters
    ----------
    path : str, path or open file
        The file; ``"-"`` is standard input. Its content, not its name, decides the format.
    time, event, upper, entry, count, censored : str or int, optional
        The columns of the lifetimes (``"all"`` for every cell), the status, the intervals' upper
        ends, the ages at entry, the number of units in each row, and the censored units.
    event_value, left_value : str or number, optional
        The status that marks an event, and the one that marks a left-censored time.
    inspected : {"once", "none"}, optional
        ``"once"`` if each unit was inspected once, so that a failure lies before its time.
    start, end, as_of, date_order : optional
        Two columns of dates in place of `time`; the date on which the units with no end were
        still running; and ``"dmy"``, ``"mdy"`` or ``"ymd"`` if the dates leave the order open.
    decimal, encoding, sheet : optional
        The decimal mark, a text file's encoding, and a workbook's sheet.

    Returns
    -------
    pandas.DataFrame
        Rows in the file's order, each for ``count`` units with a lifetime in (``time``,
        ``upper``], seen from age ``entry``. ``time`` and ``event`` are always there, the others
        only if the data need them. ``attrs`` holds the ``"notes"`` on how the file was read, the
        ``"warnings"``, which are also issued as `ReadingWarning`, and the ``"unit"`` of time.

    Raises
    ------
    ValueError
        If the file is unreadable, empty, ambiguous or too large, or holds a wrong value.

    Examples
    --------
    >>> import io
    >>> frame = read_lifetimes(io.StringIO("days;censored\n12,5;0\n30;1\n"))
    >>> frame
       time  event
    0  12.5   True
    1  30.0  False
    >>> frame.attrs["notes"][-2]
    "In column 'censored', 0 means an event and 1 means censored."
    """
    arguments = dict(locals())
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else "-"
    frame = read(load(arguments.pop("path")), arguments, f"lfrps fit {shlex.quote(name)}")
    for warning in frame.attrs["warnings"]:
        warnings.warn(warning, ReadingWarning, stacklevel=2)
    return frame


def read(content: Content, arguments: dict[str, Any], command: str) -> pd.DataFrame:
    """Read a file's content. A question offers `command` with the options of each reading."""
    given = {name: str(value).strip() for name, value in arguments.items() if value is not None}
    given = {name: value if name == "sheet" else narrow(value) for name, value in given.items()}
    options, log = Options(**given), Log()

    def attempt(answer: Answer) -> str:
        frame = _read(content, replace(options, **answer), tried := Log())
        if doubt := next((doubt for doubt in tried.doubts if doubt.answers), None):
            raise doubt
        return frame.attrs["notes"][-1].partition(": ")[2].rstrip(".")

    try:
        return _read(content, options, log)
    except Question as question:
        # A large file is not read again and again: its answers are offered untried.
        cost = len(content) * (30 if is_workbook(content) else 1)
        trials = Trials(attempt, min(60, 10**7 // cost))
        raise ValueError(put(question, log, trials, command, given)) from None


def _read(content: Content, options: Options, log: Log, may_retry: bool = True) -> pd.DataFrame:
    rows, separator = _open(content, options, log.notes)
    body, roles, unit = _lay_out(rows, separator, options, log)
    _refuse_idle_options(options, roles)
    try:
        lines, cells = gather(chain(body, rows), roles, separator)
        numeric = [cells[column] for column in roles.numeric]
        mark = options.decimal or ("." if separator == VECTOR else None)
        mark = mark or decimal_mark(numeric, lines, separator)
        numbers = Numbers(lines, mark, log.notes)
        found = lifetimes(roles, cells, numbers, options, log.notes)
        return finished(found, table_unit(roles, cells, numbers) or unit, log)
    except ValueError as error:
        # A column that the user did not name never stops the run: read without the fewest of them.
        flags = list(roles.inferred) if may_retry else []
        for dropped in chain(*(combinations(flags, size + 1) for size in range(len(flags)))):
            names = " and ".join(roles.inferred[flag].label for flag in dropped)
            cause = f"Column {names} does not fit the role that its name suggests. {error}"
            log.notes, log.doubts = [], [Question(cause, [dict.fromkeys(dropped, NONE)])]
            with suppress(ValueError):
                return _read(content, replace(options, **dict.fromkeys(dropped, NONE)), log, False)
        raise


def _lay_out(
    rows: Iterator[Row], separator: str, options: Options, log: Log
) -> tuple[list[Row], Roles, str]:
    """Return the first rows of values, their roles, and the unit above a single sample."""
    head, notes = take_head(rows, lambda row: len(row[1])), log.notes
    wanted = {name.casefold() for name in options.columns.values() if name not in ("all", "")}
    units = take_units(head, wanted, notes)
    names, start = (None, 0) if separator == VECTOR else find_header(head, wanted, separator, notes)
    if not (body := head[start:]):
        raise ValueError("The file holds no values. Give a file with one lifetime in each row.")
    if start == 0 and body[0][1][0] == "0":
        notes.append(f"The 0 on line {body[0][0]} is read as a lifetime, not as a column name.")

    if separator == VECTOR or (options.time == "all" and "all" not in (names or [])):
        if names:
            notes.append(f"The header on line {head[start - 1][0]} was skipped.")
    elif names:
        if separator == SPACES and not options.columns and not options.event:
            check_not_a_title((head[start - 1][0], names), body)
        return body, judge(names, units, body, options, log), ""
    elif unnamed := unnamed_columns(body, separator, start > 0, options):
        notes.append("The file has no header, so its columns go by position.")
        width, options = unnamed
        return body, judge([""] * width, [], body, options, log), ""
    notes.append(f"Every value from line {body[0][0]} on is a lifetime of one sample.")
    margin = min(next((i for i, cell in enumerate(row) if cell), 0) for _, row in body)
    sample = Roles(0, Column(margin, "", "", [], True))
    return body, sample, unit_in_name(" ".join(head[start - 1][1])) if start else ""


def _refuse_idle_options(options: Options, roles: Roles) -> None:
    """Refuse an option that has nothing to act on."""
    coded = options.event_value is not None or options.left_value not in (None, NONE)
    counted = "event" in options.columns or options.inspected == "once"
    if not roles.status and (coded or (counted and not roles.count)):
        raise ValueError("No status column is in use. Name the columns with --time and --event.")
    for flag, value in options.columns.items():
        if not roles.width and (flag, value) not in (("time", "all"), ("time", "1")):
            raise ValueError(f"Every value is a lifetime, so --{flag} has no column. Omit it.")
    if "censored" in options.columns and not roles.censored:
        raise ValueError("--censored takes the place of a status. Omit it, or the status options.")


def _open(content: Content, options: Options, notes: list[str]) -> tuple[Iterator[Row], str]:
    """Return the rows of a workbook or a text file, and what separates their cells."""
    sheet, decimal = options.sheet, options.decimal
    if is_workbook(content):
        rows, separator = within_limits(workbook_rows(content, sheet, decimal, notes)), CELLS
    elif sheet is not None:
        raise ValueError(f"The file is not a workbook, so it has no sheet {sheet!r}. Omit --sheet.")
    else:
        several = options.time in ("all", "2") or options.event or options.columns.keys() - {"time"}
        split = bool(several) and decimal != ","
        rows, separator = text_rows(content, options.encoding, decimal, split, notes)
    return content_rows(rows, notes), separator
