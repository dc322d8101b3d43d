"""What a column's name says about its content. The roles weigh this against the content."""

import re
from enum import Enum, IntEnum, auto

from .units import UNITS, unit_in_name
from .words import vocabulary, words

_LINKS = vocabulary("of the at in on for a de du des d en der bis zum zur hasta al")

# Times

_TIME = vocabulary(
    "time times lifetime lifetimes life lifespan duration durations futime survtime stime ttf tte "
    "zeit dauer lebensdauer temps duree tiempo duracion tempo tijd"
)
_USUAL_UNITS = vocabulary(
    "seconds minutes hours hrs days weeks months years cycles miles km "
    "betriebsstunden stunden tage wochen monate jahre heures jours mois horas dias meses"
)
_CYCLES = vocabulary("kilocycles kcycles megacycles revolutions zyklen lastwechsel ciclos")
_OTHER_UNITS = _CYCLES | vocabulary("mileage kilometres kilometers semaines semanas annees anos")
_PERHAPS_TIME = vocabulary(
    "hour day week month cycle stunde tag woche monat heure jour semaine hora dia semana mes "
    "tenure runtime odometer"
)
_SYMBOLS = vocabulary(
    "os pfs dfs rfs rfstime ostime pfstime dfstime failtime eventtime followup "
    "laufzeit ausfallzeit ausfallzeiten betriebszeit standzeit uberlebenszeit"
)
_OF_A_LIFE = vocabulary(
    "survival surv overall os follow up followup fu to until till or f s operating "
    "vie vida survie supervivencia t"
)
_IN_USE = re.compile(r"service(?=.?life)|(?<![a-z])(in|on|of).?(service|use|operation|study)", re.I)
_OF_NO_LIFE = vocabulary(
    "warranty guarantee garantie garantia gewahrleistung rated nominal planned scheduled target "
    "design expected predicted"
)
_NOT_TIME = vocabulary("start entry begin date birth stamp per")
AGE = vocabulary("age alter edad")

# Statuses

FAILED = vocabulary("dead death died fail failed failure event ereignis ausfall evenement evento")
FAILURES = vocabulary(
    "events deaths fails failures ausfalle ereignisse tote deces evenements defaillances pannes "
    "eventos fallos fallas muertes"
)
_STATUS = vocabulary("status fustat delta observed uncensored outcome statut estado stato")
_ALSO_FAILED = vocabulary(
    "broken cracked deceased ausgefallen defekt verstorben tot defaillance panne decede fallo "
    "falla fallecido muerte"
)
_CENSORED = vocabulary("censored cnsr suspended suspension zensiert censurado")
WITHDRAWALS = vocabulary(
    "suspensions censorings withdrawals removals losses runouts dropouts zensierte zensierungen "
    "censures censurados suspensiones retirados"
)
_ALSO_CENSORED = vocabulary(
    "susp withdrawn withdrew removed retired lost runout dropout unfailed durchlaufer suspendu "
    "suspendus suspendido"
)
_ALIVE = vocabulary("alive survived")
_ALSO_ALIVE = vocabulary(
    "survivor survivors surviving survive living running working operational intact ok active "
    "passed lebend uberlebt uberlebende vivant vivants survivant survivants vivo vivos"
)
# Published data sets use these names with 1 for an event about as often as with 1 for censored.
EITHER = vocabulary("cens censor censoring censorship censure zensur")
_EVENT = FAILED | FAILURES | _STATUS | _ALSO_FAILED
_GONE = _CENSORED | WITHDRAWALS | _ALSO_CENSORED
_NO_EVENT = _GONE | _ALIVE | _ALSO_ALIVE
_USUAL_STATUS = FAILED | {"events"} | _STATUS | _CENSORED | _ALIVE | EITHER
_FILLER = vocabulary("is was has right flag indicator ind code vital")
_MORE_FILLER = vocabulary("still type left interval or f s end test")
_NEGATION = vocabulary("no not non un free without nicht kein sans sin 0 1")
_IN_SERVICE = re.compile(r"(?<![a-z])in[ _.-]?(service|use|operation|betrieb)", re.IGNORECASE)
_ANSWER_LIST = re.compile(r"[(\[]\s*\w+\s*(/|,| or )\s*\w+\s*[)\]]")
STATE = vocabulary(
    "state result condition disposition fate zustand ergebnis etat resultat resultado"
)
_NO_SUBJECT = _TIME.union(UNITS, _LINKS, _STATUS, _FILLER, _NO_EVENT, EITHER, _OF_A_LIFE)
_NO_SUBJECT = _NO_SUBJECT - {"os", "survival"} | {"event", "events", "ereignis", "e"}
_ENDED = {word[:4] for word in FAILED | FAILURES | _ALSO_FAILED} | {"surv", "os", "life"}
_MODE = vocabulary(
    "mode modes cause reason mechanism defect fault ausfallart ursache grund causa modo motivo"
)

