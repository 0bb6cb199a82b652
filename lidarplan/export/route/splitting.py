"""Splits a sortie that is too long for one file."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

from lidarplan.errors import InputError
from lidarplan.export.route.waypoints import Route

Size = Callable[[Route], int]
"""How much of a format's limit a file of this route takes."""


def split_routes(routes: list[Route], limit: int, size: Size = lambda route: len(route.points)) -> list[Route]:
    """Each part ends where a line ends, and the next starts on that same point, so that no leg is lost.

    Only a line that has too many points of its own is split within.
    """
    parts, needed = [], 0
    for route in routes:
        if size(route) <= limit:
            parts.append(route)
            continue
        breaks = _breaks(route, limit, size)
        needed = max(needed, *(size(route.between(a, b)) for a, b in pairwise(breaks)))
        if needed <= limit:
            parts += _parts(route, breaks, limit, size)
    if needed > limit:
        raise InputError(
            f"A file of {limit} waypoints is too small: one line and the way to it take {needed}.",
            f"Set this key, or --max-waypoints, to {needed} or more.",
            key="output.max_waypoints",
        )
    return parts


def split_warnings(parts: Iterable[Route], suffix: str, limit: int) -> tuple[str, ...]:
    counts = {part.sortie: part.part for part in parts if part.part}
    return tuple(
        f"Sortie {sortie} is split into {count} {suffix} files of at most {limit} waypoints. Load them in turn."
        for sortie, count in counts.items()
    )


def _breaks(route: Route, limit: int, size: Size) -> list[int]:
    """Where a part may start or end. The way home stays with the last line."""
    points = route.points
    scanned = [point.step.scans for point in points]
    line_ends = [index for index, (a, b) in enumerate(pairwise(scanned), 1) if a is not None and b is not a]
    breaks = [0]
    for start, end in pairwise([0, *line_ends[:-1], len(points) - 1]):
        if size(route.between(start, end)) > limit:
            breaks += [index for index in range(start + 1, end) if points[index].kind == "line"]
        breaks.append(end)
    return breaks


def _parts(route: Route, breaks: list[int], limit: int, size: Size) -> list[Route]:
    parts: list[Route] = []
    while len(breaks) > 1:
        start, *ends = breaks
        reach = bisect_right(ends[:limit], limit, key=lambda end: size(route.between(start, end)))
        breaks = breaks[max(reach, 1) :]
        parts.append(replace(route.between(start, breaks[0]), part=len(parts) + 1))
    return parts
