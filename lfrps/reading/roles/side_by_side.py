"""Find a list of failure times beside a list of censored times."""

import numpy as np

from ..names import EITHER, Edge, Tally, is_status, speaks_of_failures
from ..options import NONE
from .column import Column
from .outcomes import holds_censored_times, is_coded
from .table import Table


def find_side_by_side(table: Table) -> tuple[Column, Column] | None:
    """Return the columns of the failure times and of the censored times."""
    if table.given.keys() & {"event", "count", "upper"} or table.options.censored == NONE:
        return None
    lists = _as_told(table) if "censored" in table.given else _as_named(table)
    if lists:
        table.take(*lists)
        _refuse_more(table)
    return lists


def _with_digits(table: Table) -> list[Column]:
    """Return the columns that could hold times, be they numbers or ranges such as 0-5."""
    found = (column for column in table.free if not column.is_identifier)
    return [column for column in found if any(cell[:1].isdigit() for cell in column.cells)]


def _as_told(table: Table) -> tuple[Column, Column] | None:
    failed, others = table.given.get("time"), _with_digits(table)
    if any(column.tally == Tally.FAILED for column in others) and (failed or len(others) > 1):
        return None  # A life table.
    timely = [column for column in others if column.timely]
    failed = failed or table.only(timely or others, "time", "The failure times could be in")
    return (failed, table.given["censored"]) if failed else None


def _as_named(table: Table) -> tuple[Column, Column] | None:
    has_status = any(is_status(column.name) and is_coded(column) for column in table.free)
    suspects = [column for column in table.free if holds_censored_times(column)]
    if len(suspects) != 1 or (has_status and not table.options.event):
        return None
    censored = suspects[0]
    others = [column for column in _with_digits(table) if column is not censored]
    named = (column for column in others if speaks_of_failures(column.name))
    failed = table.given.get("time") or next(named, None)
    if failed is None or not _are_both_times(failed, censored):
        return None
    alone = all(column is failed for column in others)
    return (
        (failed, censored) if alone or (failed.timely and censored.timely and failed.gaps) else None
    )


def _are_both_times(failed: Column, censored: Column) -> bool:
    """Tell two lists of times from counts, and from a failure and a deadline for each unit."""
    if not speaks_of_failures(failed.name) or not len(failed.numbers) or 0 in censored.numbers:
        return False
    if not failed.gaps and not censored.gaps and censored.words & EITHER:
        return False
    return bool(failed.gaps or np.median(censored.numbers) >= failed.numbers.min())


def _refuse_more(table: Table) -> None:
    for column in table.free:
        counts = column.tally == Tally.UNITS and not table.options.count
        enters = column.edge == Edge.ENTRY and not table.options.entry
        if (counts or enters) and len(column.numbers) and not column.counts_up:
            raise table.doubt(
                column,
                "cannot be read beside separate columns of failure and censored times",
                "Write one column of times and a status, or ignore it with "
                f"--{'count' if counts else 'entry'} none",
            )
