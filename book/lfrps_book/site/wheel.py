"""An installable copy of the running library, made with no build tool and no network."""

import base64
import hashlib
import tomllib
import zipfile
from pathlib import Path

from lfrps import __version__
from lfrps.sources import PACKAGE, ROOT

NAME = f"lfrps-{__version__}-py3-none-any.whl"


def _files() -> dict[str, bytes]:
    """Each file that MANIFEST lists, under its name in the wheel."""
    files = {}
    for name in (ROOT / "MANIFEST").read_text(encoding="utf-8").splitlines():
        if name.startswith(("lfrps/", "book/lfrps_book/")):
            place = name.removeprefix("book/")
            path = ROOT / name if (ROOT / name).exists() else PACKAGE.parent / place
        else:
            place, path = f"lfrps/_sources/{name}", ROOT / name
        if path.exists():  # a teacher may have deleted a chapter
            files[place] = path.read_bytes()
    return files


def write(folder: Path) -> Path:
    """The same files and metadata that hatchling packs."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project, info = settings["project"], f"lfrps-{__version__}.dist-info"
    files = _files()

    fields = [("Metadata-Version", "2.1"), ("Name", "lfrps"), ("Version", __version__)]
    fields += [("Summary", project["description"]), ("License", project["license"])]
    fields += [("Requires-Python", project["requires-python"])]
    fields += [("Requires-Dist", need) for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        fields += [("Provides-Extra", extra)]
        for name, _, marker in (need.partition("; ") for need in needs):
            condition = (marker and f"({marker}) and ") + f"extra == '{extra}'"
            fields += [("Requires-Dist", f"{name}; {condition}")]
    scripts = "".join(f"{name} = {target}\n" for name, target in project["scripts"].items())
    texts = {
        "METADATA": "".join(f"{key}: {value}\n" for key, value in fields),
        "WHEEL": "Wheel-Version: 1.0\nGenerator: lfrps\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": f"[console_scripts]\n{scripts}",
    }
    files |= {f"{info}/{name}": text.encode() for name, text in texts.items()}

    record = []
    with zipfile.ZipFile(folder / NAME, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()
            record.append(f"{name},sha256={digest.rstrip('=')},{len(content)}\n")
        archive.writestr(f"{info}/RECORD", "".join(record) + f"{info}/RECORD,,\n")
    return folder / NAME
