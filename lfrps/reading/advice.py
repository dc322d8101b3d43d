"""Write the options that a message advises, so that they can be pasted into a shell."""

import shlex
from collections.abc import Iterable
from itertools import islice

MOST_CHOICES = 12


def option(flag: str, value: str) -> str:
    """Spell one option with its value."""
    quoted = shlex.quote(value)
    if quoted == value and not value.isdecimal():
        quoted = f"'{value}'"
    return f"--{flag}{'=' if value.startswith('-') else ' '}{quoted}"


def either(choices: Iterable[str]) -> str:
    """Join alternatives, leaving out those beyond a readable number."""
    shown = list(islice(choices, MOST_CHOICES + 1))
    return " or ".join(shown[:MOST_CHOICES]) + " and so on" * (len(shown) > MOST_CHOICES)