# Counts

_COUNT = vocabulary(
    "n count counts freq frequency frequencies qty quantity multiplicity anzahl anz haufigkeit "
    "menge stuck stuckzahl nombre effectif effectifs frequence quantite cantidad frecuencia aantal "
    "cnt nobs pcs occurrences quantidade quantita frequenza frequencia antal liczba количество "
    "数量 個数 个数"
)
_PERHAPS_COUNT = vocabulary(
    "number num no nr nb numero weight weights wt wts w wgt gewicht poids peso total repeats "
    "replicates reps amount many fweight"
)
_COUNTED = vocabulary(
    "units items parts pieces specimens samples devices cases patients subjects obs observations "
    "einheiten teile unites unidades"
)
_OF_A_ROW = vocabulary("state row case unit item interval period during this new group how")
_GROUP = vocabulary("group sample batch lot subset")
_OF_A_LOSS = vocabulary("right to follow up")
_JOINED = re.compile(r"^n(?:um)?(fail|event|death|dead|died|cens|lost|susp)", re.IGNORECASE)
_AT_RISK = vocabulary("risk atrisk nrisk entering exposed lx risiko risque riesgo")
_TESTED = vocabulary("inspected tested test total start beginning")

# Other columns

# Beside a named time and status, only these take a role without a warning. files.md lists them.
DOCUMENTED = vocabulary(
    "n count counts freq frequency qty quantity entry start tstart lower upper left right time2 "
    "left_censored"
)
IDENTIFIER = vocabulary("id serial serials sn seriennummer seriennr serie identifier vin barcode")
_NUMBERING = vocabulary("no nr number num nummer numero code tag ref")
_LABEL = vocabulary(
    "index row obs part unit item sample specimen patient subject asset device machine "
    "component equipment customer account vehicle"
)
COVARIATES = vocabulary("id sex gender male female group arm treatment treated trt batch lot")
MEASURES = AGE | vocabulary(
    "size height bmi dose stage grade score rating nodes node tumors tumours children visits cell "
    "cells wbc platelet prior priors karno karnofsky ecog education income price cost loss level "
    "class category site centre center temp temperature temperatur voltage volt volts kv stress "
    "load pressure speed humidity length width diameter thickness year"
)
_INDIVIDUAL = IDENTIFIER | vocabulary("patient subject pid name age sex gender size height bmi")
UNIT = vocabulary("unit units uom measure scale einheit zeiteinheit unite unidad")
NOTES = vocabulary(
    "note notes readme read me info information about metadata legend description comments "
    "remarks cover notizen hinweise anmerkungen remarques notas"
)


class Timely(IntEnum):
    """How surely a name is that of the lifetimes."""

    NO = 0
    PERHAPS = auto()  # week, tenure
    HINT = auto()  # t, days_in_ward
    QUALIFIED = auto()  # survival_days
    PLAIN = auto()  # time, days


def timely(name: str) -> Timely:
    """Rate a name as that of the lifetimes."""
    parts = set(words(_IN_USE.sub(" operating ", name)))
    if parts & (_NOT_TIME | _OF_NO_LIFE):
        return Timely.NO
    if parts & AGE:
        about_the_end = parts & (FAILED | {"exit"}) and parts <= _SPAN_FILLER | FAILED | {"exit"}
        return Timely.PERHAPS if about_the_end else Timely.NO
    if parts and parts <= _TIME | _USUAL_UNITS:
        return Timely.PLAIN
    if parts & (_TIME | _USUAL_UNITS | _OTHER_UNITS):
        rest = parts - _TIME - UNITS.keys() - _LINKS
        known = rest <= _OF_A_LIFE | _EVENT and not parts <= _OTHER_UNITS
        return Timely.QUALIFIED if known else Timely.HINT
    if parts == {"t"}:
        return Timely.HINT
    with_unit = len(parts) == 2 and "t" in parts and unit_in_name(name)
    weak = _PERHAPS_TIME | _SYMBOLS
    known = bool(parts & weak) and parts <= weak | _OF_A_LIFE | UNITS.keys()
    return Timely.PERHAPS if with_unit or known else Timely.NO


class Edge(Enum):
    """Which end of a stretch of time a name speaks of."""

    LOWER = auto()  # Of an interval that holds the lifetime.
    UPPER = auto()
    START = auto()  # Of such an interval, or of the observation.
    END = auto()
    ENTRY = auto()  # Of the observation.
    EXIT = auto()


