"""Find a list of failure times beside a list of censored times."""

import numpy as np

from ..names import EITHER, Edge, Tally
from ..options import NONE
from .column import Column
from .table import Table, may_hold


def find_side_by_side(table: Table) -> bool:
    """Look for a column of failure times and one of censored times."""
    if table.given.keys() & {"event", "count", "upper"} or table.options.censored == NONE:
        return False
    failed, censored = _as_told(table) if "censored" in table.given else _as_named(table)
    if not (failed and censored):
        return False
    table.take(failed, censored)
    table.roles.time, table.roles.censored = failed, [censored]
    for column in [column for column in table.free if column.has_numbers and not column.counts_up]:
        flag = "count" if column.tally == Tally.UNITS else "entry"
        if (flag == "count" or column.edge == Edge.ENTRY) and flag not in table.options.given:
            cause = "more than two lists of times can carry: write one column of times and a status"
            table.ask(may_hold([column], cause), {flag: NONE})
    return True


def doubt_censored_times(table: Table) -> None:
    """Ask about a column that is named or shaped like a second list."""
    found = []
    for column in [] if table.roles.upper else table.free:
        named = column.timely or column.is_status or column.says_number
        shorter = column.has_numbers and not column.cells[-1] and not column.is_coded
        alone = len(table.columns) == 2 and not column.is_covariate
        if (column.holds_censored_times and (named or alone)) or (shorter and alone):
            found.append(column)
    what = "censored times (if it counts them, add a column that counts the failures)"
    table.settle("censored", what, [], found)


def _with_digits(table: Table) -> list[Column]:
    """Return the columns that could hold times, be they numbers or ranges such as 0-5."""
    found = (column for column in table.free if not column.is_identifier)
    return [column for column in found if any(cell[:1].isdigit() for cell in column.cells)]


def _as_told(table: Table) -> tuple[Column | None, Column | None]:
    others = _with_digits(table)
    counted = any(column.tally == Tally.FAILED for column in others)
    if counted and ("time" in table.given or len(others) > 1):
        return None, None  # A life table.
    timely = [column for column in others if column.timely]
    return table.settle("time", "the failure times", timely or others), table.given["censored"]


def _as_named(table: Table) -> tuple[Column | None, Column | None]:
    has_status = any(column.is_status and column.is_coded for column in table.free)
    suspects = [column for column in table.free if column.holds_censored_times]
    others = [column for column in _with_digits(table) if column not in suspects]
    failed = table.given.get("time") or next((c for c in others if c.speaks_of_failures), None)
    if len(suspects) != 1 or (has_status and not table.options.event) or not failed:
        return None, None
    censored = suspects[0]
    # Counts have zeros, and a failure and a deadline for each unit leave no gaps.
    deadline = not failed.gaps and not censored.gaps and censored.words & EITHER
    if not (failed.speaks_of_failures and len(failed.numbers)) or 0 in censored.numbers or deadline:
        return None, None
    as_long = failed.gaps or np.median(censored.numbers) >= failed.numbers.min()
    alone = all(column is failed for column in others)
    both_named = failed.timely and censored.timely and failed.gaps
    return (failed, censored) if as_long and (alone or both_named) else (None, None)
