"""Decide whether values with no header are one sample or a table."""

from dataclasses import replace

from .header import is_row_number
from .names import Name
from .numbers import is_number
from .options import Options
from .questions import Question
from .rows import Row, transposed, trimmed
from .source import MAX_COLUMNS
from .status import looks_like_status
from .text import COMMA_SPACE, SPACES
from .units import unit_of


def unnamed_columns(
    body: list[Row], separator: str, titled: bool, options: Options
) -> tuple[int, Options] | None:
    """Return the width, and options that give the columns; None if all cells are one sample."""
    width = max(len(trimmed(cells)) for _, cells in body)
    if options.columns:
        return min(width, MAX_COLUMNS), options
    if len(body) == 1 or width > MAX_COLUMNS:
        return None
    columns = ([*filter(None, column)] for column in transposed(body, width))
    filled = {position: column for position, column in enumerate(columns, 1) if column}
    if len(filled) <= 1 or _is_pasted(list(filled.values()), separator):
        return None
    first, second, *more = filled
    if not more and all(unit_of(cell) and len(cell) > 1 for cell in filled[second]):
        return width, replace(options, time=str(first))
    paired = looks_like_status(filled[second]) and not looks_like_status(filled[first])
    if more or titled or options.event or not paired:
        line, cells = body[0]
        cause = f"Line {line}: {' '.join(cells)[:60]!r} starts columns with no header."
        times = [str(position) for position, column in filled.items() if _are_times(column)]
        counted = [] if more or paired else [{"time": str(first), "count": str(second)}]
        raise Question(cause, [*({"time": time} for time in times), *counted, {"time": "all"}])
    return width, replace(options, time=str(first), event=str(second))


def check_not_a_title(header: Row, body: list[Row]) -> None:
    """Refuse words that happen to stand one above each column of a space-separated sample."""
    line, names = header
    columns = [list(filter(None, column)) for column in transposed(body, len(names))]
    telling = any(Name(name).is_usual_status for name in names)
    telling |= sum(Name(name).edge is not None for name in names if name != "to") > 1
    if not telling and _is_pasted(columns, SPACES):
        cause = f"Line {line}: {' '.join(names)[:80]!r} could be a header or a title."
        raise Question(cause, ({"time": name} for name in ["all", *names]))


def _are_times(column: list[str]) -> bool:
    return any(map(is_number, column)) and not (looks_like_status(column) or is_row_number(column))


def _is_pasted(columns: list[list[str]], separator: str) -> bool:
    """Tell one sample wrapped over several lines from a table of different quantities."""
    for column in columns:
        few_values = len(column) >= 6 and len(set(column)) <= 3
        # In a few long lines, small values stand under each other by chance.
        coded = len(column) > (1 if len(columns) <= 4 else 3) and looks_like_status(column)
        if few_values or coded or is_row_number(column) or not any(map(is_number, column)):
            return False
    if separator == COMMA_SPACE:
        return True
    # Programs write tall tables with tabs, semicolons or bare commas; papers print wide ones.
    return len(columns) > 2 and (separator == SPACES or len(columns) >= len(columns[0]))
