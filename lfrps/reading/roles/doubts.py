"""Ask about the columns that got no role, if they could change the answer."""

import numpy as np

from ..advice import either
from ..names import (
    COVARIATES,
    STATE,
    Tally,
    is_mode,
    is_status,
    mentions_status,
    says_number,
    speaks_of_failures,
)
from ..numbers import MISSING
from ..status import Kind, code, event_choices, hints_at_censoring, kind_of, looks_like_status
from .column import Column
from .outcomes import has_censored_word, holds_censored_times, is_coded, kinds_in
from .table import Roles, Table


def doubt_the_rest(table: Table, roles: Roles, is_life_table: bool) -> None:
    """Raise the first question that the free columns leave open."""
    options = table.options
    if not (roles.status or roles.censored or roles.at_risk or options.censored):
        _doubt_life_table(table, roles, is_life_table)
        _doubt_censored_times(table, roles)
    if not (roles.count or options.count):
        _doubt_counts(table, roles)
    if not (roles.status or is_life_table or options.event):
        _doubt_status(table, roles)


def _doubt_life_table(table: Table, roles: Roles, is_life_table: bool) -> None:
    """Ask about whole numbers of unknown meaning beside times that go up from row to row."""
    if not (np.diff(roles.time.values) > 0).all() or table.has_individuals():
        return
    whole = [column for column in table.unexplained() if column.is_whole]
    found = [column for column in whole if not column.is_flag and not column.counts_up]
    if is_life_table and roles.count and found:
        advice = f"Give {found[0].given_as('censored')} if it does, or --censored none to ignore it"
        raise table.doubt(found[0], "may count the censored units", advice)
    if roles.count or table.options.count or len(found) != 2:
        return
    hinted = any(
        0 in column.numbers or kind_of(column.name) or mentions_status(column.name)
        for column in found
    )
    if (hinted or roles.time.counts_up) and not all(map(is_coded, found)):
        first, second = found
        advice = (
            f"Give {first.given_as('count')} {second.given_as('censored')} if it counts failures "
            f"and {second.label} censored units, {second.given_as('count')} "
            f"{first.given_as('censored')} for the reverse, or --censored none if not"
        )
        raise table.doubt(first, "may belong to a life table", advice)


def _doubt_censored_times(table: Table, roles: Roles) -> None:
    if roles.upper:
        return
    for column in table.free:
        named = column.timely or is_status(column.name) or says_number(column.name)
        shorter_list = column.has_numbers and not column.cells[-1] and not is_coded(column)
        alone = len(table.columns) == 2 and not column.is_covariate
        if (holds_censored_times(column) and (named or alone)) or (shorter_list and alone):
            advice = (
                f"Give {column.given_as('censored')} if it holds their times, or --censored "
                "none to ignore it. If it counts them, add a column that counts the failures"
            )
            raise table.doubt(column, "may stand for censored units", advice)


def _doubt_counts(table: Table, roles: Roles) -> None:
    """Ask about a column that may count units, unless both its name and its shape say so."""
    for column in table.free:
        if not _may_count(table, column, roles):
            continue
        named = column.tally == Tally.PERHAPS_UNITS and len(table.free) == 1
        if named and _has_a_crowd(column, roles, 10):
            roles.count = column
            table.take(column)
            return
        advice = f"Give {column.given_as('count')} if it does, or --count none to ignore it"
        raise table.doubt(column, "may count the units in each row", advice)


