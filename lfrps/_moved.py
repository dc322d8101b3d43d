"""Import paths of earlier releases. Programs, notebooks and pickles still use them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

# Modules and packages that moved whole. The old path gives the very same module.
RENAMED = {
    "lfrps.arguments": "lfrps.cli.arguments",
    "lfrps.bootstrap": "lfrps.inference.bootstrap",
    "lfrps.course": "lfrps_book.course",
    "lfrps.fitting": "lfrps.results.fitting",
    "lfrps.goodness": "lfrps.inference.goodness",
    "lfrps.intervals": "lfrps.inference.intervals",
    "lfrps.lrtest": "lfrps.inference.lrtest",
    "lfrps.models": "lfrps.inference.models",
    "lfrps.paper": "lfrps_book.paper",
    "lfrps.plots": "lfrps.results.plots",
    "lfrps.result": "lfrps.results.result",
    "lfrps.results.answer_plots": "lfrps_book.site.answer_plots",
    "lfrps.results.report": "lfrps_book.site.report",
    "lfrps.search": "lfrps.inference.search",
    "lfrps.site": "lfrps_book.site",
    "lfrps.site.course": "lfrps_book.course",
    "lfrps.site.execute": "lfrps_book.site.notebooks",
    "lfrps.sources.notebooks": "lfrps_book.site.notebooks",
    "lfrps.summary": "lfrps.results.summary",
}
# Modules that lost some or all of their names, and the modules that now hold those.
MOVED = {
    "lfrps.comparison": ["lfrps.inference.comparison", "lfrps.results.fitting"],
    "lfrps_book.paper.audit": ["lfrps_book.paper.record"],
    "lfrps_book.paper.study": ["lfrps_book.paper.statistics", "lfrps_book.paper.conclusions"],
    "lfrps.distributions": ["lfrps.compounds"],
    "lfrps.inference.comparison": ["lfrps._released.rivals"],
    "lfrps.inference.curves": ["lfrps._released.curves"],
    "lfrps.inference.intervals": ["lfrps._released.curves", "lfrps._released.profile"],
    "lfrps.inference.models": ["lfrps._released.models"],
    "lfrps.inference.profile": ["lfrps._released.profile"],
    "lfrps.inference.rival_region": ["lfrps._released.rival_search"],
    "lfrps.inference.rival_search": ["lfrps._released.rival_search"],
    "lfrps.inference.search": ["lfrps._released.models", "lfrps._released.profile"],
    "lfrps.profile": ["lfrps._released.profile"],
    "lfrps.rivals": ["lfrps._released.rivals"],
    "lfrps.series": ["lfrps.law", "lfrps.exponentiated"],
}


def former_names(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`: the names and submodules that it once had."""

    def find(name: str) -> Any:
        if (path := f"{module}.{name}") in RENAMED or path in MOVED:
            return import_module(path)
        if not name.startswith("__"):
            for home in map(import_module, MOVED.get(module, ())):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def serve_former_names() -> None:
    """Give that `__getattr__` to each imported module that has lost a name or a submodule."""
    packages = [path.rpartition(".")[0] for path in (*RENAMED, *MOVED)]
    for name in sys.modules.keys() & {*packages, *MOVED}:
        vars(sys.modules[name]).setdefault("__getattr__", former_names(name))


class former_attribute:
    """An attribute or a method of an earlier release, served by a function in `_released`."""

    def __init__(self, function: str = "") -> None:
        self.function = function

    def __set_name__(self, owner: type, name: str) -> None:
        self.function = self.function or name

    def __get__(self, instance: Any, owner: type) -> Any:
        found = getattr(import_module("lfrps._released.attributes"), self.function)
        return found.__get__(instance, owner)


def migrated(state: dict[str, Any]) -> dict[str, Any]:
    """The state of an estimate that release 1.0 or 1.1 pickled, in today's terms."""
    return import_module("lfrps._released.models").migrated(state)


def _present_path(name: str) -> str:
    package, _, last = name.rpartition(".")
    return RENAMED.get(name) or (f"{_present_path(package)}.{last}" if package else name)


class _OldPaths:
    """A finder and a loader, in the terms of `importlib`."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name == "lfrps_book":  # a checkout's own, whether or not that checkout is installed
            return PathFinder.find_spec(name, [str(Path(__file__).parents[1] / "book")])
        renamed = _present_path(name) != name and find_spec(_present_path(name))
        dissolved = name in MOVED and not PathFinder.find_spec(name, path)
        return ModuleSpec(name, self) if renamed or dissolved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name not in MOVED:
            sys.modules[name] = import_module(_present_path(name))
            return
        vars(module)["__getattr__"] = former_names(name)
        for home in map(import_module, MOVED[name]):  # so that `import *` finds the names too
            vars(module).update(vars(home) | vars(module))


sys.meta_path.insert(0, _OldPaths())
