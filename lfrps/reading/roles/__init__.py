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
from .column import Column
from .counts import doubt_life_table, find_count, find_life_table, named_counts
from .entry import find_entry
from .outcomes import doubt_exact_times, find_left_flag, find_status, named_statuses
from .side_by_side import doubt_censored_times, find_side_by_side
from .spans import find_span
from .table import Roles, Table
from .times import doubt_curve, find_unit

__all__ = ["Column", "Roles", "judge"]


def judge(names: list[str], units: list[str], body: list[Row], options: Options, log: Log) -> Roles:
    """Return the roles of the columns with these names, units and first rows."""
    repeats = Counter(names)
    units = units + [""] * (len(names) - len(units))
    with np.errstate(over="ignore", invalid="ignore"):  # The cells are not checked yet.
        found = enumerate(zip(names, units, transposed(body, len(names)), strict=False))
        columns = [
            Column(i, name, unit, cells, repeats[name] == 1) for i, (name, unit, cells) in found
        ]
        table = Table(columns, options, log)
        roles = _give_out(table)
    _describe(roles, table)
    if table.is_final:
        _own_up(roles, table)
    return roles


def _give_out(table: Table) -> Roles:
    if "end" in table.given:
        return _with_dates(table)
    unit = find_unit(table)
    if lists := find_side_by_side(table):
        failed, suspended = lists
        entry = table.given.get("entry")
        return Roles(table.width, failed, entry=entry, censored=[suspended], unit=unit)
    failures, censored, at_risk = find_life_table(table)
    # Columns that are named for a status or a count are set aside while the times are found.
    left = None if failures else find_left_flag(table)
    statuses = [] if failures else named_statuses(table)
    counts = [failures] if failures else named_counts(table)
    if not (statuses or failures):
        doubt_curve(table, counts)
    status = statuses[0] if statuses else None
    time, upper, start = find_span(table, status, bool(counts), unit, is_life_table=bool(failures))
    entry = start or find_entry(table, upper or time)
    roles = Roles(table.width, time, upper, entry, status, left, failures, censored, at_risk, unit)
    if not (status or censored or at_risk or table.options.censored):
        doubt_life_table(table, roles, bool(counts))
        doubt_censored_times(table, roles)
    if not failures:
        roles.count = find_count(table, roles, counts)
        roles.status = find_status(table, roles, statuses)
    doubt_exact_times(table, roles)
    return roles


def _with_dates(table: Table) -> Roles:
    seen = [column for column in table.free if column.name == table.options.as_of][:1]
    table.take(*seen)
    dates = [table.given["start"], table.given["end"], *seen]
    roles = Roles(table.width, dates[1], entry=table.given.get("entry"), dates=dates)
    statuses, counts = named_statuses(table), named_counts(table)
    roles.status = next(iter(statuses), None)
    roles.count = find_count(table, roles, counts)
    roles.status = find_status(table, roles, statuses)
    return roles


def _describe(roles: Roles, table: Table) -> None:
    time, notes = roles.time.label, table.log.notes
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
    used = roles.columns
    if ignored := [column.label for column in table.columns if column not in used]:
        notes.append(f"Ignored column(s): {', '.join(ignored)}.")


def _own_up(roles: Roles, table: Table) -> None:
    """List the roles that no option gave, and warn of those under a name that is not documented."""
    found = [
        ("count", roles.count),
        ("entry", roles.entry),
        ("left_value", roles.left),
        *(("upper", column) for column in (roles.time, roles.upper)),
        *(("censored", column) for column in (roles.at_risk, *roles.censored)),
    ]
    for flag, column in found:
        if column and column not in table.given.values():
            roles.inferred[flag] = column
            if column.name.casefold() not in DOCUMENTED:
                cause = f"Column {column.label} was used, for its name and its values."
                advice = f"If that is wrong, give --{flag.replace('_', '-')} none."
                table.log.doubts.append(Question(f"{cause} {advice}"))
