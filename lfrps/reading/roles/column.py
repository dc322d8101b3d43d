"""One column, as far as its name and its first rows show it."""

from functools import cached_property

import numpy as np

from ..header import is_row_number
from ..names import edge, is_covariate, is_identifier, is_symbol, speaks_of_censored, tally, timely
from ..numbers import MISSING, OPEN, Floats, is_date, rough_value
from ..options import NONE
from ..status import Kind, code, is_flag, kind_of
from ..units import unit_in_name
from ..words import vocabulary, words

_SMALL_CODES = vocabulary("-1 0 1 2 3")


class Column:
    """What a column's name says, and what its first cells hold."""

    def __init__(self, position: int, name: str, unit: str, cells: list[str], unique: bool) -> None:
        self.position, self.name, self.cells = position, name, cells
        self.label = repr(name) if name else str(position + 1)
        self.words = frozenset(words(name))
        self.unit = unit or unit_in_name(name)
        self.timely = timely(name)
        self.tally = tally(name)
        self.is_symbol = is_symbol(name)
        self.edge, self.other_words = edge(name)
        self.is_identifier = is_identifier(name)
        self.is_covariate = is_covariate(name)
        nameable = name and unique and name.isprintable() and name != NONE
        self.handle = name if nameable else str(position + 1)  # What an option calls it.

    @property
    def examples(self) -> list[str]:
        """The first cells, safe to print."""
        return [repr(cell[:20])[1:-1] or "(empty)" for cell in self.cells[:4]]

    @cached_property
    def codes(self) -> set[str]:
        """The distinct cells that are not missing."""
        return {code(cell) for cell in set(self.cells) if not MISSING.fullmatch(cell)}

    @cached_property
    def kinds(self) -> set[Kind | None]:
        """What the codes say by themselves, with None for those that say nothing."""
        return {None} if len(self.codes) > 50 else set(map(kind_of, self.codes))

    @cached_property
    def values(self) -> Floats:
        """The cells as numbers, well enough to judge by; NaN where there is none."""
        return np.array([rough_value(cell) for cell in self.cells])

    @cached_property
    def numbers(self) -> Floats:
        """The values that are finite."""
        return self.values[np.isfinite(self.values)]

    @cached_property
    def gaps(self) -> int:
        """The number of cells that are empty, missing or infinite."""
        return sum(bool(OPEN.fullmatch(cell)) for cell in self.cells)

    @property
    def is_numeric(self) -> bool:
        """Whether it is meant to hold numbers; the odd typing error is refused later."""
        return 2 * len(self.numbers) >= len(self.cells) - self.gaps

    @property
    def has_numbers(self) -> bool:
        """Whether it is numeric and not all gaps."""
        return len(self.numbers) > 0 and self.is_numeric

    @cached_property
    def is_dated(self) -> bool:
        """Whether it is meant to hold dates."""
        dates = sum(map(is_date, self.cells))
        return dates > 0 and dates >= len(self.numbers)

    @property
    def is_flag(self) -> bool:
        """Whether it holds nothing but answers such as 0, 1, yes and false."""
        return is_flag(self.codes)

    @property
    def is_coded(self) -> bool:
        """Whether it holds words, or numbers that are small enough to be codes."""
        return bool(self.codes) and (not self.is_numeric or self.codes <= _SMALL_CODES)

    @property
    def holds_censored_times(self) -> bool:
        """Whether it is named for censored units, and holds numbers but no codes."""
        return speaks_of_censored(self.name) and len(self.numbers) > 0 and not self.is_coded

    @property
    def is_whole(self) -> bool:
        """Whether it holds nothing but whole numbers from 0 up, and gaps."""
        complete = 0 < len(self.numbers) == len(self.cells) - self.gaps
        return complete and bool(((self.numbers >= 0) & (self.numbers % 1 == 0)).all())

    @property
    def counts_up(self) -> bool:
        """Whether it goes up in ones, as a row number does."""
        return is_row_number(self.cells)

    @cached_property
    def is_numbering(self) -> bool:
        """Whether it numbers the rows, be it shuffled, with some left out, or group by group."""
        if len(self.cells) < 6 or self.gaps or not self.is_whole:
            return self.counts_up and (
                len(self.cells) > 4 or self.is_identifier or "#" in self.name
            )
        shuffled = (np.diff(np.sort(self.values)) == 1).all()
        return bool(shuffled or np.mean(np.diff(self.values) == 1) >= 0.7)

    @property
    def is_label(self) -> bool:
        """Whether it tells the rows apart, and measures nothing."""
        return self.is_identifier or (self.is_numbering and not self.timely)

    @property
    def is_varied(self) -> bool:
        """Whether it has more values than a stage or a grade would."""
        return (len(self.codes) > 5 or len(self.codes) > 0.7 * len(self.cells)) and not self.is_flag

    @property
    def runs_down(self) -> bool:
        """Whether it falls and never rises, as a number at risk does."""
        steps = np.diff(self.numbers)
        return bool((steps <= 0).all() and (steps < 0).sum() > 2)

    def precedes(self, other: "Column") -> bool:
        """Tell whether no value exceeds the one beside it in the other column."""
        return not (self.values > other.values).any()

    def is_difference(self, start: "Column", end: "Column") -> bool:
        """Tell whether it is the time from a start to an end, with or without the last day."""
        excess = self.values - (end.values - start.values)
        known = excess[np.isfinite(excess)]
        return len(known) > 0 and bool(np.mean((known > -0.1) & (known < 1.1)) > 0.9)
