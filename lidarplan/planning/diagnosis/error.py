"""What a diagnosis finds, as plain data."""

from dataclasses import dataclass

from lidarplan.errors import InfeasibleError


@dataclass(frozen=True)
class Suggestion:
    """Changes that together make a mission feasible."""

    overrides: tuple[str, ...]
    """Each is `key=value`, as --set and load_mission take it."""
    spacing: float
    """About how many metres the lines would then lie apart, which tells a cheap remedy from a long flight."""
    caution: str = ""
    """What must be true, or is given up, beyond the data's quality."""
    is_flown: bool = True
    """Whether its lines were joined into a safe flight. If not, a run may still find no route."""


class ConflictError(InfeasibleError):
    """No settings meet all the limits."""

    conflict: tuple[str, ...] = ()
    """The keys of the smallest set of limits that cannot all be met."""
    suggestions: tuple[Suggestion, ...] = ()
    """Any one is enough."""
    other_methods: tuple[Suggestion, ...] = ()
    """Following the ground and counting all swaths, each if it gives a flight under the limits as they stand."""
    max_relief: int | None = None
    """Parts of the area with up to this many metres of relief are feasible as the limits stand."""
