"""Judge the role of each column by the options, its name and its content.

A column takes a role when its name, its values and its neighbours agree, and no other column
rivals it. Anything less is a question, or a warning if the times and the status were named.
"""

from collections import Counter

import numpy as np

from ..names import DOCUMENTED
from ..options import Options
from ..questions import Log, Question
from ..rows import Row, transposed
from .column import Cells, Column
from .counts import doubt_life_table, find_count, find_life_table, named_counts
from .entry import find_entry
from .outcomes import doubt_exact_times, find_status, named_statuses
from .side_by_side import doubt_censored_times, find_side_by_side
from .spans import find_times
from .table import Roles, Table
from .times import doubt_curve, find_unit

__all__ = ["Cells", "Column", "Roles", "judge"]


def judge(names: list[str], units: list[str], body: list[Row], options: Options, log: Log) -> Roles:
    """Return the roles of the columns with these names, units and first rows."""
    repeats, cells = Counter(names), transposed(body, len(names))
    units = units + [""] * (len(names) - len(units))
    with np.errstate(over="ignore", invalid="ignore"):  # The cells are not checked yet.
        columns = [Column(i, n, units[i], cells[i], repeats[n] == 1) for i, n in enumerate(names)]
        _give_out(table := Table(columns, options, log))
    _describe(table.roles, table)
    if table.is_final:
        _own_up(table.roles, table)
    return table.roles


def _give_out(table: Table) -> None:
    roles, is_life_table = table.roles, False
    if "end" not in table.given:
        roles.unit = find_unit(table)
        if find_side_by_side(table):
            return
        is_life_table = find_life_table(table)
    # Columns that are named for a status or a count are set aside while the times are found.
    statuses, counts = ([], []) if is_life_table else (named_statuses(table), named_counts(table))
    roles.status = roles.status or next(iter(statuses), None)
    if "end" in table.given:
        seen = [column for column in table.free if column.name == table.options.as_of]
        roles.time = table.given["end"]
        roles.dates = [table.given["start"], roles.time, *seen[:1]]
        table.take(*seen)
    else:
        is_counted = bool(roles.count or counts)
        if not (roles.status or roles.count) and all(column.runs_down for column in counts):
            doubt_curve(table)
        find_times(table, is_counted, is_life_table)
        roles.entry = roles.entry or find_entry(table, roles.upper or roles.time)
        if not (roles.status or roles.censored or roles.at_risk):
            doubt_life_table(table, is_life_table, is_counted)
            doubt_censored_times(table)
    if not is_life_table:
        roles.count = find_count(table, counts)
        roles.status = find_status(table, statuses)
    doubt_exact_times(table)


def _describe(roles: Roles, table: Table) -> None:
    time, notes, used = roles.time.label, table.log.notes, roles.columns
    censored = " and ".join(column.label for column in roles.censored)
    if roles.dates:
        notes.append(f"The times are the days from column {roles.dates[0].label} to {time}.")
    elif roles.upper:
        notes.append(f"Each lifetime lies between columns {time} and {roles.upper.label}.")
    elif censored and not roles.count:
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
    if ignored := [column.label for column in table.columns if column not in used]:
        notes.append(f"Ignored column(s): {', '.join(ignored)}.")


def _own_up(roles: Roles, table: Table) -> None:
    """List the roles that no option gave, and warn of those under a name that is not documented."""
    found = [("count", roles.count), ("entry", roles.entry), ("left_value", roles.left)]
    found += [("upper", roles.time), ("upper", roles.upper), ("censored", roles.at_risk)]
    found += [("censored", column) for column in roles.censored]
    for flag, column in found:
        if column and column not in table.given.values():
            roles.inferred[flag] = column
            if column.name.casefold() not in DOCUMENTED:
                cause = f"Column {column.label} was used, for its name and its values."
                advice = f"If that is wrong, give --{flag.replace('_', '-')} none."
                table.log.doubts.append(Question(f"{cause} {advice}"))
