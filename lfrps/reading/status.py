"""Turn a status column into the kind of each row."""

import re
from collections.abc import Iterable
from enum import IntEnum, auto

import numpy as np
from numpy.typing import NDArray

from .names import EITHER, Name, Tally, yes_means_event
from .numbers import MISSING, Lines
from .options import NONE, Options
from .questions import Question
from .words import vocabulary, words


class Kind(IntEnum):
    """What a status says about a lifetime."""

    UNSTATED = auto()
    EVENT = auto()
    RIGHT = auto()
    LEFT = auto()
    INTERVAL = auto()


_YES = vocabulary("1 yes y true t ja j wahr oui vrai si sí verdadero")
_NO = vocabulary("0 no n false f nein falsch non faux falso")
_EVENT = vocabulary(
    "dead died death deceased failed failure failures fail f event e observed uncensored exact "
    "complete broken fractured tot verstorben ausgefallen ausfall defekt ereignis exakt mort "
    "deces decede defaillance defaillant panne evenement muerto muerte fallecido fallo falla "
    "fallado evento exacto"
)
_LIVING = vocabulary(
    "alive living survived survivor surviving active stayed lebend lebt vivant vivo"
)
_CENSORED = _LIVING | vocabulary(
    "censored censor cens censoring c suspended suspension suspensions susp suspend s running "
    "ongoing working operating operational service intact ok good pass passed unfailed runout "
    "withdrawn removed lost right r rc zensiert intakt lauft betrieb durchlaufer rechts "
    "rechtszensiert censure suspendu marche droite censurado censura suspendido funcionando "
    "derecha"
)
_LEFT = vocabulary("left l lc leftcensored links linkszensiert gauche izquierda")
_INTERVAL = vocabulary(
    "interval i ic intervalcensored intervall intervallzensiert intervalle intervalo"
)
_NEGATION = vocabulary("no not non never kein keine nicht pas sans sin")
_FILLER = vocabulary("still did yet in at to follow up test of noch en a la par por de")
_UNFINISHED = re.compile(r"run.?out|end of (test|study)|test (end|ended|stopped)")
UNFAILED = re.compile(  # In a remark, such as "removed unfailed at overhaul".
    r"\b(censor|suspen|unfailed|surviv|still|withdr|scheduled|preventive|in (use|service)"
    r"|(no|not|without) (fail|fault|defect|damage|broke)|(test|study) (end|stop)|end of)"
)
_PERHAPS_LEFT = re.compile(r"-1$|<|.*\b(before|found|already|prior)\b")
_SURV = {"0": Kind.RIGHT, "1": Kind.EVENT, "2": Kind.LEFT, "3": Kind.INTERVAL}
_LEGEND = re.compile(r"(\w+) ?[=:] ?([^\W\d][^,;/=:)\]]*)")
_MEANS = {
    Kind.EVENT: "an event",
    Kind.RIGHT: "censored",
    Kind.LEFT: "left-censored",
    Kind.INTERVAL: "interval-censored",
}


def code(cell: str) -> str:
    """Spell a status one way, so that `Dead` equals `dead` and `1.0` equals `1`."""
    return re.sub(r"(?<=\d)[.,]0*$", "", cell.strip().casefold())


def kind_of(value: str) -> Kind | None:
    """Return what a code such as `F`, `not failed` or `left-censored` says by itself."""
    parts = set(words(value)) - _FILLER
    negated, parts = bool(parts & _NEGATION), parts - _NEGATION
    if _UNFINISHED.fullmatch(value):
        return Kind.RIGHT
    if not parts:
        return None
    if parts <= _EVENT:
        return Kind.RIGHT if negated and "exact" not in parts else Kind.EVENT
    if negated:
        return Kind.EVENT if parts <= {"censored", "zensiert", "censure", "censurado"} else None
    for kind, telling in (Kind.LEFT, _LEFT), (Kind.INTERVAL, _INTERVAL):
        if parts & telling and parts <= telling | _CENSORED - _LIVING | _EVENT:
            return kind
    return Kind.RIGHT if parts <= _CENSORED else None


def is_flag(codes: set[str]) -> bool:
    """Tell whether some codes are all answers such as 0, 1, yes and false."""
    return bool(codes) and codes <= _YES | _NO


