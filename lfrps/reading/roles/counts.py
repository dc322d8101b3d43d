"""Find the columns that count units."""

import numpy as np

from ..names import Tally, is_status, says_how_many, says_number
from ..options import NONE
from .column import Column
from .table import Table

# The actuarial symbols, which mean this only in each other's company.
_SYMBOLS = {
    **dict.fromkeys(["d", "dx", "di", "dj"], Tally.FAILED),
    **dict.fromkeys(["c", "cx", "ci", "cj", "w", "wx", "wi", "wj"], Tally.CENSORED),
    **dict.fromkeys(["nx", "ni", "nj"], Tally.AT_RISK),
}
_STANDING = Tally.AT_RISK, Tally.ALIVE, Tally.TESTED, Tally.UNITS


def find_life_table(table: Table) -> tuple[Column | None, list[Column], Column | None]:
    """Return the counts of failures, of censored units and of those at risk, if there are any."""
    options, given = table.options, table.given
    if "event" in given or options.count == NONE or options.event_value is not None:
        return None, [], None
    if not ("censored" in given or options.event) and any(map(_is_plain_status, table.free)):
        return None, [], None
    censored = [] if options.censored else _tallies(table, Tally.CENSORED)
    censored = [given["censored"]] if "censored" in given else censored
    standing = [column for kind in _STANDING for column in _tallies(table, kind)]
    if failed := given.get("count"):
        named = _tally(failed) == Tally.FAILED and not _has_status(table, censored + standing)
        apart = "censored" in given or any(not column.is_flag for column in censored)
        failed = failed if named or apart else None
    else:
        found = _tallies(table, Tally.FAILED)
        found = [column for column in found if _counts_failures(table, column, censored, standing)]
        failed = table.only(found, "count", "The failures could be counted in")
    if failed is None:
        return None, [], None
    table.take(*censored, *standing)
    censored = [column for column in censored if not _is_total(column, [failed, *censored])]
    return failed, censored, standing[0] if standing and options.censored != NONE else None


def find_count(table: Table) -> Column | None:
    """Find the column whose name says that it counts the units in each row."""
    if table.options.count:
        return table.given.get("count")
    if len(table.free) == 1 and "time" not in table.given:
        return None
    found = [column for column in _tallies(table, Tally.UNITS) if not _is_another_n(table, column)]
    return table.only(found, "count", "The units could be counted in")


def _tally(column: Column) -> Tally | None:
    symbol = _SYMBOLS.get(column.name.casefold().replace("_", ""))
    return symbol if symbol and column.is_whole else column.tally


def _tallies(table: Table, kind: Tally) -> list[Column]:
    return [column for column in table.free if _tally(column) == kind and column.has_numbers]


def _is_plain_status(column: Column) -> bool:
    counting = column.is_numeric and _tally(column) in (Tally.FAILED, Tally.CENSORED, Tally.ALIVE)
    return is_status(column.name, usual=True) and not counting


def _has_status(table: Table, but: list[Column]) -> bool:
    return any(is_status(column.name, usual=True) for column in table.free if column not in but)


def _counts_failures(
    table: Table, failed: Column, censored: list[Column], standing: list[Column]
) -> bool:
    """Tell numbers of failures from a status that is coded with numbers."""
    if "censored" in table.given:
        return True
    at_risk = any(_tally(column) == Tally.AT_RISK for column in standing)
    many = says_how_many(failed.name)
    if table.has_individuals() and not (many and censored and not failed.is_flag):
        return False
    if censored:
        beyond_flags = any(not column.is_flag for column in [failed, *censored])
        return beyond_flags or at_risk or (many and says_how_many(censored[0].name))
    if _has_status(table, [failed, *standing]):
        return False
    if at_risk or (says_number(failed.name) and not failed.is_flag):
        return True
    return bool(failed.numbers.max() > 2) and (
        many or any(_tally(column) != Tally.UNITS or _runs_down(column) for column in standing)
    )


def _is_total(column: Column, counts: list[Column]) -> bool:
    """Tell whether a column such as `removed` adds up the failures and the censored units."""
    parts = [other.values for other in counts if other is not column]
    return len(parts) > 1 and bool((column.values == sum(parts)).all())


def _runs_down(column: Column) -> bool:
    steps = np.diff(column.numbers)
    return bool((steps <= 0).all() and (steps < 0).sum() > 2)


def _is_another_n(table: Table, column: Column) -> bool:
    """Tell whether `n` may be a row number, a number at risk, or a stage beside `T` and `M`."""
    if column.words != {"n"}:
        return False
    at_risk = _runs_down(column) and any(not c.is_flag for c in _tallies(table, Tally.FAILED))
    return column.counts_up or at_risk or (table.has_individuals() and 0 in column.numbers)
