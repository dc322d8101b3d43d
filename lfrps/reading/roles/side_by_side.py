"""Find a list of failure times beside a list of censored times."""

import numpy as np

from ..names import EITHER, Edge, Tally
from ..options import NONE
from .column import Column
from .table import Roles, Table, may_hold


def find_side_by_side(table: Table) -> tuple[Column, Column] | None:
    """Return the columns of the failure times and of the censored times."""
    if table.given.keys() & {"event", "count", "upper"} or table.options.censored == NONE:
        return None
    lists = _as_told(table) if "censored" in table.given else _as_named(table)
    if lists:
        table.take(*lists)
        _refuse_more(table)
    return lists


def doubt_censored_times(table: Table, roles: Roles) -> None:
    """Ask about a column that is named or shaped like a second list."""
    found = []
    for column in [] if roles.upper else table.free:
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


def _as_told(table: Table) -> tuple[Column, Column] | None:
    failed, others = table.given.get("time"), _with_digits(table)
    if any(column.tally == Tally.FAILED for column in others) and (failed or len(others) > 1):
        return None  # A life table.
    timely = [column for column in others if column.timely]
    failed = failed or table.settle("time", "the failure times", timely or others)
    return (failed, table.given["censored"]) if failed else None


def _as_named(table: Table) -> tuple[Column, Column] | None:
    has_status = any(column.is_status and column.is_coded for column in table.free)
    suspects = [column for column in table.free if column.holds_censored_times]
    if len(suspects) != 1 or (has_status and not table.options.event):
        return None
    censored = suspects[0]
    others = [column for column in _with_digits(table) if column is not censored]
    named = (column for column in others if column.speaks_of_failures)
    failed = table.given.get("time") or next(named, None)
    if failed is None or not _are_both_times(failed, censored):
        return None
    alone = all(column is failed for column in others)
    return (
        (failed, censored) if alone or (failed.timely and censored.timely and failed.gaps) else None
    )


def _are_both_times(failed: Column, censored: Column) -> bool:
    """Tell two lists of times from counts, and from a failure and a deadline for each unit."""
    if not failed.speaks_of_failures or not len(failed.numbers) or 0 in censored.numbers:
        return False
    if not failed.gaps and not censored.gaps and censored.words & EITHER:
        return False
    return bool(failed.gaps or np.median(censored.numbers) >= failed.numbers.min())


def _refuse_more(table: Table) -> None:
    for column in table.free:
        flag = "count" if column.tally == Tally.UNITS else "entry" * (column.edge == Edge.ENTRY)
        if (
            flag
            and flag not in table.options.given
            and len(column.numbers)
            and not column.counts_up
        ):
            cause = "more than two lists of times can carry: write one column of times and a status"
            table.ask(may_hold([column], cause), {flag: NONE})
