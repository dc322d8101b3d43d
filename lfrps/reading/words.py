"""Split names and codes into words."""

import re
import unicodedata
from functools import lru_cache


def vocabulary(text: str) -> frozenset[str]:
    """Return the words of a list that is written with spaces."""
    return frozenset(text.split())


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Split text into lower-case words without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:200]))
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", bare).lower()))
