"""Ask the user what a file means, with a whole command for each reading that works."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from .options import NONE

Answer = dict[str, str]  # Options by their names in Python.

MOST_READINGS = 12
ANY_DATE = "YYYY-MM-DD"  # Only the user knows it, so an answer that holds it is not tried.
_MEANINGS = {
    "sheet": "the data are on sheet {}",
    "decimal": "the decimal mark is {}",
    "time": "the times are in column {}",
    "time all": "every value is a lifetime",
    "start": "each unit started on the date in column {}",
    "end": "ended on that in column {}",
    "as_of": "those with no end were running as of {}",
    "date_order": "the order of day, month and year is {}",
    "upper": "each lifetime lies between the time and column {}",
    "entry": "each unit was observed from the age in column {}",
    "event": "the status is in column {}",
    "event none": "no column is a status",
    "event_value": "{} marks an event",
    "left_value": "{} marks a unit that had failed before its time",
    "inspected once": "each unit was inspected once, and had or had not failed by then",
    "inspected none": "each failure happened at its time",
    "count": "column {} counts the units in each row",
    "censored": "column {} holds the censored units",
}


class ReadingWarning(UserWarning):
    """A column that the options do not name might be meant otherwise than it was read."""


class Question(ValueError):
    """Something that the file leaves open, and the options that could settle it."""

    def __init__(self, cause: str, answers: Iterable[Answer] = ()) -> None:
        super().__init__(cause)
        self.answers = list(islice(answers, 2 * MOST_READINGS))

    def as_warning(self) -> str:
        choices = ", or ".join(map(spelt, self.answers[:4]))
        return f"{self} It was not used. To settle this, give {choices}." if choices else str(self)


@dataclass
class Log:
    """What one attempt to read a file has to tell."""

    notes: list[str] = field(default_factory=list)
    doubts: list[Question] = field(default_factory=list)  # Questions that do not stop it.
    columns: list[tuple[str, list[str]]] = field(default_factory=list)  # Labels and first cells.


def spelt(answer: Answer) -> str:
    """Write options so that they can be pasted into a shell."""
    options = []
    for name, value in answer.items():
        quoted = shlex.quote(value)
        if quoted == value and not (value.isdecimal() or value in (NONE, "all")):
            quoted = f"'{value}'"
        options.append(f"--{name.replace('_', '-')}{'=' if value[:1] == '-' else ' '}{quoted}")
    return " ".join(options)


class Trials:
    """Tries answers on the file, so that only those which lead to lifetimes are offered."""

    def __init__(self, attempt: Callable[[Answer], str], most: int) -> None:
        self.attempt, self.most = attempt, most
        self.tried: list[Answer] = []
        self.faults: list[str] = []

    def readings(self, question: Question) -> Iterator[tuple[Answer, str]]:
        """Yield complete answers and their results; one with too many sequels stays partial."""
        share = max(4, MOST_READINGS // max(len(question.answers), 1))
        for answer in question.answers:
            found = list(islice(self._follow(answer), share + 1))
            yield from found if len(found) <= share else [(answer, "more must be settled")]

    def _follow(self, answer: Answer) -> Iterator[tuple[Answer, str]]:
        if answer in self.tried:
            return
        self.tried.append(answer)
        may_try = len(self.tried) <= self.most and ANY_DATE not in answer.values()
        try:
            result = self.attempt(answer) if may_try else ""
        except ValueError as error:
            if not (sequels := getattr(error, "answers", [])):
                self.faults.append(f"If {_meaning(answer)}, this needs correcting first. {error}")
            for sequel in sequels:
                yield from self._follow(answer | sequel)
        else:
            yield answer, result


def put(question: Question, log: Log, trials: Trials, command: str, given: Answer) -> str:
    """Word a question in full. `command` is the user's, without the `given` options."""
    readings = list(islice(trials.readings(question), MOST_READINGS))
    flags = dict.fromkeys(f"--{next(iter(answer)).replace('_', '-')}" for answer, _ in readings)
    lines = [f"{question} Settle it with {' or '.join(flags)}." if flags else str(question)]
    if log.columns:
        width = max(len(label) for label, _ in log.columns)
        lines += ["", "The columns and their first values:"]
        for label, cells in log.columns:
            shown = (repr(cell[:20])[1:-1] or "(empty)" for cell in cells)
            lines.append(f"  {label:{width}}  {', '.join(shown)}")
    for answer, result in readings:
        lines += ["", f"If {_meaning(answer)} ({result}):" if result else f"If {_meaning(answer)}:"]
        lines.append(f"  {command} {spelt(given | answer)}")
    # Beside the readings that work, a fault's own advice would pass for one more of them.
    for fault in trials.faults[:3]:
        lines += ["", ". ".join(fault.split(". ")[:2]).rstrip(".") + "." if readings else fault]
    return "\n".join([*lines, "", "In Python, each option is an argument of read_lifetimes."])


def _meaning(answer: Answer) -> str:
    general = {name: _MEANINGS.get(name, "").format(repr(value)) for name, value in answer.items()}
    said = (_MEANINGS.get(f"{n} {v}", "" if v == NONE else general[n]) for n, v in answer.items())
    return ", and ".join(filter(None, said)) or "it has no such role"
