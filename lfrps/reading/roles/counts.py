"""Find the columns that count units."""

import numpy as np

from ..names import Tally
from ..options import NONE
from ..status import kind_of, looks_like_status
from .column import Column
from .table import Table, may_hold

# The actuarial symbols, which mean this only in each other's company.
_SYMBOLS = {
    **dict.fromkeys(["d", "dx", "di", "dj"], Tally.FAILED),
    **dict.fromkeys(["c", "cx", "ci", "cj", "w", "wx", "wi", "wj"], Tally.CENSORED),
    **dict.fromkeys(["nx", "ni", "nj"], Tally.AT_RISK),
}
_STANDING = Tally.AT_RISK, Tally.ALIVE, Tally.TESTED, Tally.UNITS


def find_life_table(table: Table) -> bool:
    """Look for counts of failures, with those of censored units and of the units at risk."""
    options, given, roles = table.options, table.given, table.roles
    if roles.status or options.count == NONE or options.event_value is not None:
        return False
    if not ("censored" in given or options.event) and any(map(_is_plain_status, table.free)):
        return False
    censored = [] if options.censored else _tallies(table, Tally.CENSORED)
    censored = [given["censored"]] if "censored" in given else censored
    standing = [column for kind in _STANDING for column in _tallies(table, kind)]
    found = _tallies(table, Tally.FAILED)
    found = [column for column in found if _counts_failures(table, column, censored, standing)]
    if not (failed := table.settle("count", "the numbers of failures", found)):
        return False
    named = _tally(failed) == Tally.FAILED and not _has_status(table, censored + standing)
    apart = "censored" in given or any(not column.is_flag for column in censored)
    if roles.count and not (named or apart):
        return False
    table.take(*censored, *standing)
    roles.count = failed
    roles.at_risk = standing[0] if standing and options.censored != NONE else None
    # A column such as "removed" may add up the failures and the censored units.
    total = sum(column.values for column in [failed, *censored])
    roles.censored = [c for c in censored if len(censored) < 2 or (2 * c.values != total).any()]
    return True


def doubt_life_table(table: Table, is_life_table: bool, is_counted: bool) -> None:
    """Ask about whole numbers of unknown meaning beside times that go up from row to row."""
    time, options = table.roles.time, table.options
    if options.censored or not (np.diff(time.values) > 0).all() or table.has_individuals():
        return
    found = [c for c in table.unexplained() if c.is_whole and not (c.is_flag or c.counts_up)]
    if is_life_table:
        table.settle("censored", "the numbers of censored units", [], found)
    elif not (is_counted or options.count) and len(found) == 2:
        hinted = any(0 in c.numbers or kind_of(c.name) or c.mentions_status for c in found)
        if (hinted or time.counts_up) and not all(column.is_coded for column in found):
            tables = ({"count": a.handle, "censored": b.handle} for a, b in (found, found[::-1]))
            table.ask(may_hold(found, "the counts of a life table"), *tables, {"censored": NONE})


def named_counts(table: Table) -> list[Column]:
    """Set aside the columns whose names say that they count the units in each row."""
    if table.options.count or (len(table.free) == 1 and not table.given):
        return []
    table.take(*(found := _tallies(table, Tally.UNITS)))
    staged = any(column.words == {"m"} for column in table.columns)  # A tumour's T, N and M.
    return [c for c in found if not (c.is_numbering or (staged and c.words == {"n"}))]


def find_count(table: Table, named: list[Column]) -> Column | None:
    """Take the column that counts units by its name, its values and its neighbours, or ask."""
    sure = [column for column in named if _is_count(table, column)]
    rivals = [column for column in named if column not in sure and not column.is_flag]
    if not named:
        rivals = [column for column in table.free if _may_count(table, column)]
        weighted = rivals and len(table.free) == 1 and rivals[0].tally == Tally.PERHAPS_UNITS
        if weighted and _has_a_crowd(table, rivals[0]) and not table.is_final:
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
    stand = any(_tally(column) != Tally.UNITS or column.runs_down for column in standing)
    return bool(failed.numbers.max() > 2) and (many or stand)


def _is_count(table: Table, column: Column) -> bool:
    """Tell whether the values and the neighbours bear out a name such as `n` or `count`."""
    status = table.roles.status
    if column.counts_up and column.numbers[0] <= 1:
        return False
    if len(column.words) > 1 or _has_a_crowd(table, column):
        return True
    if column.words == {"n"} and (column.runs_down or (status and 0 in column.numbers)):
        return False  # A number at risk, or a number of something that each unit has.
    counted = _is_grouped(table, column) and not table.has_individuals("sex", "gender")
    return counted or column.codes == {"1"} or not status


def _may_count(table: Table, column: Column) -> bool:
    """Tell whether a column with no sure name is shaped like counts or weights."""
    weighted = column.tally == Tally.PERHAPS_UNITS
    status, numeric = table.roles.status, column.is_whole or (weighted and column.has_numbers)
    if not numeric or column.is_flag or column.counts_up or column.is_numbering:
        return False
    if _has_a_crowd(table, column) and (weighted or len(table.free) == 1):
        return True
    if column.gaps or table.has_individuals():
        return False
    least, most = column.numbers.min(), column.numbers.max()
    if weighted:  # Body weights and the like are alike in size, and far from 1.
        coded = not status and looks_like_status(column.cells) and least == 0
        return not coded and bool(least <= 10 or most >= 5 * least)
    if not table.is_alone(column) or not _is_grouped(table, column):
        return False
    if column.tally == Tally.SOMETHING:
        return bool(1 <= least <= 10)
    if column.tally == Tally.FAILED:
        return status is not None
    if not status or column.is_identifier or column.is_covariate or least < 1:
        return False
    # The rows of one status may stand for a few units each, and those of another for many.
    cells = np.array(status.cells)
    medians = [np.median(column.values[cells == cell]) for cell in set(status.cells)]
    return _has_a_crowd(table, column, 2) or bool(min(medians) <= 3 and max(medians) >= 10)


def _has_a_crowd(table: Table, column: Column, times_the_median: int = 10) -> bool:
    """Tell whether a few units fail at a time, and the many that remain share the last time."""
    counts, times = column.values, table.roles.time.values
    if column.gaps or len(counts) < 3 or np.isnan(times).all():
        return False
    many = counts.max() >= max(times_the_median * np.median(counts), 6)
    return bool(many and counts.min() <= 3 and times[counts.argmax()] == np.nanmax(times))


def _is_grouped(table: Table, count: Column) -> bool:
    """Tell whether no two rows are alike but for this column, as where like rows are counted."""
    rows = zip(*(column.cells for column in table.columns if column is not count), strict=True)
    return len(set(rows)) > 0.8 * len(count.cells)
