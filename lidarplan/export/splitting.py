"""Splits a sortie that is too long for one file."""

from collections.abc import Callable, Iterable
from itertools import pairwise

from lidarplan.errors import InputError
from lidarplan.export.route import Route, Waypoint

Size = Callable[[list[Waypoint]], int]
"""How much of a format's limit a file of these points takes."""


def split_routes(routes: list[Route], limit: int, size: Size = len) -> list[Route]:
    """Each part ends where a line ends, and the next starts on that same point, so that no leg is lost."""
    needed = max(size(route.points[a : b + 1]) for route in routes for a, b in pairwise(_breaks(route)))
    if needed > limit:
        raise InputError(
            f"A file of {limit} waypoints is too small: one line and the way to it take {needed}.",
            f"Set this key, or --max-waypoints, to {needed} or more.",
            key="output.max_waypoints",
        )
    return [part for route in routes for part in _parts(route, limit, size)]


def split_warnings(parts: Iterable[Route], suffix: str, limit: int) -> tuple[str, ...]:
    counts = {part.sortie: part.part for part in parts if part.part}
    return tuple(
        f"Sortie {sortie} is split into {count} {suffix} files of at most {limit} waypoints. Load them in turn."
        for sortie, count in counts.items()
    )


def _breaks(route: Route) -> list[int]:
    """Where a part may start or end. The way home stays with the last line."""
    line_ends = [index for index, point in enumerate(route.points) if point.kind == "end"]
    return [0, *line_ends[:-1], len(route.points) - 1]


def _parts(route: Route, limit: int, size: Size) -> list[Route]:
    cuts = [0]
    for before, end in pairwise(_breaks(route)):
        if size(route.points[cuts[-1] : end + 1]) > limit:
            cuts.append(before)
    if len(cuts) == 1:
        return [route]
    spans = pairwise([*cuts, len(route.points) - 1])
    return [Route(route.sortie, route.points[a : b + 1], part) for part, (a, b) in enumerate(spans, 1)]
