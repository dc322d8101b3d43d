"""The path from a file to a table of lifetimes."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd

from .cells import gather_sample, gather_table
from .columns import check_not_a_title, named_columns, unnamed_columns
from .header import find_header
from .numbers import parse_times
from .printed import VECTOR
from .rows import Row, content_rows, narrow, take_head, within_limits
from .source import Source, load
from .status import parse_status
from .text import SPACES, text_rows
from .workbook import CELLS, workbook_rows


def read_lifetimes(
    path: Source,
    time: str | int | None = None,
    event: str | int | None = None,
    *,
    event_value: str | float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    r"""Read lifetimes, censored or not, from a CSV, TSV, text or .xlsx file.

    Parameters
    ----------
    path : str, path or open file
        The file; ``"-"`` is standard input. Its content, not its name, decides the format.
    time : str or int, optional
        Name or 1-based position of the lifetimes' column, or ``"all"`` if every cell is a
        lifetime. By default the column is recognised by its name.
    event : str or int, optional
        Name or 1-based position of the status column, or ``"none"`` to use no column.
    event_value : str or number, optional
        The status that marks an event; any other marks a censored time.
    decimal : {".", ","}, optional
        The decimal mark, where the values leave it open.
    encoding : str, optional
        The encoding of a text file with no byte-order mark. By default UTF-8, else cp1252.
    sheet : str or int, optional
        Name or 1-based position of the sheet, where a workbook has several.

    Returns
    -------
    pandas.DataFrame
        Columns ``time`` (float) and ``event`` (bool, False if censored), in the file's order.
        ``attrs["notes"]`` lists sentences that say how the file was understood.

    Raises
    ------
    ValueError
        If the file is unreadable, empty or ambiguous, holds a value that is no lifetime, or
        exceeds 256 MiB (unpacked) or 5,000,000 lines or values.

    Examples
    --------
    >>> import io
    >>> frame = read_lifetimes(io.StringIO("days;censored\n12,5;0\n30;1\n"))
    >>> frame
       time  event
    0  12.5   True
    1  30.0  False
    >>> frame.attrs["notes"][-2]
    "In column 'censored', 0 means an event and 1 means censored."
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"--decimal must be '.' or ',', not {decimal!r}.")
    time, event, event_value, sheet = (
        None if option is None else str(option).strip()
        for option in (time, event, event_value, sheet)
    )
    time, event, event_value = (option and narrow(option) for option in (time, event, event_value))
    notes: list[str] = []
    split = time in ("all", "2") or event is not None
    rows, separator = _open(path, sheet, encoding, decimal, split and decimal != ",", notes)
    head = take_head(rows, lambda row: len(row[1]))
    wanted = {
        name.casefold() for name in (time, event) if name not in (None, "all", "none") and name
    }
    names, start = (None, 0) if separator == VECTOR else find_header(head, wanted, separator, notes)
    if not (body := head[start:]):
        raise ValueError("The file holds no values. Give a file with one lifetime in each row.")

    if separator == VECTOR:
        columns, decimal = None, decimal or "."
    elif time == "all" and "all" not in (names or []):
        columns = None
        if names:
            notes.append(f"The header on line {head[start - 1][0]} was skipped.")
    elif names:
        if separator == SPACES and time is None and event is None:
            check_not_a_title((head[start - 1][0], names), body)
        columns = named_columns(names, body, time, event, notes)
    else:
        columns = unnamed_columns(body, separator, start > 0, time, event, notes)
    if columns:
        lines, cells, statuses = gather_table(chain(body, rows), columns, separator == CELLS)
    else:
        margin = min(next((i for i, cell in enumerate(row) if cell), 0) for _, row in body)
        lines, cells, statuses = gather_sample(chain(body, rows), margin)
        notes.append(f"Every value from line {lines[0]} on is a lifetime of one sample.")
    if start == 0 and cells[0] == "0":
        notes.append(f"The 0 on line {lines[0]} is read as a lifetime, not as a column name.")

    times, plus = parse_times(cells, lines, decimal, separator, notes)
    if columns and columns.status is not None:
        events = parse_status(statuses, lines, columns.labels[columns.status], event_value, notes)
        if (clash := plus & events).any():
            raise ValueError(
                f"Line {lines[clash.argmax()]}: the plus in {cells[clash.argmax()]!r} marks a "
                "censored time, but the status says event. Correct one of them."
            )
    elif event_value is not None or event not in (None, "none"):
        raise ValueError("No status column is in use. Name the columns with --time and --event.")
    else:
        events = ~plus
        notes.append("A plus marks a censored time." if plus.any() else "No status was read.")
    notes.append(f"Read {len(times)} time(s): {events.sum()} event(s), {(~events).sum()} censored.")
    frame = pd.DataFrame({"time": times, "event": events})
    frame.attrs["notes"] = notes
    return frame


def _open(
    path: Source,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    split: bool,
    notes: list[str],
) -> tuple[Iterator[Row], str]:
    """Return the rows of a workbook or a text file, and what separates their cells."""
    content = load(path)
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        rows, separator = within_limits(workbook_rows(content, sheet, decimal, notes)), CELLS
    elif sheet is not None:
        raise ValueError(f"The file is not a workbook, so it has no sheet {sheet!r}. Omit --sheet.")
    else:
        rows, separator = text_rows(content, encoding, decimal, split, notes)
    return content_rows(rows, notes), separator
