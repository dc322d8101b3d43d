"""The columns of a table, and the roles given out so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..advice import either
from ..names import Edge, is_individual
from ..options import Options
from .column import Column


@dataclass
class Roles:
    """The column in each role. Beside `censored`, `count` counts the failures only."""

    width: int
    time: Column
    upper: Column | None = None
    entry: Column | None = None
    status: Column | None = None
    left: Column | None = None  # Flags the left-censored rows, beside the status.
    count: Column | None = None
    censored: list[Column] = field(default_factory=list)
    at_risk: Column | None = None
    unit: Column | None = None

    @property
    def columns(self) -> list[Column]:
        return [*self.numeric, *filter(None, [self.status, self.left, self.unit])]

    @property
    def numeric(self) -> list[Column]:
        single = self.time, self.upper, self.entry, self.count, self.at_risk
        return [*filter(None, single), *self.censored]

    @property
    def is_side_by_side(self) -> bool:
        """Whether `censored` holds times, as opposed to the counts of a life table."""
        return bool(self.censored) and not self.count


class Table:
    """The columns, with those that the options name already taken."""

    def __init__(self, columns: list[Column], options: Options, first_line: int) -> None:
        self.width, self.options, self.first_line = len(columns), options, first_line
        self.columns = [column for column in columns if column.name or any(column.cells)]
        self.free = list(self.columns)
        index = next((column for column in columns if any(column.cells)), columns[0])
        named_later = any(column.name for column in columns[index.position + 1 :])
        if index.name in ("", "Unnamed: 0") and named_later:
            self.take(index)
        self.listing = f"The columns are {', '.join(column.label for column in self.free[:50])}."
        self.given: dict[str, Column] = {}
        for flag, value in options.columns.items():
            self._give(flag, self._named(columns, flag, value))

    def take(self, *columns: Column | None) -> None:
        """Withdraw columns from those that still need a role."""
        self.free = [column for column in self.free if column not in columns]

    def only(self, found: Iterable[Column], flag: str, what: str) -> Column | None:
        """Take the one candidate for a role, if there is any; ask if there are several."""
        candidates = list(found)
        if len(candidates) > 1:
            labels = " or ".join(column.label for column in candidates[:50])
            choices = either(column.given_as(flag) for column in candidates)
            raise ValueError(
                f"{what} {labels}. {self.listing} Choose by name or position: {choices}."
            )
        self.take(*candidates)
        return next(iter(candidates), None)

    def doubt(self, column: Column, what: str, advice: str) -> ValueError:
        """Word a question about one column."""
        return ValueError(
            f"Line {self.first_line}: column {column.label} ({column.cells[0][:60]!r}, ...) "
            f"{what}. {advice}."
        )

    def at_edge(self, *edges: Edge) -> list[Column]:
        """Return the free numeric columns that are named for one of these ends and nothing else."""
        named = (column for edge in edges for column in self.free if column.edge == edge)
        return [column for column in named if not column.other_words and column.has_numbers]

    def unexplained(self) -> list[Column]:
        """Return the free columns that are not named as identifiers or as known covariates."""
        return [column for column in self.free if not (column.is_identifier or column.is_covariate)]

    def is_alone(self, column: Column) -> bool:
        """Tell whether every other free column is an identifier or a known covariate."""
        return all(
            other is column or other.is_identifier or other.is_covariate for other in self.free
        )

    def has_individuals(self) -> bool:
        """Tell whether some column describes a single unit, as an identifier or an age does."""
        return any(is_individual(column.name) for column in self.free if not column.edge)

    def _named(self, columns: list[Column], flag: str, value: str) -> Column:
        found = (
            [column for column in columns if column.name == value]
            or [column for column in columns if column.name.casefold() == value.casefold()]
            or [column for column in columns if str(column.position + 1) == value]
        )
        if column := self.only(found, flag, f"--{flag} {value!r} matches"):
            return column
        raise ValueError(
            f"--{flag} {value!r} matches no column. {self.listing} Use a name or a position."
        )

    def _give(self, flag: str, column: Column) -> None:
        for other, taken in list(self.given.items()):
            if taken is column and (other, flag) == ("event", "count"):
                del self.given[other]  # It counts the events.
            elif taken is column:
                raise ValueError(
                    f"--{other} and --{flag} are both column {column.label}. {self.listing}"
                )
        self.given[flag] = column
