"""Judge the role of each column by the options, its name and its content.

The surest roles are given out first. A column that is left over and could change the answer
raises a question; any other is ignored, and named in the notes.
"""

from collections import Counter

import numpy as np

from ..options import Options
from ..rows import Row, transposed
from .column import Column
from .counts import find_count, find_life_table
from .doubts import doubt_the_rest
from .entry import find_entry
from .outcomes import find_left_flag, find_status
from .side_by_side import find_side_by_side
from .spans import find_span
from .table import Roles, Table
from .times import find_unit

__all__ = ["Column", "Roles", "judge"]


def judge(
    names: list[str], units: list[str], body: list[Row], options: Options, notes: list[str]
) -> Roles:
    """Return the roles of the columns with these names, units and first rows."""
    repeats = Counter(names)
    units = units + [""] * (len(names) - len(units))
    columns = [
        Column(position, names[position], units[position], cells, repeats[names[position]] == 1)
        for position, cells in enumerate(transposed(body, len(names)))
    ]
    table = Table(columns, options, body[0][0])
    with np.errstate(over="ignore", invalid="ignore"):  # The cells are not checked yet.
        roles = _give_out(table)
    _describe(roles, table, notes)
    return roles


def _give_out(table: Table) -> Roles:
    unit = find_unit(table)
    if lists := find_side_by_side(table):
        failed, suspended = lists
        entry = table.given.get("entry")
        return Roles(table.width, failed, entry=entry, censored=[suspended], unit=unit)
    failures, censored, at_risk = find_life_table(table)
    left = None if failures else find_left_flag(table)
    status = None if failures else find_status(table)
    count = failures or find_count(table)
    time, upper, start = find_span(table, status, count, unit, is_life_table=bool(failures))
    entry = start or find_entry(table, upper or time)
    roles = Roles(table.width, time, upper, entry, status, left, count, censored, at_risk, unit)
    doubt_the_rest(table, roles, is_life_table=bool(failures))
    return roles


def _describe(roles: Roles, table: Table, notes: list[str]) -> None:
    time = roles.time.label
    censored = " and ".join(column.label for column in roles.censored)
    if roles.upper:
        notes.append(f"Each lifetime lies between columns {time} and {roles.upper.label}.")
    elif roles.is_side_by_side:
        notes.append(f"The failure times are in column {time}, the censored times in {censored}.")
    else:
        notes.append(f"The times are in column {time}.")
    if roles.entry:
        notes.append(f"Each unit was observed from the age in column {roles.entry.label}.")
    if roles.count and censored:
        notes.append(f"Column {roles.count.label} counts failures, and {censored} censored units.")
    elif roles.count:
        notes.append(f"Column {roles.count.label} counts the units that each row stands for.")
    if roles.unit:
        notes.append(f"Column {roles.unit.label} gives the unit of time.")
    used = roles.columns
    if ignored := [column.label for column in table.columns if column not in used]:
        notes.append(f"Ignored column(s): {', '.join(ignored)}.")
