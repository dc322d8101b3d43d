"""Import paths of earlier releases. Programs, notebooks and pickles still use them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names.
MOVED = {
    "arguments": ["cli.arguments"],
    "bootstrap": ["inference.bootstrap"],
    "comparison": ["inference.comparison"],
    "course": ["site.course"],
    "fitting": ["results.fitting"],
    "goodness": ["inference.goodness"],
    "intervals": ["inference.intervals"],
    "lrtest": ["inference.lrtest"],
    "models": ["inference.models"],
    "plots": ["results.plots"],
    "profile": ["inference.profile"],
    "result": ["results.result"],
    "search": ["inference.search"],
    "summary": ["results.summary"],
    "site.execute": ["sources.notebooks"],
    "site.report": ["results.report"],
}


class OldPaths:
    """Finds and loads each old module, as a view of its new homes."""

    @classmethod
    def find_spec(cls, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        return ModuleSpec(name, cls) if package == __package__ and rest in MOVED else None  # type: ignore[arg-type]

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        return None

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        for home in reversed(MOVED[module.__name__.partition(".")[2]]):
            names = vars(import_module(f".{home}", __package__))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})


def attribute(name: str) -> ModuleType:
    """`lfrps.models` and its like, which a bare `import lfrps` once loaded."""
    if name not in MOVED:
        raise AttributeError(f"module {__package__!r} has no attribute {name!r}")
    return import_module(f".{name}", __package__)


sys.meta_path.append(OldPaths)
