"""Find the columns that count units."""

import numpy as np

from ..names import Tally
from ..options import NONE
from ..status import kind_of, looks_like_status
from .column import Column
from .table import Roles, Table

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
        failed = table.settle("count", "the numbers of failures", found)
    if failed is None:
        return None, [], None
    table.take(*censored, *standing)
    censored = [column for column in censored if not _is_total(column, [failed, *censored])]
    return failed, censored, standing[0] if standing and options.censored != NONE else None


def doubt_life_table(table: Table, roles: Roles, is_counted: bool) -> None:
    """Ask about whole numbers of unknown meaning beside times that go up from row to row."""
    if not (np.diff(roles.time.values) > 0).all() or table.has_individuals():
        return
    whole = [column for column in table.unexplained() if column.is_whole]
    found = [column for column in whole if not column.is_flag and not column.counts_up]
    if roles.count:
        table.settle("censored", "the numbers of censored units", [], found)
    elif not (is_counted or table.options.count) and len(found) == 2:
        hinted = any(0 in c.numbers or kind_of(c.name) or c.mentions_status for c in found)
        if (hinted or roles.time.counts_up) and not all(column.is_coded for column in found):
            tables = ({"count": a.handle, "censored": b.handle} for a, b in (found, found[::-1]))
            cause = f"Columns {found[0].label} and {found[1].label} may count units."
            table.ask(cause, *tables, {"censored": NONE})


def named_counts(table: Table) -> list[Column]:
    """Set aside the columns whose names say that they count the units in each row."""
    if table.options.count:
        return [column for column in [table.given.get("count")] if column]
    if len(table.free) == 1 and "time" not in table.given:
        return []
    found = _tallies(table, Tally.UNITS)
    table.take(*found)
    return [column for column in found if not (column.is_numbering or _is_stage(table, column))]


def find_count(table: Table, roles: Roles, named: list[Column]) -> Column | None:
    """Take the column that counts units by its name, its values and its neighbours, or ask."""
    if table.options.count:
        return table.given.get("count")
    sure = [column for column in named if _is_count(table, column, roles)]
    rivals = [column for column in named if column not in sure and not column.is_flag]
    if not named:
        rivals = [column for column in table.free if _may_count(table, column, roles)]
        weighted = len(table.free) == 1 and table.free[0].tally == Tally.PERHAPS_UNITS
        if weighted and rivals and _has_a_crowd(rivals[0], roles, 10) and not table.is_final:
            sure, rivals = rivals, []
    return table.settle("count", "the number of units in each row", sure, rivals)


def _tally(column: Column) -> Tally | None:
    symbol = _SYMBOLS.get(column.name.casefold().replace("_", ""))
    return symbol if symbol and column.is_whole else column.tally


def _tallies(table: Table, kind: Tally) -> list[Column]:
    return [column for column in table.free if _tally(column) == kind and column.has_numbers]


def _is_plain_status(column: Column) -> bool:
    counting = column.is_numeric and column.tally in (Tally.FAILED, Tally.CENSORED, Tally.ALIVE)
    return column.is_usual_status and not counting


def _has_status(table: Table, but: list[Column]) -> bool:
    return any(column.is_usual_status for column in table.free if column not in but)


def _counts_failures(
    table: Table, failed: Column, censored: list[Column], standing: list[Column]
) -> bool:
    """Tell numbers of failures from a status that is coded with numbers, and from row numbers."""
    if "censored" in table.given:
        return True
    at_risk = any(_tally(column) == Tally.AT_RISK for column in standing)
    beyond_flags = any(not column.is_flag for column in censored)
    if (failed.counts_up or failed.is_numbering) and not (at_risk or beyond_flags):
        return False
    many = failed.says_how_many
    if table.has_individuals() and not (many and censored and not failed.is_flag):
        return False
    if censored:
        both_many = many and censored[0].says_how_many
        return beyond_flags or not failed.is_flag or at_risk or both_many
    if _has_status(table, [failed, *standing]):
        return False
    if at_risk or (failed.says_number and not failed.is_flag):
        return True
    return bool(failed.numbers.max() > 2) and (
        many or any(_tally(column) != Tally.UNITS or column.runs_down for column in standing)
    )


def _is_total(column: Column, counts: list[Column]) -> bool:
    """Tell whether a column such as `removed` adds up the failures and the censored units."""
    parts = [other.values for other in counts if other is not column]
    return len(parts) > 1 and bool((column.values == sum(parts)).all())


def _is_stage(table: Table, column: Column) -> bool:
    """Tell whether `N` is a tumour's stage, as it is beside `M`."""
    return column.words == {"n"} and any(other.words == {"m"} for other in table.columns)


def _is_count(table: Table, column: Column, roles: Roles) -> bool:
    """Tell whether the values and the neighbours bear out a name such as `n` or `count`."""
    if column.counts_up and column.numbers[0] <= 1:
        return False
    if len(column.words) > 1 or _has_a_crowd(column, roles, 10):
        return True
    if column.words == {"n"} and (column.runs_down or (roles.status and 0 in column.numbers)):
        return False  # A number at risk, or a number of something that each unit has.
    if column.codes == {"1"} or not roles.status:
        return True
    return _is_grouped(table, column) and not table.has_individuals("sex", "gender")


def _may_count(table: Table, column: Column, roles: Roles) -> bool:
    """Tell whether a column with no sure name is shaped like counts or weights."""
    alone, weighted = table.is_alone(column), column.tally == Tally.PERHAPS_UNITS
    numeric = column.is_whole or (weighted and column.has_numbers)
    if not numeric or column.is_flag or column.counts_up or column.is_numbering:
        return False
    if _has_a_crowd(column, roles, 10) and (weighted or len(table.free) == 1):
        return True
    if column.gaps or table.has_individuals():
        return False
    least, most = column.numbers.min(), column.numbers.max()
    if weighted:  # Body weights and the like are alike in size, and far from 1.
        coded = not roles.status and looks_like_status(column.cells) and least == 0
        return not coded and bool(least <= 10 or most >= 5 * least)
    if not alone or not _is_grouped(table, column):
        return False
    if column.tally == Tally.SOMETHING:
        return bool(1 <= least <= 10)
    if column.tally == Tally.FAILED:
        return roles.status is not None
    if not roles.status or column.is_identifier or column.is_covariate or least < 1:
        return False
    # The rows of one status may stand for a few units each, and those of another for many.
    cells = np.array(roles.status.cells)
    medians = [np.median(column.values[cells == cell]) for cell in set(roles.status.cells)]
    return _has_a_crowd(column, roles, 2) or bool(min(medians) <= 3 and max(medians) >= 10)


def _has_a_crowd(column: Column, roles: Roles, times_the_median: int) -> bool:
    """Tell whether a few units fail at a time, and the many that remain share the last time."""
    counts, times = column.values, roles.time.values
    if column.gaps or len(counts) < 3 or np.isnan(times).all():
        return False
    many = counts.max() >= max(times_the_median * np.median(counts), 6)
    return bool(many and counts.min() <= 3 and times[counts.argmax()] == np.nanmax(times))


def _is_grouped(table: Table, count: Column) -> bool:
    """Tell whether no two rows are alike but for this column, as where like rows are counted."""
    rows = zip(*(column.cells for column in table.columns if column is not count), strict=True)
    return len(set(rows)) > 0.8 * len(count.cells)
