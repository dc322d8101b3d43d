"""The catalogue of slips behind cells of the tables, as slips.toml words it."""

import tomllib
from importlib import resources
from typing import Any

from .findings import Slip

CATALOGUE = tomllib.loads(resources.files(__package__).joinpath("slips.toml").read_text("utf-8"))


def slip(keys: str, value: float, tolerance: float | None = None, **rest: Any) -> Slip:
    """The slip that consists of these entries, named with spaces between."""
    entries = [CATALOGUE[key] for key in keys.split()]
    name = "; ".join(entry["name"] for entry in entries)
    confirmed = all(entry["confirmed"] for entry in entries)
    return Slip(name, float(value), tolerance, tuple(keys.split()), confirmed, **rest)
