"""How a formula or a claim is declared, and how it becomes a finding."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..findings import Finding, Slip
from .cases import POINTS, Case

TOLERANCE = 1e-6
Form = Callable[[Case], Any]  # a number, or an array of them


@dataclass(frozen=True)
class Check:
    finding: Finding
    evidence: str
    erratum: str  # its key in errata.toml


@dataclass(frozen=True)
class Misprint:
    """The corrected form, as `form(case, slip)`. With `slip` true it makes the named mistake."""

    erratum: str
    slip: str
    form: Callable[[Case, bool], Any]


@dataclass(frozen=True)
class Oversight:
    """What would make a false claim true: another test, other cases, or both."""

    erratum: str
    slip: str
    holds: Form | None = None
    cases: Sequence[Case] | None = None


def sign(slip: bool) -> int:
    """The factor that reverses a sign when a slip is made."""
    return -1 if slip else 1


def _apart(first: Any, second: Any) -> Any:
    return ~(np.abs(np.ravel(first) - np.ravel(second)) <= TOLERANCE)


def _where(c: Case, setting: str = "") -> str:
    if np.ndim(c.x):
        return f"{c} and a sample of {c.n} lifetimes from {c.x[0]:.2g} to {c.x[-1]:.2g}"
    return f"{c} and {setting or f'x = {c.x:g}'}"


@dataclass(frozen=True)
class Source:
    """A place in the paper, and the cases at which its statements are checked by default."""

    name: str
    cases: Sequence[Case] = tuple(POINTS)
    setting: str = ""  # the other arguments, where x is not one

    def on(self, cases: Sequence[Case]) -> "Source":
        return Source(self.name, cases, self.setting)

    def formula(
        self, item: str, printed: Form, *right: Form, fix: Misprint | None = None, note: str = ""
    ) -> Check:
        """Compare a printed form with its numerical value, then with the library's, if given.

        The first comparison that fails is reported, or else the very first.
        """
        rows = [(c, np.ravel(printed(c)), np.ravel(f(c))) for f in right for c in self.cases]
        c, published, value = next((row for row in rows if _apart(*row[1:]).any()), rows[0])
        i = np.argmax(_apart(published, value))
        slips: tuple[Slip, ...] = ()
        if fix and not any(
            _apart(fix.form(at, False), true).any() or _apart(fix.form(at, True), wrong).any()
            for at, wrong, true in rows
        ):
            slips = (Slip(fix.slip, float(np.ravel(fix.form(c, True))[i])),)
        values = float(published[i]), float(value[i])
        where = _where(c, self.setting)
        evidence = "For {}, the printed form gives {:.4g} and the correct value is {:.4g}. {}"
        evidence = evidence.format(where, *values, note).strip()
        count = f"{len(self.cases)} points" if len(self.cases) > 1 else "one point"
        note = f"Checked at {count}; shown for {where}. {note}".strip()
        finding = Finding(self.name, item, *values, TOLERANCE, note, slips)
        return Check(finding, evidence, fix.erratum if fix else "")

    def claim(
        self,
        item: str,
        holds: Form,
        show: Callable[[Case], str] | None = None,
        fix: Oversight | None = None,
        note: str = "",
    ) -> Check:
        """Count the cases in which a statement fails. `show` says what happens in the first."""
        failed = [c for c in self.cases if not np.all(holds(c))]
        evidence = f"It holds in all {len(self.cases)} cases."
        if failed:
            first = failed[0]
            example = _where(first) if np.ndim(first.x) else str(first)
            evidence = f"It fails in {len(failed)} of {len(self.cases)} cases, such as {example}"
            evidence += f", where {show(first)}." if show else "."
        left = None
        if fix and (cases := self.cases if fix.cases is None else fix.cases):
            left = sum(not np.all((fix.holds or holds)(c)) for c in cases)
        return self._counted(item, len(failed), left, evidence, fix, note)

    def example(self, item: str, holds: Form, fix: Oversight | None = None) -> Check:
        """Look for one case in which a statement holds. Finding none counts as one failure."""
        found = next(filter(holds, self.cases), None)
        evidence = f"We tried {len(self.cases)} distributions, and none shows that {item}."
        left = None
        if found:
            evidence = f"An example is {found}."
        elif fix and (near := next(filter(fix.holds or holds, fix.cases or self.cases), None)):
            left, evidence = 0, f"{evidence} If {fix.slip}, then {near} is an example."
        return self._counted(item, int(not found), left, evidence, fix)

    def _counted(
        self,
        item: str,
        failures: int,
        left: int | None,
        evidence: str,
        fix: Oversight | None,
        note: str = "",
    ) -> Check:
        slips = (Slip(fix.slip, left),) if fix and left is not None else ()
        finding = Finding(self.name, item, 0, failures, 0, f"{evidence} {note}".strip(), slips)
        return Check(finding, evidence, fix.erratum if fix else "")
