"""Take the values out of a vector as R or Python writes it."""

import re
from collections.abc import Iterable, Iterator

from .rows import Row

VECTOR = "vector"  # Stands in for the separator: every value is a lifetime.

_PROMPTS = ("#", ">")
_INDEX = re.compile(r"\[\d+\]\s+(?=\S)")
_OPENING = re.compile(
    r"(?:[\w.]+\s*(?:<-|=)\s*)?(?:c\(|(?:np\.|numpy\.)?array\(\[|[\[({])(?=\s*(?:[-\d.]|$))"
)
_CLOSING = re.compile(r"(?:\](?:, dtype=\w+)?\)|[\])}]);?$")


def is_printed(head: list[str]) -> bool:
    """Tell whether a file opens like `[1] 41 62+`, `x <- c(41, 62)` or `[41, 62]`."""
    first = next((line for line in head if line and not line.startswith(_PROMPTS)), "")
    if index := _INDEX.match(first):
        return first[index.end()].isdigit()
    opening = _OPENING.match(first)
    # Text after the closing bracket makes the line a title: "(2019) Bearings".
    return bool(opening and not re.search(r"[\])}][^\])}]*[^\W\d]{3}[^\])}]*$", first[-200:]))


def printed_rows(lines: Iterable[str]) -> Iterator[Row]:
    """Yield the values of each line. A second vector is refused: it need not hold lifetimes."""
    started = closed = False
    for number, line in enumerate(lines, 1):
        if not line or line.startswith(_PROMPTS):
            yield number, [f"# {line}"] if line else []
            continue
        if closed or (started and line.startswith("[1]")):
            raise ValueError(
                f"Line {number}: {line[:60]!r} follows the end of a list of values. "
                "Keep one list, or write the lists as the columns of a table."
            )
        if index := _INDEX.match(line):
            cells = line[index.end() :].split()
        else:
            if not started and (opening := _OPENING.match(line)):
                line = line[opening.end() :]
            line, closings = _CLOSING.subn("", line)
            closed = bool(closings)
            cells = line.strip().removesuffix(",").split("," if "," in line else None)
        started = True
        yield number, [re.sub(r"(?<=\d)L$", "", cell.strip()) for cell in cells]
