"""Tell hatchling to pack the files in MANIFEST, and nothing else that lies in the checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def place_in_wheel(name: str) -> str:
    """The book's sources travel in the wheel, so that `lfrps build` needs no checkout."""
    if name.startswith(("lfrps/", "book/lfrps_book/")):
        return name.removeprefix("book/")
    return f"lfrps/_sources/{name}"


class Manifest(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        for name in Path(self.root, "MANIFEST").read_text(encoding="utf-8").splitlines():
            place = place_in_wheel(name) if self.target_name == "wheel" else name
            if Path(self.root, name).exists():
                build_data["force_include"][name] = place
