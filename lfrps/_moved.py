"""Import paths of earlier releases. Programs, notebooks and pickles still use them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names.
MOVED = {
    "arguments": ["cli.arguments"],
    "bootstrap": ["inference.bootstrap"],
    "comparison": ["inference.comparison", "results.fitting"],
    "course": ["site.course"],
    "fitting": ["results.fitting"],
    "goodness": ["inference.goodness"],
    "intervals": ["inference.intervals"],
    "lrtest": ["inference.lrtest"],
    "models": ["inference.models"],
    "paper.audit": ["paper.record"],
    "paper.study": ["paper.statistics", "paper.conclusions"],
    "plots": ["results.plots"],
    "profile": ["inference.profile", "kernels"],
    "result": ["results.result"],
    "search": ["inference.search"],
    "series": ["law", "exponentiated"],
    "summary": ["results.summary"],
    "site.execute": ["sources.notebooks"],
    "site.report": ["results.report"],
}


def former_names(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`: the names and submodules that it once had."""

    def find(name: str) -> Any:
        path = f"{module}.{name}"
        if path.removeprefix("lfrps.") in MOVED:
            return import_module(path)
        for home in _homes(module):
            if not name.startswith("__") and hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _homes(module: str) -> list[ModuleType]:
    return [import_module(f"lfrps.{home}") for home in MOVED.get(module.removeprefix("lfrps."), ())]


class _OldPaths:
    """Python asks this last, so it sees only the modules that have no file."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        moved = name.startswith("lfrps.") and name.removeprefix("lfrps.") in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in _homes(module.__name__):
            vars(module).update(vars(home) | vars(module))


sys.meta_path.append(_OldPaths())
