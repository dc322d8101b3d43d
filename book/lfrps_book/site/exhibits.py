"""The built site's own tables, for prose that stands outside its notebooks."""

from pathlib import Path
from typing import Any

import jinja2
import pandas as pd


def render(template: str, site: Path, **names: Any) -> str:
    """Fill in a Jinja template. It can read the site's tables with `table`."""

    def table(name: str, keys: int = 1) -> pd.DataFrame:
        """One of the site's downloads, indexed by its first columns."""
        frame = pd.read_csv(site / "downloads" / f"{name}.csv", index_col=list(range(keys)))
        return frame.sort_index() if keys > 1 else frame  # as pandas wants, to look up two keys

    def span(values: pd.Series, style: str) -> str:
        return f"{values.min():{style}} to {values.max():{style}}"

    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, comment_start_string="{##")
    environment.filters |= {"f": format, "span": span}
    return environment.from_string(template).render(table=table, **names)
