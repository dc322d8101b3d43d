"""`lfrps build --pdf`: the built site as book.pdf, and the replication report as report.pdf.

Pandoc turns the site's pages into Typst's markup, and Typst sets them. Both come from pip.
"""

from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory


def require() -> None:
    """Stop before a build, and not after it, if the extra is missing."""
    if not (find_spec("typst") and find_spec("pypandoc")):
        raise ValueError("--pdf needs Typst and Pandoc: install lfrps with its [pdf] extra")


def write(site: Path, warning: str = "") -> None:
    """Add both files to the site's downloads. A `warning` is printed on every page."""
    from . import book, report, typeset

    with TemporaryDirectory() as scratch:
        for name, markup in (("book", book.markup), ("report", report.markup)):
            text = markup(site, Path(scratch))
            typeset.compile(text, Path(scratch), site / "downloads" / f"{name}.pdf", warning)
