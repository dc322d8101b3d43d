"""Find the status, which tells failures from censored units."""

from collections.abc import Iterator

from ..names import COVARIATES, EITHER, STATE, Edge
from ..options import NONE
from ..questions import Answer
from ..status import UNFAILED, Kind, code, event_choices, kind_of, looks_like_status
from ..words import vocabulary
from .column import Column
from .table import Roles, Table, may_hold

_OTHER_KINDS = {"left", "interval"}
_SIDES = vocabulary("left right links rechts gauche droite izquierda derecha")


def named_statuses(table: Table) -> list[Column]:
    """Set aside the columns with a usual name, else a rarer one, else words for outcomes."""
    flags = [column for column in table.free if column.is_status and column.is_flag]
    lefts = [column for column in flags if "left" in column.words]
    if len(lefts) == 1 and (len(flags) > 1 or table.roles.status):  # left_censored, beside a status
        table.take(*lefts)
        table.roles.left = None if table.options.left_value == NONE else lefts[0]
    if table.options.event:
        return []
    columns = [c for c in table.free if not (c.is_numbering or c.is_dated)]
    columns = [column for column in columns if not column.holds_censored_times]
    found = [column for column in columns if column.is_usual_status]
    # Where another column marks left-censored rows, the usual one does not tell all.
    for column in [column for column in columns if found and column not in found]:
        says_left = Kind.LEFT in column.kinds and (column.is_status or _speaks_for_itself(column))
        if says_left or (column.is_status and column.words & _OTHER_KINDS):
            found.append(column)
    found = (
        found
        or [column for column in columns if column.is_status and column.is_coded]
        or [column for column in columns if _speaks_for_itself(column)]
        or [column for column in columns if column.words == {"e"} and column.is_flag]
    )
    table.take(*found)
    # Words such as left, right and exact tell more than a flag, which knows only two kinds.
    worded = [column for column in found if not column.is_flag]
    return worded if len(worded) == 1 and worded[0].kinds >= {Kind.LEFT, Kind.RIGHT} else found


def find_status(table: Table, named: list[Column]) -> Column | None:
    """Take the named status if no other column rivals it, or ask about those that may be one."""
    roles = table.roles
    if table.options.event:
        return roles.status
    rivals = [column for column in table.free if _may_be_status(column, roles)]
    if named:
        others = set().union(*(column.subjects for column in table.free if column.timely))
        rivals = [column for column in rivals if _rivals(column, named[0], roles.time, others)]
    if len(named) == 1 and not rivals:
        return named[0]
    about, usual = roles.time.subjects, (roles.time.position + 1, roles.width - 1)
    telling = {*named, *(column for column in rivals if _is_telling(column, about))}
    found = sorted(named + rivals, key=lambda c: (c not in telling, c.position not in usual))
    found.sort(key=lambda column: not column.subjects & about)
    if found:
        answers = [answer for c in found for answer in _answers(c, bool(named) or c in telling)]
        # With no status the survivors would count as failures, so that is not always offered.
        table.ask(may_hold(found, "the status"), *answers, *([] if telling else [{"event": NONE}]))
    return None


def doubt_exact_times(table: Table) -> None:
    """Ask whether failures were only found at an inspection, where a name speaks of one."""
    roles = table.roles
    outcome = roles.status or roles.count
    if table.options.inspected or not outcome or roles.upper or roles.left:
        return
    named = [column for column in (roles.time, outcome) if column.speaks_of_inspection]
    if named and Kind.LEFT not in outcome.kinds and not table.options.left_value:
        cause = f"Column {named[0].label} suggests that a unit was only found failed by its time."
        table.ask(cause, {"inspected": "once"}, {"inspected": NONE})


def _rivals(flag: Column, status: Column, time: Column, others: set[str]) -> bool:
    """Tell whether a flag could as well say how these times ended."""
    if not flag.is_flag or flag.is_covariate or flag.speaks_of_censored:
        return False
    about = time.subjects
    if about & flag.subjects or about & status.subjects:
        return about & flag.subjects >= about & status.subjects
    if flag.subjects & others:
        return False  # It belongs to another column of times.
    # `died` is one outcome among others; a plain `status` may not be that of a time to another.
    return bool(status.subjects) or bool(about and time.words & {"to", "until", "free"})


def _may_be_status(column: Column, roles: Roles) -> bool:
    if column.holds_censored_times or column.is_numbering:
        return False
    if column.is_dated:  # A date of failure is empty for the units that have not failed.
        return column.gaps > 0 and column.edge not in (Edge.START, Edge.ENTRY)
    if roles.upper or (roles.dates and roles.time.gaps and column.is_flag):  # The ends tell.
        return column.mentions_status and column.is_flag
    if column.mentions_status:
        return True
    if column.words & COVARIATES:
        return False
    hinted = "ok" in column.codes or any(map(UNFAILED.search, column.codes))
    if hinted or looks_like_status(column.cells) or _has_censored_word(column):
        return True
    if column.is_mode:
        return column.gaps > 0 or any(len(value) < 4 for value in column.codes)
    named = column.words & STATE - {"condition"} or column.words <= {"code", "flag", "indicator"}
    return bool(named and column.words) and 1 < len(column.codes) <= 3 and column.is_coded


def _is_telling(column: Column, about: set[str]) -> bool:
    """Tell whether a column is about the outcome, though it is not known how to read it."""
    named = column.speaks_of_failures and (column.is_coded or column.gaps > 0)
    return bool(named or column.subjects & about) or _has_censored_word(column)


def _answers(column: Column, is_telling: bool) -> Iterator[Answer]:
    """Name the event's code along with the column, unless the codes speak for themselves."""
    if column.is_whole and not column.is_flag and column.speaks_of_failures:
        yield {"count": column.handle}
    spoken = None not in column.kinds and Kind.EVENT in column.kinds and len(column.kinds) > 1
    if spoken or column.is_dated or not column.codes or (is_telling and column.is_flag):
        yield {"event": column.handle}
        return
    values = event_choices(set(map(code, column.cells)))
    for value in reversed(values) if column.is_flag else values:  # 1 or yes first
        yield {"event": column.handle, "event_value": value}


def _has_censored_word(column: Column) -> bool:
    """Tell whether some cell is a word such as `suspended`, and not just a letter."""
    words = (value for value in column.codes - _SIDES - {"good", "service"} if len(value) > 2)
    return any(kind_of(value) == Kind.RIGHT for value in words)


def _speaks_for_itself(column: Column) -> bool:
    """Tell whether the cells are words for outcomes, or failure modes beside such a word."""
    kinds = column.kinds
    if column.words & COVARIATES or not kinds or column.codes <= _SIDES:
        return False
    if column.is_mode and Kind.RIGHT in kinds:
        return _has_censored_word(column) or "ok" in column.codes
    if None in kinds:
        return False
    if column.words & (STATE | EITHER | {"type", "status"}) or column.words >= {"f", "s"}:
        both = Kind.EVENT in kinds or not column.words & {"condition"}  # A condition may be good.
        return both and (not column.codes <= {"l", "r"} or bool(column.words & EITHER))
    spelt_out = all(len(value) > 1 for value in column.codes)
    return spelt_out and Kind.EVENT in kinds and len(kinds) > 1 and "pass" not in column.codes
