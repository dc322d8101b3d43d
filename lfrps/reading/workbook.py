"""Turn one sheet of an .xlsx workbook into rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import Any, TypeGuard

from .names import NOTES
from .numbers import is_number
from .questions import Question
from .rows import Row, narrow, take_head
from .source import check_size
from .words import words

CELLS = "cells"  # Stands in for the separator of a text file.

_TOTAL = re.compile(r"=(SUM|AVERAGE|MEDIAN|COUNT|SUBTOTAL)\((\d+,)?(\$?[A-Z]+)\$?\d+:\3\$?\d+\)")
# Formatting leaves empty cells far to the right, and openpyxl pads each row out to them.
_FAR_EMPTY_CELL = re.compile(
    rb'<(?:\w+:)?c\s(?=[^<>]*\br="[A-Z]{2})[^<>]*(?:/>|>\s*(?:<v ?/>|<v></v>)?</(?:\w+:)?c>)'
)
# openpyxl takes a formula's saved result for absent if it is empty text.
_EMPTY_RESULT = re.compile(rb'(\bt="str"[^<>]*>\s*<f\b[^<>]*(?:/>|>[^<]*</f>)\s*)<v ?(?:/>|></v>)')
_STRICT_NAMESPACE = re.compile(rb'(?<=")http://purl\.oclc\.org/ooxml/(\w+)/')


def is_workbook(content: bytes | str) -> TypeGuard[bytes]:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def workbook_rows(
    data: bytes, sheet: str | None, decimal: str | None, notes: list[str]
) -> Iterator[Row]:
    """Yield the rows of the named sheet, or of the only one that holds data."""
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(part.file_size for part in archive.infolist()), "The unpacked workbook")
    with _refusing_damage():
        data = _simplified(archive)
        sheets = _sheets(data, results=True)
        filled = [name for name, page in sheets.items() if any(map(_filled, page.values))]
        with_data = [name for name in filled if not _is_notes(name, sheets[name])]
    name = _choose(list(sheets), with_data or filled, sheet)
    notes.append(f"The sheet {name!r} was read; its rows are counted as lines.")
    if sheet is None and (skipped := [repr(other) for other in filled if other != name]):
        notes.append(f"Sheet(s) skipped as notes: {', '.join(skipped)}.")
    with _refusing_damage():
        # openpyxl gives either formulas or their saved results, so formulas cost a second pass.
        formulas = _sheets(data, results=False)[name].values if _has_formulas(archive) else None
        rows = enumerate(zip(sheets[name].values, formulas or repeat(()), strict=False), 1)
    while True:
        with _refusing_damage():
            written = ((line, _cells(*row, decimal or ".")) for line, row in rows)
            batch = take_head(written, lambda row: len(row[1]))
        if not batch:
            return
        yield from batch


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Report the many errors that zip and XML parsers raise on a damaged file as one."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except Exception as error:
        raise ValueError(
            f"The file is damaged, or is an archive but not an .xlsx workbook ({error}). "
            "Save it again as .xlsx or CSV."
        ) from error


def _simplified(archive: zipfile.ZipFile) -> bytes:
    """Pack the workbook again, with the namespaces that openpyxl knows and no far empty cells."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            if name.endswith((".xml", ".rels")):
                part = _STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part)
                part = _EMPTY_RESULT.sub(rb"\1<v> </v>", part)
                if re.search(rb'r="[A-Z]{2}', part):
                    part = _FAR_EMPTY_CELL.sub(b"", part)
            copy.writestr(name, part)
    return packed.getvalue()


def _sheets(data: bytes, results: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    for page in book.worksheets:
        page.reset_dimensions()  # Some programs declare fewer rows than they write.
    return {page.title: page for page in book.worksheets}


def _filled(row: tuple[Any, ...]) -> bool:
    return any(value is not None for value in row)


def _is_notes(name: str, page: Any) -> bool:
    """Tell whether a sheet is text with the odd number in it; a telling name allows more."""
    rows = take_head((_cells(row, (), ".") for row in page.values if _filled(row)), len)
    numeric = sum(any(map(is_number, row)) for row in rows)
    if words(name) and NOTES.issuperset(words(name)):
        return numeric < 10 and sum(is_number(row[0]) for row in rows if row) < 2
    return numeric < min(len(rows) / 2, 3)


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    return any(re.search(rb"</(\w+:)?f>", part) for part in parts)


def _choose(names: list[str], filled: list[str], sheet: str | None) -> str:
    if sheet is None and names and len(filled) <= 1:
        return (filled or names)[0]
    for spellings in names, [n.casefold() for n in names], [str(i + 1) for i in range(len(names))]:
        if sheet in spellings:
            return names[spellings.index(sheet)]
    cause = "several sheets with content" if sheet is None else f"no sheet {sheet!r}"
    if not names:
        raise ValueError("The workbook has no sheet of cells. Save the data again as .xlsx or CSV.")
    raise Question(f"The workbook has {cause}.", ({"sheet": name} for name in filled or names))


def _cells(values: tuple[Any, ...], formulas: tuple[Any, ...], decimal: str) -> list[str]:
    """Write a row as text. Totals and unsaved results stay formulas, which no time can be."""
    cells = []
    for value, formula in zip(values, formulas or repeat(None), strict=False):
        formula = getattr(formula, "text", formula)
        if value is None or (isinstance(formula, str) and _TOTAL.fullmatch(formula)):
            value = formula
        if isinstance(value, float):
            # A fourth decimal keeps the number 1.234 from looking like a thousand.
            value = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)).replace(".", decimal)
        cells.append("" if value is None else narrow(str(value)).strip())
    return cells if any(cells) else []
