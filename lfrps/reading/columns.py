"""Decide which columns hold the times and the status, or that every cell is a lifetime."""

from dataclasses import dataclass
from itertools import zip_longest

from .header import is_row_number
from .names import COUNTS, COVARIATES, is_status, mentions_status, time_score, words
from .numbers import is_number
from .rows import Row, trimmed
from .source import MAX_COLUMNS
from .status import looks_like_status
from .text import COMMA_SPACE, SPACES


@dataclass
class Columns:
    """The columns' labels for messages, and the positions of the time and of the status."""

    labels: list[str]
    time: int
    status: int | None


def named_columns(
    names: list[str], body: list[Row], time: str | None, event: str | None, notes: list[str]
) -> Columns:
    """Choose the columns of a table by the options, else by its header."""
    labels = [repr(name) if name else str(i + 1) for i, name in enumerate(names)]
    values = _transposed(body, len(names))
    index = next((i for i, column in enumerate(values) if any(column)), 0)
    is_index = names[index] in ("", "Unnamed: 0") and any(names[index + 1 :])
    used = [
        i
        for i, name in enumerate(names)
        if (name or any(values[i])) and not (is_index and i == index)
    ]
    listing = f"The columns are {', '.join(labels[i] for i in used[:50])}."

    def only(found: list[int], option: str, what: str) -> int:
        if len(found) == 1:
            return found[0]
        cause = " or ".join(labels[i] for i in found[:50]) if found else "no column"
        raise ValueError(f"{what} {cause}. {listing} Give {option} with a name or a position.")

    def asked(value: str, option: str) -> int:
        found = [i for i, name in enumerate(names) if name == value]
        found = found or [i for i, name in enumerate(names) if name.casefold() == value.casefold()]
        found = found or [i for i in range(len(names)) if str(i + 1) == value]
        return only(found, option, f"{option} {value!r} matches")

    status = asked(event, "--event") if event not in (None, "none") and event else None
    if time is not None:
        chosen = asked(time, "--time")
    else:
        free = [i for i in used if i != status]
        best = max((time_score(names[i]) for i in free), default=0)
        found = [i for i in free if time_score(names[i]) == best]
        if not best and len(free) > 1:
            found = [i for i in free if not is_status(names[i])]
            found = found if len(found) == 1 and not words(names[found[0]]) & COVARIATES else []
        chosen = only(found, "--time", "For the times, the header suggests")
    if chosen == status:
        raise ValueError(f"--time and --event are both column {labels[chosen]}. {listing}")
    others = [i for i in used if i != chosen]
    if event is None and (found := [i for i in others if is_status(names[i])]):
        status = only(found, "--event", "The status could be in")
    for i in others:
        if time is None and i != status and words(names[i]) & COUNTS:
            raise ValueError(
                f"Column {labels[i]} seems to count the units in each row, but a row is read as "
                "one unit. Repeat the rows, or give --time to ignore the counts."
            )
        coded = looks_like_status(values[i]) and not words(names[i]) & COVARIATES
        if event is None and status is None and (coded or mentions_status(names[i])):
            raise ValueError(
                f"Line {body[0][0]}: column {labels[i]} ({values[i][0]!r}, ...) may be a status. "
                f"Give --event {labels[i]} to use it, or --event none to ignore it."
            )
    notes.append(f"The times are in column {labels[chosen]}.")
    if ignored := [labels[i] for i in [index] * is_index + others if i not in (chosen, status)]:
        notes.append(f"Ignored column(s): {', '.join(ignored)}.")
    return Columns(labels, chosen, status)


def unnamed_columns(
    body: list[Row],
    separator: str,
    titled: bool,
    time: str | None,
    event: str | None,
    notes: list[str],
) -> Columns | None:
    """Choose the columns of a file with no header; None if all its cells are one sample."""
    width = max(len(trimmed(cells)) for _, cells in body)
    if time is None and event in (None, "none"):
        if len(body) == 1 or width > MAX_COLUMNS:
            return None
        filled = {
            i: c
            for i, column in enumerate(_transposed(body, width))
            if (c := [*filter(None, column)])
        }
        if len(filled) <= 1 or _is_pasted(list(filled.values()), separator):
            return None
        first, second, *more = filled
        paired = looks_like_status(filled[second]) and not looks_like_status(filled[first])
        if more or titled or event or not paired:
            line, cells = body[0]
            raise ValueError(
                f"Line {line}: {' '.join(cells)[:60]!r} starts {len(filled)} columns with no "
                "header to name them. Give positions, such as --time 1 --event 2, "
                "or --time all if every value is a lifetime."
            )
        time, event = str(first + 1), str(second + 1)
    notes.append("The file has no header, so its columns go by position.")
    return named_columns([""] * min(width, MAX_COLUMNS), body, time, event, notes)


def check_not_a_title(header: Row, body: list[Row]) -> None:
    """Refuse words that happen to stand one above each column of a space-separated sample."""
    line, names = header
    columns = [list(filter(None, column)) for column in _transposed(body, len(names))]
    if not any(map(is_status, names)) and _is_pasted(columns, SPACES):
        raise ValueError(
            f"Line {line}: {' '.join(names)[:80]!r} could be a header or a title. "
            "Give --time with a column's name, or --time all if every value is a lifetime."
        )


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


def _transposed(body: list[Row], width: int) -> list[list[str]]:
    columns = zip_longest([""] * width, *(cells[:width] for _, cells in body), fillvalue="")
    return [list(column[1:]) for column in columns]
