"""`lfrps course`: the folder `template`, with a teacher's seed in it, as an nbgrader course."""

import os
import secrets
from importlib.util import find_spec
from pathlib import Path

from lfrps.numerics import whole_number

TEMPLATE = Path(__file__).with_name("template")
_SEED = "SEED = 0"


def _files() -> dict[Path, Path]:
    """Each file of a course, and its template."""
    files = {Path(name): TEMPLATE / name for name in ("README.md", "nbgrader_config.py")}
    return files | {
        Path("source", path.stem, path.name): path for path in sorted(TEMPLATE.glob("*.ipynb"))
    }


def write(folder: Path, seed: int | None = None) -> int:
    """Write the course and return its seed. Nothing is written if any of its files exists."""
    if not find_spec("nbgrader"):
        raise ValueError("a course needs nbgrader: install lfrps with its [course] extra")
    seed = secrets.randbelow(10**9) if seed is None else whole_number("--seed", seed)
    files = {folder / name: template for name, template in _files().items()}
    for path in files:
        if os.path.lexists(path):
            raise ValueError(f"{path} exists, and is never overwritten; choose another folder")
        for parent in path.parents:
            if os.path.lexists(parent) and not parent.is_dir():
                raise ValueError(f"{parent} is not a folder; choose another")
    for path, template in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(template.read_text("utf-8").replace(_SEED, f"SEED = {seed}"))
    (folder / "submitted").mkdir(exist_ok=True)
    return seed