_EDGES = {
    Edge.ENTRY: vocabulary(
        "entry entered enter ageentry entryage truncation truncated trunc ltrunc "
        "enrolment enrollment eintritt eintrittsalter eintrittszeit entree troncature entrada "
        "ingreso truncamiento"
    ),
    Edge.EXIT: vocabulary(
        "exit ageexit exitage stop tstop austritt austrittsalter austrittszeit sortie salida"
    ),
    Edge.LOWER: vocabulary(
        "lower left lo low lb lwr xl ltime untere unten untergrenze links inferieure "
        "inferieur gauche inferior izquierda"
    ),
    Edge.UPPER: vocabulary(
        "upper right hi high ub upr xr rtime obere oben obergrenze rechts superieure "
        "superieur droite superior derecha"
    ),
    Edge.START: vocabulary("start tstart begin beginning beginn anfang startzeit debut inicio"),
    Edge.END: vocabulary("end tend finish ende endzeit fin final"),
}
# These say it only with nothing but a word for time beside them.
_TERSE_EDGES = {
    Edge.LOWER: vocabulary("l tl min tmin inf earliest"),
    Edge.UPPER: vocabulary("r u tr tu max tmax sup latest"),
    Edge.START: vocabulary("from after von desde 0 1"),
    Edge.END: vocabulary("to until before bis hasta 2"),
}
_JOINED_EDGE = re.compile(
    r"^(lower|upper|left|right|entry|exit|start|stop|end)(time|bound|trunc)", re.IGNORECASE
)
_LAST = vocabulary("last previous prev prior letzte letzter derniere dernier ultima ultimo")
_FOUND = vocabulary("first found next detected discovered erste premiere primera")
_SOUND = _ALIVE | _ALSO_ALIVE | vocabulary("good negative neg pass passed well")
_INSPECTED = vocabulary(
    "inspected inspection insp check checked seen known visit test exam prufung inspektion "
    "controle inspeccion revision"
)
_NOT_ONLY_INSPECTED = vocabulary("seen known test inspected")  # These may count units.
_LOOKED_AT = _INSPECTED - {"seen", "known", "test"} | vocabulary("examined screening survey found")
# Among other words, these suggest a time before the lifetime's end.
EARLIER = vocabulary(
    "from since initial delay prior previous already monitoring installed offset "
    "origin baseline before first burn install installation purchase bought acquired acquisition"
)
_SPAN_FILLER = _TIME.union(AGE, _LINKS, UNITS) | vocabulary(
    "t bound limit endpoint interval state delayed late study observation obs "
    "grenze borne limite intervall intervalle intervalo"
)


def _edge(name: str) -> tuple[Edge | None, frozenset[str]]:
    """Return the end that a name speaks of, and the words in it that remain unexplained."""
    parts = frozenset(words(_JOINED_EDGE.sub(r"\1 \2", name)))
    rest = parts - _SPAN_FILLER
    if parts & _LAST and parts & (_INSPECTED | _SOUND):
        return Edge.LOWER, rest - _LAST - _INSPECTED - _SOUND
    failed = FAILED | _ALSO_FAILED | {"positive", "pos", "bad"}
    if parts & _FOUND and parts & (_INSPECTED | failed | {"found"}):
        seen = parts & (_INSPECTED | {"found", "failed", "positive", "pos", "bad"})
        return (Edge.UPPER if seen else Edge.END), rest - _FOUND - _INSPECTED - failed
    for side, telling in _EDGES.items():
        if parts & telling:
            return side, rest - telling - {"left", "end"} - _INSPECTED
    if parts & _INSPECTED - _NOT_ONLY_INSPECTED and rest <= _INSPECTED | {"current"}:
        return Edge.END, frozenset()
    if parts & (_TIME | AGE) and len(parts) == 2 and words(name)[-1] in ("in", "out"):
        return (Edge.START if "in" in parts else Edge.END), frozenset()
    if "d" in parts and not parts & (_TIME | {"t"}):  # d1 and d2 flag deaths.
        return None, rest
    for side, telling in _TERSE_EDGES.items():
        if parts & telling and rest <= telling:
            return side, frozenset()
    return None, rest


def is_status(name: str, usual: bool = False) -> bool:
    """Tell whether a name means the status, unlike `marital_status`; `usual` is stricter."""
    parts = set(words(re.sub(r"[(\[].*", "", name)))
    telling = _USUAL_STATUS if usual else _EVENT | _NO_EVENT | EITHER
    filler = _FILLER if usual else _FILLER | _MORE_FILLER | _LINKS
    return bool(parts & telling) and parts <= telling | filler and not timely(name)


def yes_means_event(name: str) -> bool | None:
    """Tell whether 1 or yes under this name is an event; None if the name leaves it open."""
    bare = _IN_SERVICE.sub("running", _ANSWER_LIST.sub("", name))
    parts, remark = set(words(bare)), re.search(r"[(\[]\W*[^\W\d]", bare)
    if is_status(name) and not parts & (_EVENT - _STATUS | _NO_EVENT) and remark:
        return None  # "status (returned)"
    explained = re.search(r"\b(yes|y|true|ja|oui|si)\b\W*\w", bare, re.IGNORECASE)
    if explained or parts & (EITHER | _NEGATION) or (parts & _NO_EVENT and parts & _EVENT):
        return None
    return not parts & _NO_EVENT


