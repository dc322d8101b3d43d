"""Split a text file into rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from .names import Name, Timely, timely
from .numbers import EITHER_MARK, NUMBER, is_number
from .printed import VECTOR, is_printed, printed_rows
from .questions import Question
from .rows import Row, is_comment, narrow, take_head, within_limits
from .source import MAX_COLUMNS, check_rows, find_encoding
from .status import looks_like_status
from .units import split_unit

SPACES, COMMA_SPACE, UNSPLIT = " ", ", ", "\x1f"

_STARTS_WITH_NUMBER = re.compile(r"""["']?[-+]?\.?\d[\d.,eE+-]*["']?(?:$|[,;|\t]|\s+\S)""")
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)')
_NOT_PUNCTUATION = re.compile("[^\uff02\uff0c\uff1b\uff5c]+")
_PROSE = re.compile(r"(?:^table|\s(?:of|in|the|for|from|and|to))\s.*\D$", re.IGNORECASE)


def text_rows(
    content: bytes | str, encoding: str | None, decimal: str | None, split: bool, notes: list[str]
) -> tuple[Iterator[Row], str]:
    """Return the rows and their separator; `split` says that a line holds several cells."""
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    check_rows(max(content.count(b"\n"), content.count(b"\r")))
    file = io.TextIOWrapper(io.BytesIO(content), find_encoding(content, encoding, notes))
    head = take_head(file, len)
    for mark in ",;|\t":  # Count the values of very wide rows before any work is spent on them.
        if any(line.count(mark) >= MAX_COLUMNS for line in head):
            check_rows(content.count(mark.encode()))
    # Among the usual separators, a full-width one is punctuation inside a cell.
    kept = any(re.search(r"[,;|\t]", line) for line in head)
    lines = (_clean(line, kept) for line in file)
    head = [_clean(line, kept) for line in head]
    if is_printed(head):
        return within_limits(printed_rows(chain(head, lines))), VECTOR
    declared = re.fullmatch(r'"?sep=([^\w"])"?[,;]*', head[0], re.IGNORECASE) if head else None
    if declared:
        head[0] = "# " + head[0]
    _uncomment_header(head)
    separator = _separator(head, declared[1] if declared else None, decimal, split)
    if separator == "\t":
        _tabulate_header(head)
    return within_limits(_split(chain(head, lines), separator, notes)), separator


def _clean(line: str, punctuated: bool) -> str:
    if not line.isascii():
        line = _NOT_PUNCTUATION.sub(lambda m: narrow(m[0]), line) if punctuated else narrow(line)
    if len(line) > 2**20:  # Count the values of a huge line before splitting it.
        check_rows(max(map(line.count, ",;|\t ")))
    return line.strip(" \n\ufeff\u200b\x1a")


def _uncomment_header(head: list[str]) -> None:
    """Restore a header written as the comment just above the values, as NumPy does."""
    first = next((i for i, line in enumerate(head) if line and line[0] != "#"), 0)
    above = head[first - 1] if first else ""
    if _STARTS_WITH_NUMBER.match(head[first] if above else "") and timely(above) >= Timely.HINT:
        head[first - 1] = re.sub(r"^#+ *(?=[^\W\d])", "", above)


def _tabulate_header(head: list[str]) -> None:
    """Put tabs into a header that was typed with spaces above pasted columns."""
    first = next((i for i, line in enumerate(head) if "\t" in line), 0)
    names = [match[0] for match in _WORD.finditer(head[first - 1])] if first else []
    rows = [line.split("\t") for line in head[first:] if line]
    if names and all(len(row) == len(names) for row in rows) and any(map(is_number, rows[0])):
        # Words above columns that all hold plain numbers may as well be a title.
        columns = zip(*rows, strict=True)
        if any(map(timely, names)) and any(map(looks_like_status, columns)):
            head[first - 1] = "\t".join(names)


def _separator(head: list[str], declared: str | None, decimal: str | None, split: bool) -> str:
    """Find what stands between the cells, going by the lines of values and not by titles."""
    lines = [line for line in head if line.strip() and not is_comment([line])]
    body = [line for line in lines if _STARTS_WITH_NUMBER.match(line)]
    body = body or [line for line in lines if re.search(r"\d", line)]
    if not body:
        return declared or ","
    start = lines.index(body[0])
    above, where = lines[start - 1] if start else "", f"Line {head.index(body[0]) + 1}"
    bare = [_QUOTED.sub("q", line) for line in body]

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) >= len(bare)

    if declared and declared in above + body[0]:
        return declared
    if all(split_unit(line)[1] and is_number(line) for line in body):
        names_a_status = any(Name(word).mentions_status for word in above.split()[1:50])
        if not names_a_status or timely(above) == Timely.QUALIFIED:
            return UNSPLIT
    for separator in "\t;":  # Most rows may leave their last cells empty.
        in_both = separator in above.strip() and any(separator in line for line in bare)
        if in_both and not usual(r"[,;|\t ](?!\s*$)"):
            return separator
    for separator in "\t;|":
        first = body[0].split(separator)[0]
        in_remarks = "," in above and separator not in above and not is_number(first)
        if not in_remarks and usual(re.escape(separator) + ("[^\t]" if separator == "\t" else "")):
            return separator
    if "," not in _QUOTED.sub("q", above):
        if not split and _commas_are_inside(body, above, decimal, head):
            return UNSPLIT
        commas = [word.rstrip(",") for line in bare for word in line.split() if "," in word]
        if usual(" ") and any("," in word for word in commas) and all(map(is_number, commas)):
            if usual(r"\d, ") and not decimal:
                cause = f"from {body[0][:60]!r} on, commas stand both between and inside numbers"
                raise Question(f"{where}: {cause}.", EITHER_MARK)
            return SPACES
    if usual(","):
        return COMMA_SPACE if usual(r",\s") else ","
    return SPACES if usual(r" |\s.*\s") else UNSPLIT


def _commas_are_inside(body: list[str], above: str, decimal: str | None, head: list[str]) -> bool:
    """Tell whether lines such as `12,5` hold one number each, and refuse if that is unclear."""
    values = [line for line in body if line.count(",") == 1]
    marks = [decimal] if decimal else list(NUMBER)
    if not values or not any(all(map(NUMBER[mark].fullmatch, body)) for mark in marks):
        return False
    paired = len(values) == len(body) and looks_like_status(v.split(",")[1] for v in values)
    if decimal or (above and not paired):
        return True
    cause = f"Line {head.index(values[0]) + 1}: {values[0]!r} is ambiguous: one value, or two?"
    second = {"time": "1", "event" if paired else "count": "2"}
    raise Question(cause, [*EITHER_MARK, second, {"time": "all"}])


def _split(lines: Iterable[str], separator: str, notes: list[str]) -> Iterator[Row]:
    if separator == SPACES:
        for number, line in enumerate(lines, 1):
            if line.startswith("# ") or _PROSE.search(line[:200] + line[-1:]):
                yield number, [line]
            else:
                yield number, [m[1] or (m[2] or "").rstrip(",") for m in _WORD.finditer(line)]
        return
    reader = csv.reader(lines, delimiter=separator[0], skipinitialspace=True, strict=True)
    number, joined = 1, 0
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            yield number, cells if cells != [""] or separator == UNSPLIT else []
            joined = joined or (number if reader.line_num > number else 0)
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Line {number}: cannot split the line into cells ({error}). "
            "Look for a stray quotation mark, or a mixture of separators."
        ) from None
    if joined:
        notes.append(f"A quoted cell on line {joined} runs over several lines, read as one row.")
