"""The columns of a table, the roles given out so far, and the rule for giving one out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..names import Edge
from ..options import NONE, Options
from ..questions import Answer, Log, Question
from .column import Column


@dataclass
class Roles:
    """The column in each role. Beside `censored`, `count` counts the failures only."""

    width: int  # 0 if every cell is a time.
    time: Column = field(default_factory=lambda: Column(0, "", "", [], True))
    upper: Column | None = None
    entry: Column | None = None
    status: Column | None = None
    left: Column | None = None  # Flags the left-censored rows, beside the status.
    count: Column | None = None
    censored: list[Column] = field(default_factory=list)
    at_risk: Column | None = None
    unit: Column | None = None
    dates: list[Column] = field(default_factory=list)  # The start, the end, the last seen.
    inferred: dict[str, Column] = field(default_factory=dict)  # Beside a named time and status.

    @property
    def columns(self) -> list[Column]:
        return [*self.numeric, *self.dates, *filter(None, [self.status, self.left, self.unit])]

    @property
    def numeric(self) -> list[Column]:
        found = self.time, self.upper, self.entry, self.count, self.at_risk, *self.censored
        return [column for column in found if column and column not in self.dates]


class Table:
    """The columns, with those that the options name already taken."""

    def __init__(self, columns: list[Column], options: Options, log: Log) -> None:
        self.options, self.log = options, log
        self.columns = [column for column in columns if column.name or any(column.cells)]
        self.free = list(self.columns)
        log.columns = [(column.label[:40], column.cells[:4]) for column in self.columns[:50]]
        index = next((column for column in columns if any(column.cells)), columns[0])
        named_later = any(column.name for column in columns[index.position + 1 :])
        if index.name in ("", "Unnamed: 0") and named_later:
            self.take(index)
        self.given: dict[str, Column] = {}
        for flag, value in options.columns.items():
            column = self._named(columns, flag, value)
            if flag == "count" and self.given.get("event") is column:
                del self.given["event"]  # It counts the events.
            for other in (other for other, taken in self.given.items() if taken is column):
                raise ValueError(f"--{other} and --{flag} are both column {column.label}.")
            self.given[flag] = column
        upper, entry, status, count = map(self.given.get, ("upper", "entry", "event", "count"))
        self.roles = Roles(len(columns), upper=upper, entry=entry, status=status, count=count)
        end = self.given.get("end")  # Where some ends are empty, the dates give the status too.
        self.is_final = bool((options.time or end) and (options.event or (end and end.gaps)))

    def take(self, *columns: Column | None) -> None:
        """Withdraw columns from those that still need a role."""
        self.free = [column for column in self.free if column not in columns]

    def ask(self, cause: str, *answers: Answer) -> None:
        """Stop with a question; once the times and the status are named, only warn."""
        if not self.is_final:
            raise Question(cause, answers)
        self.log.doubts.append(Question(cause, answers))

    def settle(
        self, flag: str, what: str, sure: Sequence[Column], rivals: Sequence[Column] = ()
    ) -> Column | None:
        """Give a role to the one column that is surely meant, if it has no rival; else ask."""
        if flag in self.options.given:
            return self.given.get(flag)
        if len(sure) == 1 and not rivals:
            self.take(*sure)
            return sure[0]
        if candidates := [*sure, *rivals]:
            answers = [{flag: column.handle} for column in candidates]
            self.ask(may_hold(candidates, what), *answers, *([] if sure else [{flag: NONE}]))
        return None

    def at_edge(self, *edges: Edge) -> list[Column]:
        """Return the free numeric columns that are named for one of these ends and nothing else."""
        named = (column for edge in edges for column in self.free if column.edge == edge)
        return [column for column in named if not column.other_words and column.has_numbers]

    def unexplained(self) -> list[Column]:
        """Return the free columns that are neither labels nor known covariates."""
        return [column for column in self.free if not (column.is_label or column.is_covariate)]

    def is_alone(self, column: Column) -> bool:
        """Tell whether every other free column is a label or a known covariate."""
        return all(other is column or other.is_label or other.is_covariate for other in self.free)

    def has_individuals(self, *besides: str) -> bool:
        """Tell whether some column describes a single unit, as an identifier or an age does."""
        others = (column for column in self.free if column.words.isdisjoint(besides))
        return any(column.is_individual and not column.edge for column in others)

    def _named(self, columns: list[Column], flag: str, value: str) -> Column:
        found = (
            [column for column in columns if column.name == value]
            or [column for column in columns if column.name.casefold() == value.casefold()]
            or [column for column in columns if str(column.position + 1) == value]
        )
        if len(found) > 1:
            positions = ({flag: str(column.position + 1)} for column in found)
            raise Question(f"Several columns are named {value!r}.", positions)
        if not found:
            listing = ", ".join(column.label for column in self.columns[:50])
            raise ValueError(f"--{flag} {value!r} matches no column. The columns are {listing}.")
        self.take(*found)
        return found[0]


def may_hold(columns: Sequence[Column], what: str) -> str:
    """Word the cause of a question about a role."""
    return f"Column {' or '.join(column.label for column in columns[:12])} may hold {what}."
