"""Find the ages at which the units came under observation."""

from ..names import Edge
from ..options import NONE
from .column import Column
from .table import Table, may_hold


def find_entry(table: Table, time: Column) -> Column | None:
    """Take a column that is named for the entry, or ask if it may be a covariate."""
    exits = table.at_edge(Edge.EXIT)
    starts = table.at_edge(Edge.START) if time.edge == Edge.UPPER else []
    entries = [column for column in table.free if column.edge == Edge.ENTRY and column.has_numbers]
    sure, rivals = [], []
    for column in entries + starts:
        if "right" in column.words and not table.options.entry:
            cause = may_hold([column], "limits of right truncation, which cannot be fitted")
            table.ask(cause, {"entry": NONE})
        elif any(time.is_difference(column, end) for end in exits):
            continue
        elif column in entries and _is_on_the_same_clock(column, time):
            sure.append(column)
        elif column.precedes(time) and column.numbers.any() and _may_share_a_unit(column, time):
            rivals.append(column)
    return table.settle("entry", "the ages at which observation began", sure, rivals)


def _is_on_the_same_clock(entry: Column, time: Column) -> bool:
    """Tell an entry from a covariate such as the age or the year at enrolment."""
    if entry.other_words or "year" in entry.words or (entry.counts_up and entry.numbers[0] == 1):
        return False
    return not _is_an_age(entry) or _is_an_age(time) or time.edge is not None


def _may_share_a_unit(entry: Column, time: Column) -> bool:
    if _is_an_age(entry) and not _is_an_age(time):
        if time.unit:
            return time.unit == (entry.unit or "years")
        of_adults = 15 <= entry.numbers.min() <= entry.numbers.max() <= 100
        return not (of_adults and (time.numbers > 125).any())  # Too old to be years.
    return not (entry.unit and time.unit) or entry.unit == time.unit


def _is_an_age(column: Column) -> bool:
    return any(word.startswith("age") or word.endswith(("age", "alter")) for word in column.words)
