"""From executed notebooks to the pages and generated fragments of the book."""

import base64
import json
import platform
import re
from collections.abc import Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode, v4

from lfrps import __version__, compound, fit, load_leukemia
from lfrps.parallel import workers
from lfrps.sources import ROOT

from ..paper import contents
from ..paper.application import families
from . import browser, downloads, exercises, numbering, visible, wheel
from .links import Addresses, for_page
from .notebooks import source, tagged
from .plan import Plan, chapters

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
_INSTALL = f"""\
Download <a download href="downloads/{wheel.NAME}">{wheel.NAME}</a> and
<a download href="downloads/requirements.txt">requirements.txt</a>, which lists the versions that we
tested. Then open a terminal in the folder that holds them, and type:

```bash
python3 -m venv lfrps-env
source lfrps-env/bin/activate
pip install -c requirements.txt {wheel.NAME} jupyterlab
```

On Windows the first two lines are `py -m venv lfrps-env` and `lfrps-env\\Scripts\\activate`.
"""
_BROWSER = f"""\
<div class="lfrps-run" hidden><p><strong>You can also install nothing.</strong> Each chapter begins
with buttons that open it, or its exercises, in your browser. Your work is kept in that browser, and
you can download it. The first start fetches Python and its libraries, and can take a minute.</p>
{browser.button("exercises/model", "Try the first exercises")}</div>
"""
_PDF = """\
To print or to keep, there is <a href="downloads/book.pdf">the whole book as a PDF</a>, and a short
<a href="downloads/report.pdf">replication report</a> that stands alone.
"""


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _notice(text: str) -> str:
    """A box that shows `text` as it is; it may hold a user's file name."""
    safe = escape(text).replace("\n", " ")
    title = '<p class="admonition-title">Not the standard run</p>'
    return f'<div class="admonition warning">{title}<p>{safe}</p></div>'


def _buttons(name: str, notebook: NotebookNode) -> str:
    buttons = browser.button(name, "Run this chapter in your browser", "../")
    if any(tagged(cell, "exercise") for cell in notebook.cells):
        buttons += browser.button(f"exercises/{name}", "Do its exercises in your browser", "../")
    return f"<div>{buttons}</div>"


def _footer(name: str, notebook: NotebookNode, addresses: Addresses) -> str:
    links = f'<a download href="../downloads/{name}.ipynb">this notebook</a>'
    if any(tagged(cell, "exercise") for cell in notebook.cells):
        links += f', or <a download href="../downloads/exercises/{name}.ipynb">its exercises</a>'
    services = addresses.services(name)
    online = ", ".join(f"[{service}]({url})" for service, url in services.items())
    caveat = ""
    if "Colab" in services:
        caveat = " We have not run the last two. With that Colab link, install `lfrps` first."
    if addresses.site:
        links += ". On Google Colab, a downloaded notebook installs `lfrps` by itself"
    return (
        f"## Run it yourself\n\nDownload {links}. "
        "To run it with other [parameters](../commands.md#notebook-parameters):\n\n"
        f"```bash\npapermill {name}.ipynb result.ipynb {notebook.metadata.lfrps.example}\n```"
        + (online and f"\n\nOnline: {online}.{caveat}")
    )


