"""From executed notebooks to the pages, downloads and generated fragments of the book."""

import base64
import json
import platform
import re
import zipfile
from collections.abc import Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from .. import __version__, compound, fit, load_leukemia
from ..paper.application import families
from ..parallel import workers
from ..sources.notebooks import source, tagged
from . import exercises
from .plan import Plan

_CSV_LINK = re.compile(r'<a download="([\w-]+\.csv)" href="data:text/csv;base64,([^"]*)"')
_PACKAGES = (
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "joblib",
    "matplotlib",
    "papermill",
    "jupyter-book",
)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _notice(text: str) -> str:
    """A box that shows `text` as it is; it may hold a user's file name."""
    safe = escape(text).replace("\n", " ")
    title = '<p class="admonition-title">Not the standard run</p>'
    return f'<div class="admonition warning">{title}<p>{safe}</p></div>'


def _footer(name: str, notebook: NotebookNode, has_sheet: bool) -> str:
    links = f'<a download href="../downloads/{name}.ipynb">this notebook</a>'
    if has_sheet:
        links += f', or <a download href="../downloads/exercises/{name}.ipynb">its exercises</a>'
    return (
        f"## Run it yourself\n\nDownload {links}. "
        "To run it with other [parameters](../commands.md#notebook-parameters):\n\n"
        f"```bash\npapermill {name}.ipynb result.ipynb {notebook.metadata.lfrps.example}\n```"
    )


def chapter(stage: Path, name: str, notebook: NotebookNode, plan: Plan) -> None:
    """Write one executed notebook as a page, with its downloads."""
    downloads, original = stage / "extra" / "downloads", source(name)
    _write(downloads / f"{name}.ipynb", nbformat.writes(original))
    if sheet := exercises.worksheet(original):
        _write(downloads / "exercises" / f"{name}.ipynb", sheet)
    exercises.fold(name, notebook)

    front = []
    for cell in notebook.cells:
        moved = tagged(cell, "front-page")

        def saved(link: re.Match[str], up: str = "" if moved else "../") -> str:
            (downloads / link[1]).write_bytes(base64.b64decode(link[2]))
            return f'<a download href="{up}downloads/{link[1]}"'

        for data in (output.data for output in cell.get("outputs", ()) if "data" in output):
            if "text/html" in data:
                data["text/html"] = _CSV_LINK.sub(saved, data["text/html"])
            if moved:
                front.append(data.get("text/markdown") or data["text/html"])
    if front:
        warning = plan.warning(name)
        _write(
            stage / "generated" / "verdict.md", "\n\n".join([warning and _notice(warning), *front])
        )

    cells = [
        c
        for c in notebook.cells
        if not tagged(c, "front-page", "parameters", "injected-parameters")
    ]
    if warning := plan.warning(name):
        title, _, rest = cells[0].source.partition("\n")
        cells[0].source = f"{title}\n\n{_notice(warning)}\n{rest}"
    values = plan.values(name)
    first = next(cell for cell in cells if cell.cell_type == "code")
    first.source = (
        "".join(f"{key} = {value!r}\n" for key, value in values.items()) + "\n" + first.source
    )
    notebook.cells = [*cells, v4.new_markdown_cell(_footer(name, original, bool(sheet)))]
    notebook.metadata.pop("papermill", None)
    _write(stage / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook))


def _markdown_table(heading: list[object], rows: list[list[object]]) -> str:
    lines: list[list[object]] = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def commands(stage: Path, usage: Mapping[str, str]) -> None:
    """Each command's help, which the command line hands down."""
    for name in ("build", "verify", "fit"):
        text = usage.get(name, f"lfrps {name} --help\n")
        _write(stage / "generated" / f"{name}.md", f"```text\n{text}```\n")


def fragments(stage: Path, plan: Plan, seconds: dict[str, float], jobs: int | None) -> None:
    """What the prose pages include: this run's record, the notebooks' parameters, and so on."""
    names = sorted(plan.defaults)
    links = {name: f"[{name}](notebooks/{name}.ipynb)" for name in names}
    runs: list[list[object]] = []
    for name in names:
        values = plan.values(name)
        size = values.get("reps", values.get("bootstrap", "–"))
        runs.append([links[name], values.get("seed", "–"), size, f"{seconds[name]:.0f}"])
    versions: list[list[object]] = [["Python", platform.python_version()], ["lfrps", __version__]]
    versions += [[package, version(package)] for package in _PACKAGES]
    own: list[list[object]] = [
        [links[name], ", ".join(f"`{key}={value!r}`" for key, value in plan.defaults[name].items())]
        for name in names
    ]
    for name, text in {
        "runs": _markdown_table(["Notebook", "Seed", "Replicates", "Seconds"], runs)
        + f"\nRun on {platform.system()} {platform.machine()} with {workers(jobs)} cores. "
        "Notebooks run side by side, so their times overlap.\n",
        "versions": _markdown_table(["Software", "Version"], versions),
        "parameters": _markdown_table(["Notebook", "Parameters and defaults"], own),
    }.items():
        _write(stage / "generated" / f"{name}.md", text)

    downloads = stage / "extra" / "downloads"
    with zipfile.ZipFile(downloads / "exercises.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in sorted((downloads / "exercises").glob("*.ipynb")):
            archive.write(sheet, f"exercises/{sheet.name}")

    days = load_leukemia()
    fits = families() | {"twenty": fit(days, compound({1: 1, 20: 1}))}
    best = {
        name: {**found.params.to_dict(), "loglik": found.loglik, "status": found.status}
        | ({"m": found.dist.args[3]} if name == "lfrb" else {})
        for name, found in fits.items()
    }
    data = json.dumps({"days": days.tolist(), "fits": best})
    _write(stage / "_static" / "explorer-data.js", f"window.LFRPS_DATA = {data};\n")
