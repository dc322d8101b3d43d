"""The slides: each Markdown file in book/slides becomes a reveal.js deck in the site's `slides`.

A line `---` separates slides, `. . .` separates the steps of one, and `Notes:` begins its notes.
The first line lists the chapters whose figures, tables and exercises the deck uses.
"""

import re
import shutil
from collections.abc import Mapping
from html import escape
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

import lfrps
from lfrps.sources import DATA, ROOT

from . import exhibits, numbering
from .notebooks import BuildError, source, tagged
from .plan import chapters

SOURCES = ROOT / "book" / "slides"
_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
_TO_COMPUTE_WITH = {
    "lfrps": lfrps,
    "np": np,
    "data": lambda name: pd.read_csv(DATA / f"{name}.csv"),
}


def _tex(content: str, options: dict[str, bool]) -> str:
    return escape(rf"\[{content}\]" if options["display_mode"] else rf"\({content}\)")


_MARKDOWN = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
_MARKDOWN.use(dollarmath_plugin, renderer=_tex)


def _slide(text: str) -> str:
    body, _, notes = text.partition("\nNotes:")
    first, *steps = map(_MARKDOWN.render, re.split(r"(?m)^\. \. \.$", body))
    kind = ' class="question"' if "<h2>Question" in first else ""
    later = "".join(f'<div class="fragment">{step}</div>' for step in steps)
    aside = f'<aside class="notes">{_MARKDOWN.render(notes.strip())}</aside>'
    return f"<section{kind}>{first}{later}{aside}</section>"


def write(site: Path, executed: Mapping[str, NotebookNode], warning: str) -> None:
    """Add the decks to a rendered site, but for those that need a chapter that it lacks."""

    def figure(chapter: str, words: str) -> str:
        """The picture whose caption holds these words."""
        outputs = (output for cell in executed[chapter].cells for output in cell.get("outputs", ()))
        for data in (output.data for output in outputs if "image/png" in output.get("data", ())):
            if words in data["text/plain"]:
                return re.findall("<img [^>]*>", data["text/html"])[0]
        raise BuildError(f"a slide needs a figure of {chapter} whose caption says {words!r}")

    def exercise(chapter: str, function: str) -> str:
        """The label of the exercise that asks for this function."""
        notebook = source(chapter)
        answers = [cell.source for cell in notebook.cells if tagged(cell, "answer")]
        labels = numbering.exercises(notebook, chapters().index(chapter) + 1)
        return next(a for a, code in zip(labels, answers, strict=True) if f'"{function}"' in code)

    folder = site / "slides"
    (folder / "reveal").mkdir(parents=True)
    for name in _REVEAL:
        script = resources.files("sphinx_revealjs") / "_static" / "revealjs" / name
        (folder / "reveal" / Path(name).name).write_bytes(script.read_bytes())
    shutil.copyfile(SOURCES / "slides.css", folder / "slides.css")
    page = (SOURCES / "deck.html").read_text("utf-8")
    for path in sorted(SOURCES.glob("*.md")):
        needs, _, template = path.read_text("utf-8").partition("\n")
        if missing := set(needs.removeprefix("Chapters:").split()) - set(executed):
            print(f"No slides for {path.stem}: the book lacks {', '.join(sorted(missing))}")
            continue
        text = exhibits.render(template, site, figure=figure, exercise=exercise, **_TO_COMPUTE_WITH)
        deck = exhibits.render(
            page,
            site,
            title=escape(re.findall(r"(?m)^# (.*)", text)[0]),
            warning=escape(warning),
            slides="\n".join(map(_slide, re.split(r"(?m)^---$", text))),
        )
        (folder / f"{path.stem}.html").write_text(deck, encoding="utf-8")