def chapter(stage: Path, name: str, notebook: NotebookNode, plan: Plan) -> None:
    """Write one executed notebook as a page, with its downloads and its part of the first page."""
    folder = stage / "extra" / "downloads"
    shown = ", ".join(f"{key} = {value}" for key, value in plan.shown.get(name, {}).items())
    unusual = plan.warning(name) or (shown and f"The book's page was run with {shown}.")
    downloads.chapter(folder, name, notebook, unusual, plan.addresses.site)
    exercises.fold(name, notebook)

    front: dict[str, list[str]] = {}
    for cell in notebook.cells:
        moved = tagged(cell, "front-page")

        def saved(link: re.Match[str], up: str = "" if moved else "../") -> str:
            (folder / link[1]).write_bytes(base64.b64decode(link[2]))
            return f'<a download href="{up}downloads/{link[1]}"'

        if cell.cell_type == "markdown":
            cell.source = numbering.anchored(for_page(cell.source))
        for data in (output.data for output in cell.get("outputs", ()) if "data" in output):
            if "text/html" in data:
                data["text/html"] = _CSV_LINK.sub(saved, data["text/html"])
            if "text/markdown" in data:
                data["text/markdown"] = for_page(data["text/markdown"], "notebooks/" * moved)
            if moved:  # in a block of its own, so that Markdown leaves the HTML alone
                block = data.get("text/markdown") or f"<div>{data['text/html']}</div>"
                front.setdefault(_fragment(cell, name), []).append(block)
    for fragment, blocks in front.items():
        notice = plan.warning(name) and _notice(plan.warning(name))
        _write(stage / "generated" / f"{fragment}.md", "\n\n".join([notice, *blocks]))

    unseen = "front-page", "parameters", "injected-parameters"
    cells = [cell for cell in notebook.cells if not tagged(cell, *unseen)]
    title, _, rest = cells[0].source.partition("\n")
    notice = plan.warning(name) and _notice(plan.warning(name))
    buttons = _buttons(name, notebook) if plan.browser else ""
    cells[0].source = f"{title}\n\n{notice}\n\n{buttons}\n{rest}"
    values = plan.values(name)
    first, unfolded = (
        next(cell for cell in cells if cell.cell_type == "code"),
        visible.cells(notebook),
    )
    for cell, code in zip(unfolded, visible.completed(notebook, values), strict=True):
        cell.source = code
    if first not in unfolded:
        settings = "".join(f"{key} = {value!r}\n" for key, value in values.items())
        first.source = f"{settings}\n{first.source}"
    notebook.cells = [*cells, v4.new_markdown_cell(_footer(name, source(name), plan.addresses))]
    notebook.metadata.pop("papermill", None)
    _write(stage / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook))


def _fragment(cell: NotebookNode, chapter: str) -> str:
    """The file that takes a front-page cell's output. A tag such as `fragment-verdict` names it."""
    named = [tag for tag in cell.metadata.tags if tag.startswith("fragment-")]
    return named[0].removeprefix("fragment-") if named else f"front-{chapter}"


def _places() -> dict[str, str]:
    """Where the search should lead for each numbered thing."""
    places = {entry.label: entry.place for entry in contents.entries()}
    for chapter, name in enumerate(chapters(), 1):
        places[f"Chapter {chapter}"] = f"{name}#"
        for label in numbering.exercises(source(name), chapter):
            places[label] = f"{name}#{numbering.anchor(label)}"
    return places


def _citation(addresses: Addresses) -> str:
    about = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    year = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))["copyright"]
    address = addresses.site or addresses.repository
    text = f"{about['authors'][0]['name']} ({year}). *{about['title']}*, version {__version__}."
    return f"> {text} <{address}>\n" if address else f"> {text}\n"


def _markdown_table(heading: list[object], rows: list[list[object]]) -> str:
    lines: list[list[object]] = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def _repository(addresses: Addresses) -> str:
    if not addresses.repository:
        return ""
    text = f"The source is in [the project's repository]({addresses.repository})."
    if "Colab" in addresses.services(""):
        text += (
            " Each chapter also links to Colab and Binder, which need no installation on your own "
            "machine. We have not run either. On Colab, begin with a cell that says "
            f"`%pip install git+{addresses.repository}`."
        )
    return text


def commands(stage: Path, usage: Mapping[str, str]) -> None:
    """Each command's help, which the command line hands down."""
    for name in ("build", "verify", "fit", "course"):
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
        "install": _INSTALL,
        "repository": _repository(plan.addresses),
        "citation": _citation(plan.addresses),
        "pdf": _PDF if plan.pdf else "",
        "browser": _BROWSER if plan.browser else "",
    }.items():
        _write(stage / "generated" / f"{name}.md", text)

    _write(
        stage / "_static" / "places-data.js", f"window.LFRPS_PLACES = {json.dumps(_places())};\n"
    )
    downloads.software(stage / "extra" / "downloads")

    days = load_leukemia()
    fits = families() | {"twenty": fit(days, compound({1: 1, 20: 1}))}
    best = {
        name: {**found.params.to_dict(), "loglik": found.loglik, "status": found.status}
        | ({"m": found.dist.args[3]} if name == "lfrb" else {})
        for name, found in fits.items()
    }
    data = json.dumps({"days": days.tolist(), "fits": best})
    _write(stage / "_static" / "explorer-data.js", f"window.LFRPS_DATA = {data};\n")