def looks_like_status(cells: Iterable[str]) -> bool:
    """Tell whether a column holds nothing but codes that are used for a status."""
    codes = {code(cell) for cell in set(cells) if not MISSING.fullmatch(cell)}
    signs = _YES | _NO | {"2", "-1", "+", "*", "x"}
    sides = codes and codes <= _LEFT | _INTERVAL | {"right", "r", "rechts", "e"}
    return bool(codes) and not sides and all(value in signs or kind_of(value) for value in codes)


class Coding:
    """The codes in a status column, and what each of them means."""

    def __init__(self, name: Name, label: str, cells: list[str], lines: Lines, upper: bool) -> None:
        self.header, self.label, self.cells, self.lines = name, label, cells, lines
        self.has_upper = upper
        self.codes = {cell: code(cell) for cell in dict.fromkeys(cells)}
        self.found = list(dict.fromkeys(self.codes.values()))
        # Under "censoring", beside words such as left and right, "none" is an exact time.
        self.none_is_exact = bool(EITHER & name.words) and any(map(kind_of, self.found))

    def kinds(self, options: Options, notes: list[str]) -> NDArray[np.int8]:
        """Return the kind of each row."""
        # A unit that has not failed has no failure mode.
        for value in [] if self.header.is_mode else filter(MISSING.fullmatch, self.found):
            if value != NONE or not (options.event_value is not None or self.none_is_exact):
                raise ValueError(f"{self._at(value)} is missing. Give every row a code.")
        events = self._chosen("event-value", options.event_value)
        lefts = self._chosen("left-value", options.left_value)
        meaning = self._sided(events, options.left_value is not None)
        meaning |= dict.fromkeys(lefts, Kind.LEFT) | dict.fromkeys(events, Kind.EVENT)
        rest = [value for value in self.found if value not in meaning]
        meaning |= dict.fromkeys(rest, Kind.RIGHT) if events else self._understood(rest)
        codes = {kind: _listed(v for v in self.found if meaning[v] == kind) for kind in _MEANS}
        said = [f"{listed} means {_MEANS[kind]}" for kind, listed in codes.items() if listed]
        notes.append(f"In column {self.label}, {' and '.join(said)}.")
        by_cell = {cell: int(meaning[value]) for cell, value in self.codes.items()}
        return np.array([by_cell[cell] for cell in self.cells], np.int8)

    def _chosen(self, flag: str, given: str | None) -> list[str]:
        """Return the codes that an option lists."""
        if given is None or (flag == "left-value" and given == NONE):
            return []
        values = [code(given)] if code(given) in self.found else [*map(code, given.split(","))]
        for value in values:
            if value not in self.found:
                raise ValueError(
                    f"No row of column {self.label} has the status {value!r}. "
                    f"The column holds {_listed(self.found)}; name one of these with --{flag}."
                )
        return values

    def _sided(self, events: list[str], left_is_settled: bool) -> dict[str, Kind]:
        """Find the codes of left- and interval-censored rows, whichever code marks an event."""
        meaning = {value: kind_of(value) for value in self.found if value not in events}
        if self.has_upper and "3" in meaning and set(self.found) <= _SURV.keys():
            meaning |= {value: _SURV[value] for value in meaning}
        sided = (Kind.INTERVAL,) if left_is_settled else (Kind.LEFT, Kind.INTERVAL)
        # Beside "alive", a unit may have left the study; beside D, L may be living.
        unsure = any(v in _LIVING or (len(v) == 1 and not kind_of(v)) for v in self.found)
        doubtful = [value for value in meaning if unsure and value in ("left", "l")]
        if events:
            doubtful += filter(_PERHAPS_LEFT.match, meaning)
        # Of two codes, one is the event and the other its opposite.
        if doubtful and not left_is_settled and len(self.found) > 2:
            answers = {"left_value": doubtful[0]}, {"left_value": NONE}
            raise Question(f"{self._at(doubtful[0])} may mean left-censored.", answers)
        sure = {value: kind for value, kind in meaning.items() if value not in doubtful}
        return {value: kind for value, kind in sure.items() if kind and kind in sided}

    def _understood(self, values: list[str]) -> dict[str, Kind]:
        """Read the codes as answers to the column's name, or as words that speak for themselves."""
        meaning = {v: None if kind_of(v) == Kind.LEFT else kind_of(v) for v in values}
        if any(value in _YES | _NO - {"f"} for value in values):
            unknown = [value for value in values if value not in _YES | _NO | {"right", "r"}]
            if not unknown:
                yes, no = self._yes_and_no(values[0])
                return {v: yes if v in _YES else no if v in _NO else Kind.RIGHT for v in values}
        else:
            if NONE in meaning and self.none_is_exact:
                meaning[NONE] = Kind.EVENT
            if self.header.is_mode and Kind.RIGHT in meaning.values():
                modes = [value for value in values if not MISSING.fullmatch(value)]
                meaning |= {value: meaning[value] or Kind.EVENT for value in modes}
            unknown = [value for value in values if not meaning[value]]
            if not unknown and self._is_doubtful(meaning):
                unknown = values
        if unknown:
            raise self._question(unknown[0], "is not a known coding such as 0/1")
        return {value: kind for value, kind in meaning.items() if kind}

    def _yes_and_no(self, example: str) -> tuple[Kind, Kind]:
        """Return what yes and no mean, by a legend such as `(1 = alive)` or by the name."""
        for kind, word in (Kind.LEFT, "left"), (Kind.INTERVAL, "interval"):
            if word in self.header.words and self.header.words & {"censored", *EITHER}:
                return kind, Kind.EVENT
        verdicts: set[bool | None] = set()
        for key, text in _LEGEND.findall(self.header.name[:200]):
            answer, said = code(key), kind_of(code(text))
            known = answer in _YES | _NO and said in (Kind.EVENT, Kind.RIGHT)
            verdicts.add((answer in _YES) == (said == Kind.EVENT) if known else None)
        verdicts = verdicts or {yes_means_event(self.header.name)}
        if verdicts not in ({True}, {False}):
            raise self._question(example, "could mean an event or a censored time")
        return (Kind.EVENT, Kind.RIGHT) if verdicts == {True} else (Kind.RIGHT, Kind.EVENT)

    def _is_doubtful(self, meaning: dict[str, Kind | None]) -> bool:
        """Tell whether known codes may have another sense: F for false, R for repaired."""
        if self.found == ["f"]:
            return not self.has_upper and "s" not in self.header.words
        censored = [value for value, kind in meaning.items() if kind == Kind.RIGHT]
        if len(meaning) < len(self.found) or len(censored) < 2:
            return False
        return len(censored) == len(meaning) or "r" in censored

    def _at(self, value: str) -> str:
        cell = next(cell for cell, spelt in self.codes.items() if spelt == value)
        line = self.lines[self.cells.index(cell)]
        return f"Line {line}: the status {cell[:60]!r} in column {self.label}"

    def _question(self, value: str, fault: str) -> Question:
        cause = f"{self._at(value)} {fault}. The column holds {_listed(self.found)}."
        answers = [{"event_value": choice} for choice in event_choices(self.found)]
        if len(self.found) > 2:
            cause += " Commas join several codes, and --left-value names one for left censoring."
        if all(map(str.isdecimal, self.found)) and not is_flag(set(self.found)):
            if self.header.tally == Tally.FAILED:
                answers.insert(0, {"count": self.header.name})
            elif self.header.tally == Tally.CENSORED:
                cause += " If it counts censored units, add a column that counts the failures."
        return Question(cause, answers)


def event_choices(codes: Iterable[str]) -> list[str]:
    """Return the codes, alone or joined by commas, that could mark an event."""
    present = [value for value in sorted(codes) if not MISSING.fullmatch(value)]
    choices = [v for v in present if kind_of(v) != Kind.RIGHT and not UNFAILED.search(v)]
    if len(choices) == 0 or len(present) == 2:
        choices = present
    modes = [value for value in choices if kind_of(value) in (None, Kind.EVENT) and value != "0"]
    if 1 < len(modes) <= 20 and (len(modes) < len(set(codes)) or len(modes) > 2):
        return [",".join(modes), *choices]
    return choices


def _listed(codes: Iterable[str]) -> str:
    ordered = sorted(codes)
    shown = (value[:30] or "an empty cell" for value in ordered[:10])
    return ", ".join(shown) + (", ..." if len(ordered) > 10 else "")
