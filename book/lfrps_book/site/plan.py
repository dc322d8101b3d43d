"""Which notebooks a build runs, and with which parameters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from typing import Any

import yaml
from nbformat import NotebookNode

from lfrps.sources import ROOT

from . import numbering
from .links import Addresses
from .notebooks import defaults, source
from .parameters import checked

QUICK = {"reps": 20, "bootstrap": 49, "resolution": 20, "recompute": 1}
# The longest start first. The audit waits its turn, and so finds the simulation's study done.
_FIRST = ("simulation", "coverage", "calibration", "after_choice", "audit")


@dataclass(frozen=True)
class Plan:
    """For each notebook, its own parameters and those that this build changes."""

    defaults: dict[str, dict[str, Any]]
    changes: dict[str, dict[str, Any]]
    quick: bool
    addresses: Addresses = field(default_factory=Addresses)
    pdf: bool = False
    browser: bool = False
    # A page may show another setting than its notebook's defaults, unless the build changes it.
    shown: dict[str, dict[str, Any]] = field(default_factory=dict)

    def values(self, name: str) -> dict[str, Any]:
        return self.defaults[name] | self.injected(name)

    def injected(self, name: str) -> dict[str, Any]:
        return self.shown.get(name, {}) | self.changes[name]

    def announcement(self) -> str:
        """What sets this build apart from the standard one, if anything."""
        if self.quick:
            return "This is a quick build with few replicates, not the full study."
        changed = ", ".join(sorted(name for name, values in self.changes.items() if values))
        return changed and f"Parameters were changed in {changed}: this is not the standard book."

    def warning(self, name: str) -> str:
        """The same for one page."""
        settings = ", ".join(f"{key} = {value}" for key, value in self.changes[name].items())
        opening = "This page of a quick build" if self.quick else "This page"
        return settings and f"{opening} was run with changed parameters: {settings}."


def listed_pages(entry: dict[str, Any]) -> Iterator[str]:
    """The files and patterns in an entry of the table of contents, at any depth."""
    yield from (entry[key] for key in ("file", "glob") if key in entry)
    for key in ("parts", "chapters", "sections"):
        for child in entry.get(key, ()):
            yield from listed_pages(child)


def chapters() -> list[str]:
    """The notebooks that _toc.yml lists, in order. Any other is not part of the book."""
    pages = listed_pages(yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8")))
    names = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))
    patterns = [page.removesuffix(".ipynb") for page in pages]
    listed = (name for each in patterns for name in names if fnmatch(f"notebooks/{name}", each))
    return list(dict.fromkeys(listed))


def numbered(name: str) -> NotebookNode:
    """A chapter's source, with its own number and those of its exercises."""
    notebook = source(name)
    numbering.number(notebook, chapters().index(name) + 1)
    return notebook


def make_plan(quick: bool, settings: Sequence[str]) -> Plan:
    """Check every NOTEBOOK.NAME=VALUE, before anything runs."""
    names = sorted(chapters())
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    own = {name: defaults(name) for name in names}
    asked: dict[str, dict[str, Any]] = {name: dict(QUICK) if quick else {} for name in names}
    for setting in settings:
        target, equals, value = setting.partition("=")
        name, dot, key = target.partition(".")
        if not (equals and dot and name in own):
            known = ", ".join(sorted(own))
            raise ValueError(f"--set {setting}: write NOTEBOOK.NAME=VALUE; notebooks are {known}")
        if key not in own[name]:
            raise ValueError(
                f"--set {setting}: {name} has the parameters {', '.join(own[name]) or '(none)'}"
            )
        asked[name][key] = value
    changes = {}
    for name in names:
        try:
            values = checked(
                **{key: asked[name].get(key, value) for key, value in own[name].items()}
            )
        except ValueError as error:
            raise ValueError(
                f"--set {name}: {error} (its parameters are {', '.join(own[name])})"
            ) from None
        changes[name] = {key: value for key, value in values.items() if value != own[name][key]}
    unset = set(names) - {setting.partition(".")[0] for setting in settings}
    shown = {name: dict(source(name).metadata.lfrps.get("shown", {})) for name in unset}
    return Plan(own, changes, quick, shown=shown)
