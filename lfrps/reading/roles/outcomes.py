"""Find the status, which tells failures from censored units."""

from ..names import COVARIATES, EITHER, STATE, is_mode, is_status, speaks_of_censored
from ..options import NONE
from ..status import Kind, kind_of
from ..words import vocabulary
from .column import Column
from .table import Table

_SMALL_CODES = vocabulary("-1 0 1 2 3")
_SIDES = vocabulary("left right links rechts gauche droite izquierda derecha")


def find_left_flag(table: Table) -> Column | None:
    """Find a flag such as `left_censored` that stands beside another status."""
    flags = [column for column in table.free if is_status(column.name) and column.is_flag]
    lefts = [column for column in flags if "left" in column.words]
    if len(lefts) != 1 or not (len(flags) > 1 or "event" in table.given):
        return None
    table.take(*lefts)
    return None if table.options.left_value == NONE else lefts[0]


def find_status(table: Table) -> Column | None:
    """Find the status by a usual name, else by a rarer one, else by the words in its cells."""
    if table.options.event:
        return table.given.get("event")
    columns = [column for column in table.free if not holds_censored_times(column)]
    found = [column for column in columns if is_status(column.name, usual=True)]
    # Where another column marks left-censored rows, the usual one does not tell all.
    found += [column for column in columns if found and column not in found and _is_sided(column)]
    found = (
        found
        or [column for column in columns if is_status(column.name) and is_coded(column)]
        or [column for column in columns if _speaks_for_itself(column)]
        or [column for column in columns if column.words == {"e"} and column.is_flag]
    )
    return table.only(_telling_most(found), "event", "The status could be in")


def is_coded(column: Column) -> bool:
    """Tell whether a column holds words, or numbers that are small enough to be codes."""
    return bool(column.codes) and (not column.is_numeric or column.codes <= _SMALL_CODES)


def holds_censored_times(column: Column) -> bool:
    """Tell whether a column is named for censored units, and holds numbers but no codes."""
    return speaks_of_censored(column.name) and len(column.numbers) > 0 and not is_coded(column)


def kinds_in(column: Column) -> set[Kind | None]:
    """Return what the codes say by themselves, with None for those that say nothing."""
    return {None} if len(column.codes) > 50 else set(map(kind_of, column.codes))


def has_censored_word(column: Column) -> bool:
    """Tell whether some cell is a word such as `suspended`, and not just a letter."""
    words = (value for value in column.codes - _SIDES - {"good", "service"} if len(value) > 2)
    return any(kind_of(value) == Kind.RIGHT for value in words) or "ok" in column.codes


def _is_sided(column: Column) -> bool:
    if is_status(column.name):
        return bool(column.words & {"left", "interval"}) or Kind.LEFT in kinds_in(column)
    return Kind.LEFT in kinds_in(column) and _speaks_for_itself(column)


def _telling_most(found: list[Column]) -> list[Column]:
    """Choose words such as left, right and exact over a flag that knows only two kinds."""
    worded = [column for column in found if not column.is_flag]
    tells_all = len(worded) == 1 and kinds_in(worded[0]) >= {Kind.LEFT, Kind.RIGHT}
    return worded if tells_all else found


def _speaks_for_itself(column: Column) -> bool:
    """Tell whether the cells are words for outcomes, or failure modes beside such a word."""
    kinds = kinds_in(column)
    if column.words & COVARIATES or not kinds or column.codes <= _SIDES:
        return False
    if is_mode(column.name) and Kind.RIGHT in kinds:
        return has_censored_word(column)
    if None in kinds:
        return False
    if column.words & (STATE | EITHER | {"type", "status"}) or column.words >= {"f", "s"}:
        both = Kind.EVENT in kinds or not column.words & {"condition"}  # A condition may be good.
        return both and (not column.codes <= {"l", "r"} or bool(column.words & EITHER))
    spelt_out = all(len(value) > 1 for value in column.codes)
    return spelt_out and Kind.EVENT in kinds and len(kinds) > 1 and "pass" not in column.codes