class Tally(Enum):
    """What a name would count, if its column holds numbers of units."""

    UNITS = auto()  # n, qty
    PERHAPS_UNITS = auto()  # weight, number
    SOMETHING = auto()  # n_pumps, cell_count
    FAILED = auto()
    CENSORED = auto()
    AT_RISK = auto()  # Before the row's failures.
    ALIVE = auto()  # After them.
    TESTED = auto()


def _tally(name: str) -> Tally | None:
    """Tell what a name would count."""
    name = _JOINED.sub(r"n \1", _IN_SERVICE.sub("running", name))
    parts = set(words(name.replace("#", " number ")))
    counting = parts & (_COUNT | _PERHAPS_COUNT)
    # "Failures at time" counts, but "failure time" does not.
    rest = parts - counting - _COUNTED - _OF_A_ROW - _LINKS - {"time" if "at" in parts else ""}
    if rest & _AT_RISK and not rest - _AT_RISK - _TESTED:
        return Tally.AT_RISK
    if rest & (_GONE | EITHER) and rest <= _GONE | EITHER | _ALIVE | _OF_A_LOSS:
        return Tally.CENSORED
    if rest and rest <= FAILED | FAILURES | _ALSO_FAILED | {"observed"} and rest != {"observed"}:
        return Tally.FAILED
    if rest and rest <= _ALIVE | _ALSO_ALIVE | {"still", "remaining"}:
        return Tally.ALIVE
    if rest and rest <= _TESTED and parts - {"start", "beginning", "test"} - _OF_A_ROW - _LINKS:
        return Tally.TESTED
    if parts - _GROUP == {"size"} and parts & _GROUP:
        return Tally.PERHAPS_UNITS
    if rest:
        return Tally.SOMETHING if counting and not rest & MEASURES else None
    if parts & _COUNT or (counting and parts & (_COUNTED | {"state"}) - {"obs"}):
        return Tally.UNITS
    return Tally.PERHAPS_UNITS if counting or parts & _COUNTED else None


class Name:
    """All that a column's name says."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.words = parts = frozenset(words(name))
        self.timely, self.tally = timely(name), _tally(name)
        self.edge, self.other_words = _edge(name)
        rest = parts - UNITS.keys() - _TIME or parts & _OTHER_UNITS
        self.is_symbol = bool(rest) and rest <= _SYMBOLS | _CYCLES | {"t"}  # t, OS (months)
        self.is_age = bool(parts & AGE) and parts <= AGE | UNITS.keys() | _LINKS
        self.is_planned = bool(parts & _OF_NO_LIFE)  # A warranty or a design life.
        self.is_covariate = self.is_planned or bool(parts & (COVARIATES | MEASURES))
        self.is_individual = bool(parts & _INDIVIDUAL) and not parts & _GROUP
        numbered = len(parts) > 1 and words(name)[-1] in _NUMBERING  # pump_no
        labels = parts <= _LABEL | _NUMBERING or words(name) == ("s", "n") or parts & IDENTIFIER
        self.is_identifier = bool(parts and (numbered or labels)) and not self.timely

        self.is_status, self.is_usual_status = is_status(name), is_status(name, usual=True)
        self.is_mode = bool(parts & _MODE or (parts & FAILED and parts & {"type", "kind"}))
        telling = _USUAL_STATUS | FAILURES | WITHDRAWALS
        self.mentions_status = bool(parts & telling) and not self.timely
        failed = parts & (FAILED | FAILURES | _ALSO_FAILED)
        self.speaks_of_failures = bool(failed) and not parts & (_NO_EVENT | EITHER)
        sound = parts & (_NO_EVENT | EITHER) or _IN_SERVICE.search(name)
        self.speaks_of_censored = bool(sound) and not parts & _EVENT
        self.speaks_of_inspection = bool(parts & _LOOKED_AT) and not parts & _LAST
        # Stems that say which outcome it is about: "rela" in time_to_relapse.
        stems = (w[:4] for w in words(re.sub(r"[(\[].*", "", name)) if w not in _NO_SUBJECT)
        self.subjects = {"fail" if stem in _ENDED else stem for stem in stems}

        counting = parts & (_COUNT | _PERHAPS_COUNT) or "#" in name or _JOINED.match(name)
        self.says_number = bool(counting)
        # "failures" and "n_failed" count; "failed" may be a flag.
        self.says_how_many = bool(counting or parts & (_COUNTED | FAILURES | WITHDRAWALS))
