"""Fetch a file's bytes within the size limits, and find their encoding."""

import codecs
import os
import re
import sys
from pathlib import Path
from typing import IO, Any

MAX_BYTES = 256 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384

Source = str | os.PathLike[str] | IO[Any]

_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook or a password-protected one",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text",
}


def check_size(size: int, what: str = "The file") -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} is over the limit of {MAX_BYTES >> 20} MiB. "
            "Save only the time and status columns, as CSV."
        )


def check_rows(count: int) -> None:
    """Refuse more than `MAX_ROWS` lines or values."""
    if count > MAX_ROWS:
        raise ValueError(
            f"The file is over the limit of {MAX_ROWS:,} lines or values. Use a part of it."
        )


def load(source: Source) -> bytes | str:
    """Return the content of a path, of standard input or of an open file."""
    try:
        if source == "-":
            source = getattr(sys.stdin, "buffer", sys.stdin)
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            check_size(path.stat().st_size)
            with path.open("rb") as file:
                return load(file)
        content = source.read(MAX_BYTES + 1)
    except OSError as error:
        cause = error.strerror or error
        raise ValueError(f"Cannot read '{source}': {cause}. Check the path.") from error
    except UnicodeError as error:
        raise ValueError(f"Cannot decode the open file: {error}. Open it as binary.") from error
    check_size(len(content))
    return content


def find_encoding(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return an encoding under which all of `data` is text."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ValueError(f"The file is {kind}. Save it as plain CSV or .xlsx.")
    marked = next((e for marks, e in _BYTE_ORDER_MARKS.items() if data.startswith(marks)), None)
    chosen = marked or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise ValueError(f"--encoding {chosen!r} is unknown. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        if marked or encoding:
            line = data[: error.start].decode(chosen, "replace").count("\n") + 1
            raise ValueError(
                f"Line {line}: byte {data[error.start]:#04x} is not valid {chosen}. "
                "Give the right --encoding, or save the file again as UTF-8."
            ) from None
        chosen = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
        text = data.decode(chosen)
    if control := re.search(r"[\x00-\x08\x0e-\x19\x1b]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(
            f"Line {line}: {control[0]!r} is not text, so the file is binary or damaged. "
            "Save it as CSV or .xlsx, or give its --encoding."
        )
    if not (marked or encoding) and chosen != "utf-8":
        notes.append(f"The file is not UTF-8; {chosen} was assumed (see --encoding).")
    return chosen


def _unmarked_encoding(data: bytes) -> str:
    """Tell UTF-16 from UTF-8 by the zero byte that goes with each ASCII character."""
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 4 else "utf-8"
