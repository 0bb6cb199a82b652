"""Errors that a user can act on, each with its cause, remedy and place in the YAML; and warnings about safety."""

from collections.abc import Sequence
from dataclasses import dataclass

SAFETY = "Safety: "


def safety_warning(text: str) -> str:
    """Marks a warning that bears on the safety of a flight. The mark is in the text, so that every file keeps it."""
    return SAFETY + text


def bears_on_safety(warning: str) -> bool:
    return warning.startswith(SAFETY)


@dataclass(frozen=True)
class Place:
    """A position in a file. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)


class LidarplanError(Exception):
    """The base of all errors. `key` is a dotted spec key, from which the place is looked up."""

    exit_status = 2

    def __init__(self, cause: str, remedy: str = "", key: str | None = None, place: Place | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.key = key
        self.place = place

    @property
    def message(self) -> str:
        """The error without its place."""
        text = f"{self.cause} {self.remedy}".rstrip()
        return f"{self.key}: {text}" if self.key else text

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(LidarplanError):
    """A bad call, spec or input file."""


class SpecError(InputError):
    """Every mistake of a spec at once."""

    def __init__(self, mistakes: Sequence[LidarplanError]) -> None:
        super().__init__("\n".join(map(str, mistakes)))
        self.mistakes = list(mistakes)
        self.args = (self.mistakes,)  # Pickling rebuilds an exception from its args.


class InfeasibleError(LidarplanError):
    """No plan meets the limits."""

    exit_status = 3


class CheckError(LidarplanError):
    """A plan failed a check."""

    exit_status = 1
