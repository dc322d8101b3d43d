"""Find two columns of times that belong together: an interval, or an entry and an exit."""

from typing import NamedTuple

import numpy as np

from ..names import AGE, EARLIER, Edge, Timely
from ..options import NONE
from ..questions import Question
from ..status import Kind, kind_of
from .column import Column
from .table import Table, may_hold
from .times import find_lifetimes

_OPENING = Edge.LOWER, Edge.START
_CLOSING = Edge.UPPER, Edge.END, Edge.EXIT
_CALENDAR_YEARS = 1900, 2100


class Span(NamedTuple):
    start: Column
    end: Column


def find_span(
    table: Table,
    status: Column | None,
    is_counted: bool,
    unit: Column | None,
    is_life_table: bool,
) -> tuple[Column, Column | None, Column | None]:
    """Return the time, the upper end if the time is a lower one, and a start that is an entry."""
    options, upper = table.options, table.given.get("upper")
    named = _named_span(table)
    time = table.given.get("time") or _time_in(named, table)
    time = time or find_lifetimes(table, bool(status) or is_counted, unit)
    table.take(time)
    if upper:
        return time, upper, None
    span = named if named and time in named else _partner(table, time, named)
    if span is None:
        return time, None, None
    if _is_interval(span, status) or is_life_table:
        if options.upper:
            return time, None, None
        table.take(*span)
        return span.start, span.end, None
    if status and time is span.end and _is_start_stop(span):
        if options.entry:
            return time, None, None
        table.take(span.start)
        return time, None, span.start
    if not (options.upper and (options.entry or time is span.start)):
        _ask(table, span, time)
    return time, None, None


def _named_span(table: Table) -> Span | None:
    """Find a start and an end with like names, such as `onset_lower` and `onset_upper`."""
    given = [table.given[flag] for flag in ("time", "upper") if flag in table.given]
    columns = [column for column in given + table.free if column.edge and column.is_numeric][:100]
    starts = [column for edge in _OPENING for column in columns if column.edge == edge]
    ends = [column for edge in _CLOSING for column in columns if column.edge == edge]
    ends += [column for column in starts if "1" in column.words]  # t0 and t1
    spans = [Span(start, end) for end in ends for start in starts if _belong(start, end)]
    chosen = [span for span in spans if set(span) & set(given)]
    return next(iter(chosen or spans), None)


def _belong(start: Column, end: Column) -> bool:
    if start is end or start.other_words != end.other_words or _is_code(end):
        return False
    if end.words & {"1", "2"}:  # Numbered times may as well be those of two events.
        return start.has_numbers and end.has_numbers and start.precedes(end)
    return end.edge == Edge.UPPER or (start.has_numbers and end.has_numbers)


def _is_code(column: Column) -> bool:
    """Tell whether a column with a name such as `left` or `r` is a flag, and so a covariate."""
    return column.is_flag and len(column.cells) > 3 and not column.gaps


def _time_in(span: Span | None, table: Table) -> Column | None:
    """Take the time from a span, unless another column is named for it."""
    if upper := table.given.get("upper"):
        return span.start if span and span.end is upper else _first(table.at_edge(*_OPENING))
    rivals = [column for column in table.free if not column.edge and column.timely >= Timely.HINT]
    if not rivals:
        return span.end if span else None
    rival = max(rivals, key=lambda column: column.timely)
    if span and span.start.edge == Edge.START and rival.is_difference(*span):
        return None
    entry, exit_ = _first(table.at_edge(Edge.ENTRY)), _first(table.at_edge(Edge.EXIT))
    span = span or (Span(entry, exit_) if entry and exit_ else None)
    if span and not span.end.other_words and span.start.precedes(span.end):
        both = span.end, rival
        raise Question(may_hold(both, "the times"), ({"time": column.handle} for column in both))
    return None


def _first(columns: list[Column]) -> Column | None:
    return next(iter(columns), None)


def _partner(table: Table, time: Column, other: Span | None) -> Span | None:
    """Find a column that may be the start or the end of the times, by its name or its values."""
    has_entry = "entry" in table.given or bool(table.at_edge(Edge.ENTRY))
    for column in table.free:
        suspect = column.edge or table.is_alone(column)
        if not suspect or (other and column in other) or not column.is_numeric or _is_code(column):
            continue
        if _is_upper(column):
            return Span(time, column)
        if not column.numbers.any() or column.edge == Edge.ENTRY:
            continue
        if column.precedes(time) and _may_open(table, column, time):
            return Span(column, time)
        if time.precedes(column) and not has_entry and _may_close(table, column, time):
            return Span(time, column)
    return None


def _may_open(table: Table, column: Column, time: Column) -> bool:
    if column.edge in _OPENING and not column.other_words:
        return True
    hinted = column.edge in _OPENING or bool(column.words & EARLIER)
    both_ages = column.words & AGE and time.words & AGE
    timed = not column.is_covariate and (column.unit or column.words & {"time", "seen"})
    alike = both_ages or (column.unit and column.unit == time.unit)
    if hinted and (alike or timed or (0 in column.numbers and "prior" not in column.words)):
        return table.is_alone(column)
    return _is_all_there_is(table, column) and _overlap(column, time)


def _may_close(table: Table, column: Column, time: Column) -> bool:
    if column.edge in _CLOSING and not column.other_words:
        # Beside death2, time2 is another lifetime.
        return "2" not in column.words or sum("2" in c.words for c in table.columns) == 1
    return _is_all_there_is(table, column) and _overlap(time, column)


def _is_all_there_is(table: Table, column: Column) -> bool:
    """Tell whether a column is the only one with no explanation, and names no other time."""
    named = column.timely or column.is_identifier or column.is_covariate
    return not named and table.is_alone(column)


def _overlap(start: Column, end: Column) -> bool:
    """Tell whether two columns are so alike in size that their order can hardly be chance."""
    enough = min(len(start.numbers), len(end.numbers)) > 2
    return enough and bool(start.numbers.max() >= np.median(end.numbers))


def _is_upper(column: Column) -> bool:
    return "upper" in column.words and "limit" not in column.words and not column.other_words


def _is_interval(span: Span, status: Column | None) -> bool:
    start, end = span
    codes = status.codes if status else set()
    if "3" in codes and codes <= {"0", "1", "2", "3"} and "2" in end.words:  # R's Surv
        return True
    if any(kind_of(value) == Kind.INTERVAL for value in codes):
        return True
    if start.edge == Edge.LOWER:
        inspected = len(start.words) > 1 and not start.words & {"left", "min", "l"}
        return end.edge in _CLOSING or (inspected and end.timely == Timely.QUALIFIED)
    if start.edge == Edge.START:  # No exit is left open.
        return end.edge == Edge.UPPER or (end.edge in _CLOSING and end.gaps > 0 and not status)
    return _is_upper(end)


def _is_start_stop(span: Span) -> bool:
    first, last = _CALENDAR_YEARS
    calendar = ((span.start.numbers >= first) & (span.start.numbers <= last)).all()
    return span.start.edge == Edge.START and span.end.edge == Edge.EXIT and not calendar


def _ask(table: Table, span: Span, time: Column) -> None:
    start, end = span
    interval = {"time": start.handle, "upper": end.handle}
    observed = {"time": end.handle, "entry": start.handle, "upper": NONE}
    table.ask(
        f"Columns {start.label} and {end.label} may hold intervals, or the ages at entry and exit. "
        "If they are calendar times, add a column with their difference.",
        *[interval] * (not table.options.upper),
        *[observed] * (not (table.options.entry or end.gaps)),
        {"time": time.handle, "upper": NONE, "entry": table.options.entry or NONE},
    )
