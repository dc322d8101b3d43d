"""Find the one column of lifetimes, and a column that gives their unit."""

from itertools import combinations

import numpy as np

from ..names import AGE, IDENTIFIER, UNIT, Edge, Timely
from ..numbers import rough_value
from ..questions import Question
from ..units import UNITS, unit_of
from .column import Column
from .table import Table, may_hold


def find_lifetimes(table: Table, has_company: bool) -> Column:
    """Find the times by a name that has no rival, or as the only column that is left.

    A status or a count is company, beside which a weaker name will do.
    """
    free = [column for column in table.free if column.edge != Edge.ENTRY] or table.free
    dated = sorted((column for column in table.free if column.is_dated), key=_is_an_end)
    free = [column for column in free if column not in dated] or free
    best = max((column.timely for column in free), default=Timely.NO)
    found = [column for column in free if column.timely >= min(best, Timely.QUALIFIED)]
    if best == Timely.NO or (best == Timely.PERHAPS and (not has_company or _are_alike(found[0]))):
        found = _at_exit(table) or _left_over(table, free)
    else:
        found = [column for column in found if column.has_numbers] or found
        found = [column for column in free if column in found or _rivals(column, found[0])]
    pairs = [{"start": a.handle, "end": b.handle} for a, b in combinations(dated[:5], 2)]
    weak = found and found[0].timely < Timely.QUALIFIED and not found[0].is_symbol
    if len(found) == 1 and not (pairs and weak and (_is_an_end(dated[-1]) or not found[0].timely)):
        return found[0]
    if pairs and not found:
        raise Question(may_hold(dated, "the dates on which each unit started and ended"), pairs)
    cause = may_hold(found, "the times") if found else "The header names no column of times."
    found = found or [column for column in free if _could_be_times(column)]
    if not found:
        cause += " Add one, or name it with --time."
    raise Question(cause, [*({"time": column.handle} for column in found), *pairs])


def _is_an_end(dates: Column) -> bool:
    return bool(dates.gaps) or dates.speaks_of_failures or dates.edge in (Edge.END, Edge.EXIT)


def _could_be_times(column: Column) -> bool:
    valid = column.has_numbers and column.numbers.min() >= 0 and not column.is_flag
    measured = column.timely or column.words & AGE or not column.is_covariate
    return bool(valid and measured) and not column.is_label


def _rivals(column: Column, time: Column) -> bool:
    """Tell whether a column could be the lifetimes as well as one with a better name."""
    if not _could_be_times(column):
        return False
    if time.timely >= Timely.QUALIFIED:  # A bare unit, such as `cycles`, says nothing of what.
        names_a_life = (column.is_symbol and column.is_varied) or {"time", "to"} <= column.words
        return time.words <= UNITS.keys() and names_a_life and not column.edge
    return column.timely > Timely.NO or not (time.is_symbol and time.is_varied)


def doubt_curve(table: Table) -> None:
    """Refuse a table that gives the share surviving, or failed, at each time."""
    times = [table.given["time"]] if "time" in table.given else table.free[:10]
    for column in [] if table.is_final else table.unexplained()[:10]:
        beside = (t for t in times if not t.is_identifier and (t.timely or not column.timely))
        if not column.tally and any(_is_curve(column, time) for time in beside):
            raise Question(
                f"Column {column.label} looks like a survival curve, and a curve is not a sample: "
                "it does not say how many units there were. Give the lifetimes, or the numbers "
                "that failed and were censored at each time. If each row is one unit after all, "
                "name both columns, with --time and --event (which may be none)."
            )


def _is_curve(column: Column, time: Column) -> bool:
    shares = np.array([rough_value(cell.rstrip(" %")) for cell in column.cells])
    percent = "%" in column.name + column.cells[0] or 90 <= shares.max() <= 100
    later = np.diff(time.values) > 0
    steps = np.diff(shares)[later]  # Where the time falls back, another curve starts.
    if column is time or later.size < 2 or later.mean() < 0.75 or len(set(shares)) < 3:
        return False
    if not 0 <= shares.min() <= shares.max() <= (100 if percent else 1):
        return False
    # Equal steps upwards are the plotting positions of a sample.
    rises = (steps >= 0).all() and steps.max() > 1.5 * steps.min()
    return bool((steps <= 0).all() or (rises and (shares.max() <= 1 or "%" in column.name)))


def _at_exit(table: Table) -> list[Column]:
    """Return the columns that are named as the counterpart of an entry."""
    if not ("entry" in table.given or table.at_edge(Edge.ENTRY)):
        return []
    ages = [column for column in table.free if column.is_age]
    return table.at_edge(Edge.EXIT) or table.at_edge(Edge.END) or ages


def _left_over(table: Table, free: list[Column]) -> list[Column]:
    """Return the only column that has no other explanation, unless it holds labels."""
    if len(table.columns) == 1:
        return [c for c in free if not (c.is_identifier and (c.counts_up or c.words <= IDENTIFIER))]
    unit = table.roles.unit
    found = [c for c in free if not (c.is_planned or (c.is_status and len(free) > 1))]
    found = [column for column in found if column.has_numbers or not unit]
    if len(found) > 1 and (unit or any(column.is_planned for column in free)):
        found = [column for column in found if not column.is_identifier]
    if len(found) != 1:
        return []
    named = found[0].is_age or found[0].unit or found[0].words & {"period", "interval"}
    other = found[0].is_label or found[0].is_covariate or _are_alike(found[0])
    return found if named or not (other or (found[0].counts_up and len(found[0].cells) > 3)) else []


def _are_alike(column: Column) -> bool:
    """Tell whether the values differ only in their last digits, as serial numbers do."""
    numbers = column.numbers
    return column.is_whole and len(numbers) > 2 and numbers.min() >= max(1000, 0.95 * numbers.max())


def find_unit(table: Table) -> Column | None:
    """Find a column that gives the unit of the times row by row."""
    has_one = table.is_final and table.given["time"].unit
    has_times = table.given or any(column.timely for column in table.columns)
    measured = {c.position for c in table.free if c.is_covariate and not c.timely}
    for column in [column for column in table.free if column.words & UNIT or not has_one]:
        # The units may be those of an age or a dose, which stands just before them.
        of_another = has_times and column.position - 1 in measured and not column.timely
        if _gives_units(column) and not of_another:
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
    telling = len(set(map(unit_of, known))) == 1 and (plural or (not column.name and "h" in known))
    return all_known and telling and not column.is_covariate