def _may_count(table: Table, column: Column, roles: Roles) -> bool:
    alone = table.is_alone(column)
    if not (column.tally or alone) or not column.is_whole or column.codes <= {"0", "1"}:
        return False
    if column.counts_up:
        return column.tally == Tally.UNITS and len(column.cells) < 5
    if column.tally == Tally.UNITS:
        return True
    if _has_a_crowd(column, roles, 10) and (column.tally or len(table.free) == 1):
        return alone or column.tally == Tally.PERHAPS_UNITS
    if column.gaps or table.has_individuals():
        return False
    if column.tally == Tally.PERHAPS_UNITS:
        coded = not roles.status and looks_like_status(column.cells) and 0 in column.numbers
        return not coded and _is_spread(column)
    if not alone or not _is_grouped(table, column):
        return False
    if column.tally == Tally.SOMETHING:
        return bool(1 <= column.numbers.min() <= 10)
    if column.tally == Tally.FAILED:
        return roles.status is not None
    if not roles.status or column.is_identifier or column.is_covariate:
        return False
    return _has_a_crowd(column, roles, 2) or _differs_by_status(column, roles.status)


def _has_a_crowd(column: Column, roles: Roles, times_the_median: int) -> bool:
    """Tell whether a few units fail at a time, and the many that remain share the last time."""
    counts, times = column.values, roles.time.values
    if column.gaps or len(counts) < 3 or np.isnan(times).all():
        return False
    many = counts.max() >= max(times_the_median * np.median(counts), 6)
    return bool(many and 1 <= counts.min() <= 3 and times[counts.argmax()] == np.nanmax(times))


def _differs_by_status(column: Column, status: Column) -> bool:
    """Tell whether the rows of one status stand for a few units, and those of another for many."""
    cells = np.array(status.cells)
    medians = [np.median(column.values[cells == cell]) for cell in set(status.cells)]
    return bool(column.numbers.min() >= 1 and min(medians) <= 3 and max(medians) >= 10)


def _is_spread(column: Column) -> bool:
    """Tell counts from body weights and the like, which are alike in size and far from 1."""
    return bool(column.numbers.min() <= 10 or column.numbers.max() >= 5 * column.numbers.min())


def _is_grouped(table: Table, count: Column) -> bool:
    """Tell whether no two rows are alike but for this column, as where like rows are counted."""
    rows = zip(*(column.cells for column in table.columns if column is not count), strict=True)
    return len(set(rows)) > 0.8 * len(count.cells)


def _doubt_status(table: Table, roles: Roles) -> None:
    found = [column for column in table.free if _may_be_status(column, roles)]
    if found:
        # The outcome usually comes last, or next to the time.
        usual = roles.time.position + 1, roles.width - 1
        found.sort(
            key=lambda column: not (column.position in usual or mentions_status(column.name))
        )
        choices = either(choice for column in found for choice in _status_choices(column))
        advice = f"Give {choices}, naming the code of an event; or --event none to use no status"
        if "" in found[0].cells and not is_mode(found[0].name):
            advice += ". A status needs a code in every row"
        raise table.doubt(found[0], "may be a status", advice)


def _may_be_status(column: Column, roles: Roles) -> bool:
    if holds_censored_times(column):
        return False
    if roles.upper:  # The ends tell the kind of each row.
        return mentions_status(column.name) and column.is_flag
    if mentions_status(column.name):
        return True
    if column.words & COVARIATES:
        return False
    if looks_like_status(column.cells) or has_censored_word(column):
        return True
    if any(map(hints_at_censoring, column.codes)):
        return True
    if is_mode(column.name):
        return column.gaps > 0 or any(len(value) < 4 for value in column.codes)
    named = column.words & STATE - {"condition"} or column.words <= {"code", "flag", "indicator"}
    return bool(named and column.words) and 1 < len(column.codes) <= 3 and is_coded(column)


def _status_choices(column: Column) -> list[str]:
    """Name the event's code along with the column, unless the codes speak for themselves."""
    chosen = column.given_as("event")
    kinds = kinds_in(column)
    if not column.codes or (None not in kinds and Kind.EVENT in kinds and len(kinds) > 1):
        return [chosen]
    codes = column.codes | {code(cell) for cell in column.cells if MISSING.fullmatch(cell)}
    values = event_choices(codes)
    if column.is_flag:
        values.reverse()  # 1 or yes first
    counts = column.is_whole and not column.is_flag and speaks_of_failures(column.name)
    return [column.given_as("count")] * counts + [f"{chosen} {value}" for value in values]
