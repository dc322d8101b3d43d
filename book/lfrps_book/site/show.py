"""What a notebook shows: prose with computed numbers, figures, and tables that can be saved."""

import base64
import io
import os
import re
import warnings
from collections.abc import Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure

from lfrps.results.plots import STYLE

from .links import IN_BOOK, here
from .marks import LEGEND as LEGEND
from .marks import MARKS as MARKS
from .marks import verdicts as verdicts
from .numbering import caption_id
from .parameters import checked
from .tables import download as download
from .tables import number as number
from .tables import table as table


def start(**parameters: Any) -> tuple[Any, ...]:
    """Set the book's figure style, and return the notebook's parameters, checked, in order."""
    plt.rcParams.update(STYLE)
    return tuple(checked(**parameters).values())


def say(text: str) -> None:
    """A paragraph of Markdown, for prose that quotes results. Not for text from a user's file."""
    display(Markdown(here(re.sub(r"(?m)^[ \t]+", "", text).strip())))


def entry(title: str, fields: Mapping[str, str], anchor: str = "", opened: bool = False) -> None:
    """An entry that folds, with labelled paragraphs of Markdown, and an anchor to cite it by."""
    body = "\n\n".join(f"**{name}.** {text}" for name, text in fields.items())
    link = anchor and f' <a class="cite" href="#{anchor}" title="Link to this entry">#{anchor}</a>'
    opening = "<details" + (anchor and f' id="{anchor}"') + " open" * opened + ">"
    display(
        Markdown(f"{opening}<summary>{escape(title)}{link}</summary>\n\n{here(body)}\n\n</details>")
    )


def lines(sentences: list[str]) -> None:
    """A list of sentences, shown as they are, whatever characters they hold."""
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    display(HTML(f'<ul class="tex2jax_ignore mathjax_ignore">{items}</ul>'))


def paragraphs(texts: list[str], kind: str = "") -> None:
    """Paragraphs shown as they are. The kind "lead" is large, and "caution" is boxed."""
    body = "".join(f"<p>{escape(text)}</p>" for text in texts if text)
    if body:
        display(HTML(f'<div class="lfrps-{kind} tex2jax_ignore mathjax_ignore">{body}</div>'))


def listed(names: Any, empty: str = "none") -> str:
    """Names as in a sentence: "a, b and c"."""
    *rest, last = list(names) or [empty]
    return f"{', '.join(rest)} and {last}" if rest else last


def unlabelled(fig: Figure) -> list[str]:
    """The axes and colour bars that have ticks, but no label of their own or of a shared axis."""
    missing = []
    for i, ax in enumerate(fig.axes, 1):
        for name, shared, overall in (
            ("x", ax.get_shared_x_axes(), fig.get_supxlabel()),
            ("y", ax.get_shared_y_axes(), fig.get_supylabel()),
        ):
            axes = [getattr(each, f"{name}axis") for each in [ax, *shared.get_siblings(ax)]]
            labelled = overall or any(axis.get_label_text() for axis in axes)
            if ax.axison and len(axes[0].get_ticklocs()) and not labelled:
                missing.append(f"the {name} axis of panel {i}")
    return missing


def figure(fig: Figure, caption: str, alt: str) -> None:
    """A figure with its caption, and a description for readers who cannot see it."""
    if os.environ.get(IN_BOOK) and (missing := unlabelled(fig)):
        warnings.warn(f"{listed(missing)} without a label, in the figure: {caption}", stacklevel=2)
    picture = io.BytesIO()
    fig.savefig(picture, format="png", dpi=170, facecolor="white")
    plt.close(fig)
    png = base64.b64encode(picture.getvalue()).decode()
    # As HTML, since Jupyter Book drops the description of a plain image.
    size = f'width="{96 * fig.get_figwidth():.0f}"'
    page = (
        f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}" {size}{caption_id(caption)}>'
    )
    page += f'<p class="caption-text">{escape(caption)}</p>'
    display({"text/html": page, "image/png": png, "text/plain": caption}, raw=True)
