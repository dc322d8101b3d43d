"""The two programs: Pandoc, with filter.lua, and Typst, with style.typ."""

from importlib import resources
from pathlib import Path

import matplotlib
import pypandoc
import typst

from lfrps import __version__

from ..notebooks import BuildError

_FILES = resources.files(__package__)


def convert(text: str, language: str = "html") -> str:
    """HTML or Markdown as Typst's markup. Mathematics that Pandoc cannot read is an error."""
    options = ["--wrap=none", "--fail-if-warnings", f"--lua-filter={_FILES / 'filter.lua'}"]
    try:
        return pypandoc.convert_text(text, "typst", f"{language}-auto_identifiers", options)
    except RuntimeError as error:
        raise BuildError(f"Pandoc failed:\n{error}") from error


def compile(markup: str, folder: Path, target: Path, warning: str) -> None:
    """Set `markup`, whose pictures are in `folder`. No font of the machine is used."""
    (folder / "style.typ").write_bytes((_FILES / "style.typ").read_bytes())
    (folder / "main.typ").write_text(f'#import "style.typ": *\n{markup}', encoding="utf-8")
    try:
        typst.compile(
            str(folder / "main.typ"),
            str(target),
            font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],  # for the marks
            ignore_system_fonts=True,
            sys_inputs={"warning": warning, "version": __version__},
        )
    except typst.TypstError as error:
        raise BuildError(f"Typst failed on {target.name}: {error}") from error
