"""Find two columns of times that belong together: an interval, or an entry and an exit."""

import numpy as np

from ..names import AGE, EARLIER, Edge, Timely
from ..options import NONE
from ..questions import Question
from ..status import Kind
from .column import Column
from .table import Table, may_hold
from .times import find_lifetimes

_OPENING = Edge.LOWER, Edge.START
_CLOSING = Edge.UPPER, Edge.END, Edge.EXIT

Span = tuple[Column, Column]  # A start and an end.


def find_times(table: Table, is_counted: bool, is_life_table: bool) -> None:
    """Find the times, and a column that is their other end or their entry."""
    options, roles, named = table.options, table.roles, _named_span(table)
    time = table.given.get("time") or _time_in(named, table)
    roles.time = time = time or find_lifetimes(table, bool(roles.status) or is_counted)
    table.take(time)
    span = named if named and time in named else _partner(table, time, named or ())
    if roles.upper or span is None:
        return
    start, end = span
    calendar = ((start.numbers >= 1900) & (start.numbers <= 2100)).all()
    start_stop = (start.edge, end.edge) == (Edge.START, Edge.EXIT) and not calendar
    if _is_interval(start, end, roles.status) or is_life_table:
        if not options.upper:
            table.take(start, end)
            roles.time, roles.upper = start, end
    elif start_stop and roles.status and time is end:
        roles.entry = table.settle("entry", "the ages at entry", [start])
    elif not (options.upper and (options.entry or time is start)):
        interval = {"time": start.handle, "upper": end.handle}
        observed = {"time": end.handle, "entry": start.handle, "upper": NONE}
        table.ask(
            f"Columns {start.label} and {end.label} may hold intervals, or the ages at entry and "
            "exit. If they are calendar times, add a column with their difference.",
            *([] if options.upper else [interval]),
            *([] if options.entry or end.gaps else [observed]),
            {"time": time.handle, "upper": NONE, "entry": options.entry or NONE},
        )


def _named_span(table: Table) -> Span | None:
    """Find a start and an end with like names, such as `onset_lower` and `onset_upper`."""
    given = [table.given[flag] for flag in ("time", "upper") if flag in table.given]
    columns = [column for column in given + table.free if column.edge and column.is_numeric][:100]
    starts = [column for edge in _OPENING for column in columns if column.edge == edge]
    ends = [column for edge in _CLOSING for column in columns if column.edge == edge]
    ends += [column for column in starts if "1" in column.words]  # t0 and t1
    spans = [(start, end) for end in ends for start in starts if _belong(start, end)]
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
    if upper := table.roles.upper:
        return span[0] if span and span[1] is upper else next(iter(table.at_edge(*_OPENING)), None)
    rivals = [column for column in table.free if not column.edge and column.timely >= Timely.HINT]
    if not rivals:
        return span[1] if span else None
    rival = max(rivals, key=lambda column: column.timely)
    observed = zip(table.at_edge(Edge.ENTRY)[:1], table.at_edge(Edge.EXIT), strict=False)
    for start, end in [span] if span else observed:
        derived = start.edge == Edge.START and rival.is_difference(start, end)
        if not (derived or end.other_words) and start.precedes(end):
            answers = {"time": end.handle}, {"time": rival.handle}
            raise Question(may_hold([end, rival], "the times"), answers)
    return None


def _partner(table: Table, time: Column, paired: Span | tuple[()]) -> Span | None:
    """Find a column that may be the start or the end of the times, by its name or its values."""
    has_entry = bool(table.roles.entry or table.at_edge(Edge.ENTRY))
    for column in table.free:
        alone, numeric = table.is_alone(column), column.is_numeric and not _is_code(column)
        if not (column.edge or alone) or column in paired or not numeric:
            continue
        if _is_upper(column):
            return time, column
        if not column.numbers.any() or column.edge == Edge.ENTRY:
            continue
        unexplained = alone and not (column.timely or column.is_identifier or column.is_covariate)
        opens = column.edge in _OPENING and not column.other_words
        opens |= alone and _is_earlier(column, time)
        if column.precedes(time) and (opens or (unexplained and _overlap(column, time))):
            return column, time
        # Beside death2, time2 is another lifetime.
        second = "2" in column.words and sum("2" in c.words for c in table.columns) > 1
        closes = column.edge in _CLOSING and not (column.other_words or second)
        closes |= unexplained and _overlap(time, column)
        if time.precedes(column) and closes and not has_entry:
            return time, column
    return None


def _is_earlier(column: Column, time: Column) -> bool:
    """Tell whether a name such as `hours_at_install` speaks of an earlier age."""
    hinted = column.edge in _OPENING or column.words & EARLIER
    timed = not column.is_covariate and (column.unit or column.words & {"time", "seen"})
    alike = (column.words & AGE and time.words & AGE) or (column.unit and column.unit == time.unit)
    from_new = 0 in column.numbers and "prior" not in column.words
    return bool(hinted and (alike or timed or from_new))


def _overlap(start: Column, end: Column) -> bool:
    """Tell whether two columns are so alike in size that their order can hardly be chance."""
    enough = min(len(start.numbers), len(end.numbers)) > 2
    return enough and bool(start.numbers.max() >= np.median(end.numbers))


def _is_upper(column: Column) -> bool:
    return "upper" in column.words and "limit" not in column.words and not column.other_words


def _is_interval(start: Column, end: Column, status: Column | None) -> bool:
    surv = status and "3" in status.codes and status.is_coded and "2" in end.words  # As in R.
    if surv or (status and Kind.INTERVAL in status.kinds):
        return True
    if start.edge == Edge.LOWER:
        inspected = len(start.words) > 1 and not start.words & {"left", "min", "l"}
        return end.edge in _CLOSING or (inspected and end.timely == Timely.QUALIFIED)
    if start.edge == Edge.START:  # No exit is left open.
        return end.edge == Edge.UPPER or (end.edge in _CLOSING and end.gaps > 0 and not status)
    return _is_upper(end)
