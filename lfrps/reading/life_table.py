"""Count the censored units in each row of a life table."""

import numpy as np

from .names import Tally
from .numbers import Floats, Numbers, refuse
from .options import NONE, Options
from .questions import Question
from .roles import Cells, Roles


def censored_counts(
    roles: Roles, cells: Cells, numbers: Numbers, failed: Floats, options: Options, notes: list[str]
) -> Floats:
    """Add to the counted units those that only the numbers at risk reveal."""
    counted = np.zeros_like(failed)
    for column in roles.censored:
        counted += numbers.counts(cells[column], may_be_empty=True)
    if not (at_risk := roles.at_risk):
        return counted
    standing = numbers.amounts(cells[at_risk])
    if options.inspected == "once" and not roles.censored:
        sound = standing if at_risk.tally == Tally.ALIVE else standing - failed
        cause = "the number inspected must be a whole number that covers the failures"
        refuse(~(sound >= 0) | (sound % 1 != 0), numbers.lines, cause)
        return sound
    uncounted = _uncounted(standing, failed + counted, at_risk.tally, bool(roles.censored))
    if uncounted is not None:
        more = f"By column {at_risk.label}, {uncounted.sum():.0f} more unit(s) did not fail"
        more += "; each is censored at the last time at which it was at risk."
        agrees = f"Column {at_risk.label} agrees with the counts, and adds no units."
        notes.append(more if uncounted.any() else agrees)
        return counted + uncounted
    if not roles.censored:
        own = [{"censored": at_risk.handle}] if at_risk.tally == Tally.ALIVE else []
        cause = f"Column {at_risk.label} does not run down with the failures."
        raise Question(cause, [*own, {"inspected": "once"}, {"censored": NONE}])
    if at_risk.tally == Tally.AT_RISK and not options.entry:
        cause = "the number at risk rises, so units entered late or several tables are stacked"
        advice = "Write one row for each age at entry, or give --entry none to go by the counts"
        refuse(np.diff(standing) > 0, numbers.lines[1:], f"{cause}. {advice}")
    notes.append(f"Column {at_risk.label} does not run down with the counts, and was ignored.")
    return counted


def _uncounted(
    standing: Floats, gone: Floats, kind: Tally | None, has_censored: bool
) -> Floats | None:
    """Return the units that leave each row uncounted; None if the numbers do not add up."""
    complete = has_censored or kind in (Tally.ALIVE, Tally.TESTED)
    may_leave_early = kind == Tally.AT_RISK or not complete
    # Survivors may be counted after a row's failures; any other number is counted before them.
    for before in [standing + gone, standing] if kind == Tally.ALIVE else [standing]:
        uncounted = before - gone - np.append(before[1:], 0)
        whole = ((uncounted >= 0) & (uncounted % 1 == 0)).all()
        if whole and (may_leave_early or not uncounted[:-1].any()):
            return uncounted
    return None
