"""What the caller has said about the file, its columns and their codes."""

from dataclasses import dataclass

NONE = "none"
COLUMNS = "time", "event", "upper", "entry", "count", "censored", "start", "end"
_CHOICES = {"decimal": (".", ","), "inspected": ("once", NONE), "date_order": ("dmy", "mdy", "ymd")}


@dataclass(frozen=True)
class Options:
    """Each option as text, or None where it is left to the reader."""

    time: str | None = None
    event: str | None = None
    upper: str | None = None
    entry: str | None = None
    count: str | None = None
    censored: str | None = None
    start: str | None = None
    end: str | None = None
    as_of: str | None = None
    date_order: str | None = None
    event_value: str | None = None
    left_value: str | None = None
    inspected: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                listed = " or ".join(map(repr, choices))
                raise ValueError(f"--{name.replace('_', '-')} must be {listed}, not {value!r}.")
        dated = self.given.keys() & {"start", "end", "as_of", "date_order"}
        if dated and (not {"start", "end"} <= dated or self.columns.keys() & {"time", "upper"}):
            raise ValueError("For dates, give both --start and --end, and no --time or --upper.")

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def columns(self) -> dict[str, str]:
        """The options that name a column."""
        given = {flag: value for flag, value in self.given.items() if flag in COLUMNS}
        needed = "time", "start", "end"  # These cannot be none.
        return {flag: value for flag, value in given.items() if flag in needed or value != NONE}
