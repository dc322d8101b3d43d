"""What the caller has said about the columns and their codes."""

from dataclasses import dataclass

NONE = "none"


@dataclass(frozen=True)
class Options:
    """Each option as text, or None where it is left to the reader."""

    time: str | None = None
    event: str | None = None
    upper: str | None = None
    entry: str | None = None
    count: str | None = None
    censored: str | None = None
    event_value: str | None = None
    left_value: str | None = None

    @property
    def columns(self) -> dict[str, str]:
        """The options that name a column."""
        flags = "time", "event", "upper", "entry", "count", "censored"
        given = {flag: getattr(self, flag) for flag in flags}
        return {
            flag: value
            for flag, value in given.items()
            if value is not None and (flag == "time" or value != NONE)
        }
