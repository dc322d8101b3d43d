"""One column, as far as its name and its first rows show it."""

import numpy as np

from ..header import is_row_number
from ..names import Name
from ..numbers import MISSING, OPEN, is_date, rough_value
from ..options import NONE
from ..status import code, is_flag, kind_of
from ..units import unit_in_name


class Column(Name):
    """What a column's name says, and what its first cells hold."""

    def __init__(self, position: int, name: str, unit: str, cells: list[str], unique: bool) -> None:
        super().__init__(name)
        self.position, self.cells, self.unit = position, cells, unit or unit_in_name(name)
        self.label = repr(name) if name else str(position + 1)
        nameable = name and unique and name.isprintable() and name != NONE
        self.handle = name if nameable else str(position + 1)  # What an option calls it.

        self.values = np.array([rough_value(cell) for cell in cells])  # NaN where there is none.
        self.numbers = numbers = self.values[np.isfinite(self.values)]
        others = [cells[row] for row in np.flatnonzero(~np.isfinite(self.values))]
        self.gaps = sum(bool(OPEN.fullmatch(cell)) for cell in others)  # Missing or infinite.
        # The odd typing error does not change what a column is meant for; it is refused later.
        self.is_numeric = 2 * len(numbers) >= len(cells) - self.gaps
        self.has_numbers = len(numbers) > 0 and self.is_numeric
        self.is_dated = sum(map(is_date, others)) >= max(len(numbers), 1)
        complete = len(numbers) > 0 and len(others) == self.gaps
        self.is_whole = complete and bool(((numbers >= 0) & (numbers % 1 == 0)).all())

        self.codes = {code(cell) for cell in set(cells) if not MISSING.fullmatch(cell)}
        self.kinds = {None} if len(self.codes) > 50 else set(map(kind_of, self.codes))
        self.is_flag = is_flag(self.codes)
        small = self.codes <= {"-1", "0", "1", "2", "3"}
        self.is_coded = bool(self.codes) and (small or not self.is_numeric)
        self.is_varied = len(self.codes) > min(5, 0.7 * len(cells))  # Unlike a stage or a grade.
        self.holds_censored_times = self.speaks_of_censored and numbers.size and not self.is_coded

        steps = np.diff(numbers)
        self.runs_down = bool((steps <= 0).all() and (steps < 0).sum() > 2)  # As a number at risk.
        self.counts_up = is_row_number(cells)
        # Rows may be numbered in a shuffled order, with some left out, or group by group.
        if len(cells) > 5 and self.is_whole and not self.gaps:
            self.is_numbering = (np.diff(np.sort(numbers)) == 1).all() or np.mean(steps == 1) >= 0.7
        else:
            labelled = self.is_identifier or "#" in name
            self.is_numbering = self.counts_up and (len(cells) > 4 or labelled)
        self.is_label = self.is_identifier or (self.is_numbering and not self.timely)

    def precedes(self, other: "Column") -> bool:
        """Tell whether no value exceeds the one beside it in the other column."""
        return not (self.values > other.values).any()

    def is_difference(self, start: "Column", end: "Column") -> bool:
        """Tell whether it is the time from a start to an end, with or without the last day."""
        excess = self.values - (end.values - start.values)
        known = excess[np.isfinite(excess)]
        return len(known) > 0 and bool(np.mean((known > -0.1) & (known < 1.1)) > 0.9)


Cells = dict[Column, list[str]]  # All the rows of the columns that have a role.
