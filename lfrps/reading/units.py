"""The units in which lifetimes are measured, and their spellings."""

import re
from collections.abc import Iterable

from .words import words

_SPELLINGS = {
    "milliseconds": "millisecond ms",
    "seconds": "second sec secs s sekunde sekunden seconde secondes segundo segundos",
    "minutes": "minute min mins minuten minuto minutos",
    "hours": "hour hr hrs h stunde stunden betriebsstunden std heure heures hora horas uren",
    "days": "day d tag tage tagen jour jours dia dias dagen",
    "weeks": "week wk wks woche wochen semaine semaines semana semanas weken",
    "months": "month mo mos mth mths monat monate monaten mois mes meses maanden",
    "years": "year yr yrs y jahr jahre jahren ans annee annees ano anos jaren",
    "cycles": "cycle cyc zyklus zyklen lastwechsel ciclo ciclos",
    "kilocycles": "kilocycle kcycles kcycle kcyc",
    "megacycles": "megacycle mcycles",
    "revolutions": "revolution rev revs umdrehungen",
    "operations": "schaltspiele",
    "flights": "",
    "landings": "",
    "starts": "",
    "miles": "mile mi mileage meilen millas",
    "kilometres": "kilometre kilometer kilometers km kms kilometros",
}
UNITS = {word: unit for unit, others in _SPELLINGS.items() for word in [unit, *others.split()]}
_MULTIPLIER = re.compile(
    r"10|thousand|million|mill[oi]n|hundred|tausend|\bmil(le|liers)?\b|\b(k|kilo|mega|mio|per)\b"
)
_AFTER_NUMBER = re.compile(r"(.*[\d+]) ?([^\W\d]{1,15})\.?( ?\+)?")


def unit_of(cell: str) -> str:
    """Return the unit that a cell such as `h` or `[Days]` consists of, or nothing."""
    parts = words(cell)
    return UNITS.get(parts[0], "") if len(parts) == 1 else ""


def unit_in_name(name: str) -> str:
    """Return the unit that a column's name gives, unless it gives several or a multiple."""
    parts = words(name)
    if _MULTIPLIER.search(" ".join(parts)):
        return ""
    # A short form counts only at the end: time_h, but neither d_time nor "Time to F or S".
    last = parts[-1:] if len(parts) > 1 and "or" not in parts and "f" not in parts else ()
    found = {UNITS[word] for word in parts if word in UNITS and (len(word) > 3 or word in last)}
    found |= {UNITS[word] for word in parts if word in ("day", "hrs", "km")}
    return found.pop() if len(found) == 1 else ""


def split_unit(cell: str) -> tuple[str, str]:
    """Split `410 h` into the number and `hours`; any other cell has no unit."""
    match = _AFTER_NUMBER.fullmatch(cell) if len(cell) < 60 else None
    unit = unit_of(match[2]) if match else ""
    return (match[1] + (match[3] or ""), unit) if match and unit else (cell, "")


def common_unit(sightings: Iterable[tuple[str, str]]) -> str:
    """Return the one unit among pairs of a unit and the place where it stands."""
    places: dict[str, str] = {}
    for unit, place in sightings:
        if unit:
            places.setdefault(unit, place)
    if len(places) > 1:
        listed = " and ".join(f"{unit[:30]} ({place})" for unit, place in [*places.items()][:5])
        raise ValueError(f"The times are in different units: {listed}. Convert them to one unit.")
    return next(iter(places), "")
