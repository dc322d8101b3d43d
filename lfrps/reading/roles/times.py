"""Find the one column of lifetimes, and a column that gives their unit."""

from ..advice import either
from ..names import AGE, IDENTIFIER, UNIT, Edge, Timely, is_age, is_other_duration, is_status
from ..units import unit_of
from .column import Column
from .table import Table


def find_lifetimes(table: Table, has_company: bool, unit: Column | None) -> Column:
    """Find the times by their name, or as the only column that is left.

    A status or a count is company, beside which a weaker name will do.
    """
    free = [column for column in table.free if column.edge != Edge.ENTRY] or table.free
    found = _by_name(table, free, has_company) or _at_exit(table) or _left_over(table, free, unit)
    if column := table.only(found, "time", "For the times, the header suggests"):
        return column
    choices = either(column.given_as("time") for column in free if _could_be_read(column))
    advice = f"Give {choices}" if choices else "Add one, or name it with --time"
    raise ValueError(f"The header names no column of times. {table.listing} {advice}.")


def _could_be_read(column: Column) -> bool:
    valid = column.has_numbers and not column.gaps and column.numbers.min() >= 0
    return bool(valid) and not column.is_flag and not column.words & IDENTIFIER


def _by_name(table: Table, free: list[Column], has_company: bool) -> list[Column]:
    best = max((column.timely for column in free), default=Timely.NO)
    found = [column for column in free if column.timely == best]
    if best == Timely.NO or (best == Timely.PERHAPS and not has_company):
        return []
    if best == Timely.PERHAPS and _are_alike(found[0]):
        return []
    if best == Timely.PERHAPS and found[0].counts_up:  # It may number the weeks of a series.
        return found + [c for c in table.unexplained() if c.has_numbers and not c.is_whole]
    if best <= Timely.HINT:
        ages = [column for column in free if column.words & AGE and column not in found]
        return found + [
            age for age in ages if age.timely or (is_age(age.name) and _rivals(age, found[0]))
        ]
    return found


def _rivals(age: Column, time: Column) -> bool:
    """Tell whether an age is as likely to be the lifetime as a column with a weak name."""
    few_terms = len(time.codes) <= 5 and 3 * len(time.codes) <= 2 * len(time.cells)
    return (few_terms and bool(time.unit)) or (
        bool(age.unit) and (age.unit != "years" or time.unit == "years")
    )


def _at_exit(table: Table) -> list[Column]:
    """Return the columns that are named as the counterpart of an entry."""
    if not ("entry" in table.given or table.at_edge(Edge.ENTRY)):
        return []
    ages = [column for column in table.free if is_age(column.name)]
    return table.at_edge(Edge.EXIT) or table.at_edge(Edge.END) or ages


def _left_over(table: Table, free: list[Column], unit: Column | None) -> list[Column]:
    if len(table.columns) == 1:
        return [column for column in free if not column.words or not column.words <= IDENTIFIER]
    found = [
        column
        for column in free
        if not (is_status(column.name) and len(free) > 1) and not is_other_duration(column.name)
    ]
    if unit:
        found = [column for column in found if column.has_numbers]
    if len(found) > 1 and (unit or any(is_other_duration(column.name) for column in free)):
        found = [column for column in found if not column.is_identifier]
    return found if len(found) == 1 and _may_be_times(found[0]) else []


def _may_be_times(column: Column) -> bool:
    if is_age(column.name) or column.unit or column.words & {"period", "interval"}:
        return True
    if column.is_identifier or column.is_covariate:
        return False
    return not _are_alike(column) and not (column.counts_up and len(column.cells) > 3)


def _are_alike(column: Column) -> bool:
    """Tell whether the values differ only in their last digits, as serial numbers do."""
    numbers = column.numbers
    return column.is_whole and len(numbers) > 2 and numbers.min() >= max(1000, 0.95 * numbers.max())


def find_unit(table: Table) -> Column | None:
    """Find a column that gives the unit of the times row by row."""
    for column in table.free:
        if _gives_units(column) and not _follows_a_covariate(table, column):
            table.take(column)
            return column
    return None


def _gives_units(column: Column) -> bool:
    known = [value for value in column.codes if unit_of(value)] if len(column.codes) < 20 else []
    if not known or len(column.numbers):
        return False
    all_known = len(known) == len(column.codes)
    if column.timely or column.name.casefold() in UNIT or {"of"} < column.words <= UNIT | {"of"}:
        return all_known or any(len(value) > 2 for value in known)
    # With no telling name: "hours" or "h", but not a plan by the "month", nor a status "s".
    plural = all(value.endswith("s") and len(value) > 2 for value in known)
    telling = plural or (not column.name and "h" in known)
    return all_known and telling and not column.is_covariate


def _follows_a_covariate(table: Table, unit: Column) -> bool:
    """Tell whether the units are those of an age or a dose, which stands just before them."""
    times = [column for column in table.columns if column.timely or column in table.given.values()]
    before = [column for column in table.free if column.position == unit.position - 1]
    return bool(times) and not unit.timely and any(c.is_covariate and not c.timely for c in before)
