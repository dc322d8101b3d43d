"""One comparison with the paper, and the rules that give its verdict, evidence and size."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import pandas as pd

VERDICTS = REPRODUCED, EXPLAINED, DIFFERS = ("reproduced", "explained", "differs")
FIRM, WEAK = "firm", "weak"
INCONCLUSIVE, CONJECTURED = "inconclusive", "conjectured"  # a weak agreement; a weak explanation
STANDINGS = REPRODUCED, INCONCLUSIVE, EXPLAINED, CONJECTURED, DIFFERS
SIZES = LAST_DIGIT, MATERIAL, DECISIVE = ("last digit", "material", "changes a conclusion")
COLUMNS = ["source", "item", "published", "recomputed", "tolerance", "verdict", "note"]
COLUMNS += ["evidence", "size", "repeats"]
NEAR_MISS = 4 / 3  # a simulated miss within so many tolerances may be chance
WRONG = "wrong"  # every standing but the first two, whatever is known of the cause
# The book's word and mark for each standing. `differs` alone would hide that all three are wrong.
WORDS = dict(zip(STANDINGS, (*STANDINGS[:-1], "unexplained"), strict=True))
MARKS = dict(zip(STANDINGS, "✓≈△◇✗", strict=True))


def rounding(text: str) -> float:
    """Half a unit of the last printed digit."""
    return 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)


@dataclass(frozen=True)
class Slip:
    """A named mistake, and the value that code making it gives."""

    name: str
    value: float
    tolerance: float | None = None  # by default, that of the finding
    keys: tuple[str, ...] = ()  # its entries in slips.toml
    confirmed: bool = True  # False if it was found by trying, and no fresh case bears it out
    noise: float = 0.0  # the Monte Carlo error of `value`
    erratic: bool = False  # so noisy that it could match anything, and so explains nothing


@dataclass(frozen=True)
class Finding:
    """A published value beside its recomputation.

    A claim is a number too: the count of counterexamples, published as 0.
    """

    source: str
    item: str
    published: float
    recomputed: float
    tolerance: float
    note: str = ""
    slips: tuple[Slip, ...] = ()  # tried in order, if the two values differ
    noise: float = 0.0  # the Monte Carlo error of `recomputed`; 0 if no seed is involved
    text: str = ""  # the published value as it is printed, for a cell of a table
    repeats: str = ""  # the item from which this one follows; it is then not counted again
    stakes: str = ""  # the size of a difference here, where the numbers alone cannot tell
    loose: bool = False  # an agreement would rest on our reading of the paper's words

    def _allowed(self, slip: Slip | None) -> float:
        return self.tolerance if slip is None or slip.tolerance is None else slip.tolerance

    def matches(self, slip: Slip | None = None) -> bool:
        """Whether the slip's value, or else the recomputed one, is the published value."""
        value = slip.value if slip else self.recomputed
        gap = 0.0 if value == self.published else abs(value - self.published)
        return gap <= self._allowed(slip) * (1 + 1e-9) and not (slip and slip.erratic)

    @cached_property
    def cause(self) -> Slip | None:
        """The first slip that gives the published value, if that is not reproduced."""
        return None if self.matches() else next(filter(self.matches, self.slips), None)

    @property
    def verdict(self) -> str:
        return REPRODUCED if self.matches() else EXPLAINED if self.cause else DIFFERS

    @property
    def evidence(self) -> str:
        if self.verdict == DIFFERS:
            gap = abs(self.recomputed - self.published)
            return WEAK if self.noise and gap <= NEAR_MISS * self.tolerance else FIRM
        if self._wrong_values_pass():
            return WEAK
        if self.cause:
            return FIRM if self.cause.confirmed and self._closes_the_gap(self.cause) else WEAK
        return WEAK if self.loose else FIRM

    def _wrong_values_pass(self) -> bool:
        """Whether a cell has one significant digit, or is allowed over half its printed value."""
        if not (self.text and self.tolerance):
            return False
        size = abs(self.published)
        one_digit = min(rounding(self.text), self.tolerance) > size / 20 * (1 + 1e-9)
        return one_digit or self._allowed(self.cause) > size / 2

    def _closes_the_gap(self, slip: Slip) -> bool:
        """A simulated slip must halve the difference. A smaller move can cross a limit by luck."""
        before, after = abs(self.recomputed - self.published), abs(slip.value - self.published)
        return not self.noise or after <= before / 2

    @property
    def standing(self) -> str:
        """The verdict as readers see it."""
        weaker = {REPRODUCED: INCONCLUSIVE, EXPLAINED: CONJECTURED} if self.evidence == WEAK else {}
        return weaker.get(self.verdict, self.verdict)

    @property
    def size(self) -> str:
        """How much a difference matters; empty if there is none."""
        if self.verdict == REPRODUCED:
            return ""
        gap, scale = abs(self.recomputed - self.published), abs(self.published)
        one_unit = self.text and gap <= min(3 * rounding(self.text), scale / 10)
        return self.stakes or (LAST_DIGIT if one_unit or gap <= scale / 100 else MATERIAL)


def to_frame(findings: Iterable[Finding]) -> pd.DataFrame:
    """The columns of audit.csv, then ``standing`` and what the record also keeps."""
    rows = []
    for f in findings:
        cause = f"Slip: {f.cause.name} (gives {f.cause.value:.5g})." if f.cause else ""
        rows.append(
            {name: getattr(f, name) for name in (*COLUMNS, "standing", "noise")}
            | {
                "published": f.text or f"{f.published:.10g}",
                "note": " ".join(filter(None, [f.note, cause])),
                "slips": " ".join(f"{slip.value:.10g}" for slip in f.slips),
                "slip_noise": max((slip.noise for slip in f.slips), default=0.0),
            }
        )
    return pd.DataFrame(rows)
