"""What a column's name says about its content."""

import re
import unicodedata


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TIME = _vocabulary(
    "time times lifetime lifetimes life lifespan duration durations futime survtime stime ttf tte "
    "zeit dauer lebensdauer temps duree tiempo duracion tempo tijd"
)
_UNITS = _vocabulary(
    "seconds minutes hours hrs days weeks months years cycles miles km "
    "stunden tage wochen monate jahre heures jours mois horas dias meses"
)
_NOT_TIME = _vocabulary("age start entry begin date birth stamp per")
_EVENT = _vocabulary(
    "event events status fustat delta observed uncensored dead death died fail failed failure "
    "outcome ereignis ausfall evenement statut evento estado"
)
_CENSORED = _vocabulary("censored cnsr suspended suspension alive survived zensiert censurado")
# Published data sets use these names with 1 for an event about as often as with 1 for censored.
_EITHER = _vocabulary("cens censor censoring censorship censure zensur")
_FILLER = _vocabulary("is was has right flag indicator ind code vital")
_NEGATION = _vocabulary("no not non un 0 1")
NOTES = _vocabulary(
    "note notes readme read me info information about metadata legend description comments "
    "remarks cover notizen hinweise anmerkungen remarques notas"
)
COUNTS = _vocabulary("count counts freq frequency qty quantity anzahl")
COVARIATES = _vocabulary("id sex gender group arm treatment trt batch lot")


def words(name: str) -> set[str]:
    """Split a name into lower-case words without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return set(re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", bare).lower()))


def time_score(name: str) -> int:
    """Rate a name as that of the lifetimes: 2 if it says just that, 1 if it hints at it."""
    parts = words(name)
    if parts & _NOT_TIME or not (parts & (_TIME | _UNITS) or parts == {"t"}):
        return 0
    return 2 if parts <= _TIME | _UNITS else 1


def mentions_status(name: str) -> bool:
    """Tell whether a name has a word for events or censoring in it, and none for time."""
    return bool(words(name) & (_EVENT | _CENSORED | _EITHER)) and not time_score(name)


def is_status(name: str) -> bool:
    """Tell whether a name means the status of the lifetime, unlike `marital_status`."""
    parts = words(re.sub(r"\(.*", "", name))
    return mentions_status(name) and parts <= _EVENT | _CENSORED | _EITHER | _FILLER


def yes_means_event(name: str) -> bool | None:
    """Tell whether 1 or yes under this name is an event; None if the name leaves it open."""
    parts = words(name)
    if parts & (_EITHER | _NEGATION) or (parts & _CENSORED and parts & _EVENT):
        return None
    return not parts & _CENSORED
