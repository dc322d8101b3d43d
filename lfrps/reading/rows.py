"""The numbered rows of cells that text files and workbooks are both turned into."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from typing import TypeVar

from .numbers import is_number
from .source import MAX_COLUMNS, check_rows

Row = tuple[int, list[str]]
Item = TypeVar("Item")

HEAD = 1000  # The layout is judged from this many rows; every later row is held to it.
HEAD_SIZE = 1_000_000  # Long rows end the head sooner, at this many cells or characters.
FEWEST_ROWS = 10

# A hash also opens identifiers (#12), errors (#N/A, #DIV/0!, ####) and a header (#,Hours).
_NOT_COMMENT = re.compile(r"#(\d|N/?A|NV$|[A-Z/0]+[!?]|##+$| *[,;|\t] *[\w\"])")
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}


def narrow(text: str) -> str:
    """Turn full-width digits, letters and signs into the usual ones."""
    return text if text.isascii() else text.translate(_NARROW)


def take_head(items: Iterator[Item], size: Callable[[Item], int]) -> list[Item]:
    """Take the first rows or lines, from which the layout is judged."""
    head, total = [], 0
    for item in islice(items, HEAD):
        head.append(item)
        total += size(item)
        if total > HEAD_SIZE and len(head) >= FEWEST_ROWS:
            break
    return head


def is_comment(cells: list[str]) -> bool:
    """Tell whether a row is a remark that starts with a hash."""
    first = cells[0]
    if not first.startswith("#") or _NOT_COMMENT.match(first):
        return False
    if first == "#":
        return not any(cells[1:])
    return first[1] in " #" or not any(map(is_number, cells))


def trimmed(cells: list[str]) -> list[str]:
    """Return a row without its trailing empty cells."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    """Refuse too many lines, or too many values in rows as wide as a spreadsheet can be."""
    values = 0
    for row in rows:
        line, cells = row
        if len(cells) >= MAX_COLUMNS:
            values += len(cells)
            check_rows(values)
        check_rows(line)
        yield row


def content_rows(rows: Iterable[Row], notes: list[str]) -> Iterator[Row]:
    """Leave out comments and empty rows, and say so once the rows run out."""
    skipped: dict[str, list[int]] = {}
    for line, cells in rows:
        # A lone "" is how pandas and R write a missing value in a single column.
        empty = not any(cells) and cells != [""]
        if empty or is_comment(cells):
            skipped.setdefault("empty" if empty else "comment", []).append(line)
        else:
            yield line, cells
    for kind, lines in skipped.items():
        notes.append(f"Skipped {len(lines)} {kind} line(s), starting with line {lines[0]}.")


def transposed(body: list[Row], width: int) -> list[list[str]]:
    """Return the first `width` columns of some rows, with empty cells where a row is short."""
    columns = zip_longest([""] * width, *(cells[:width] for _, cells in body), fillvalue="")
    return [list(column[1:]) for column in columns]
