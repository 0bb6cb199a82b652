"""The centre lines of corridors, joined into as few and as straight runs as a network allows."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from lidarplan.arrays import Points

SAME_JUNCTION = 0.5
"""Metres. Features that were drawn to meet often miss each other by a little."""
SHARPEST_JOIN = math.radians(100)
"""At a junction of three or more, a run goes on only if it bends by less than this."""


@dataclass(frozen=True, eq=False)
class CentreLines:
    runs: tuple[Points, ...]
    """Longest first."""
    half_width: float
    """All of the area lies within this of a run."""


def runs_through(lines: list[Points], look_ahead: float) -> tuple[Points, ...]:
    """At each junction the straightest pairs are joined, as seen over `look_ahead` metres."""
    shapes = [shapely.LineString(np.column_stack([line.real, line.imag])) for line in lines]
    # A feature that is in the file twice is flown once.
    shapes = list({shapely.normalize(shape).wkb: shape for shape in shapes if shape.length > 0}.values())
    lines = [shapely.get_coordinates(shape) @ np.array([1, 1j]) for shape in shapes]
    partners = _partners(shapes, look_ahead)
    runs, used = [], set()
    # End 2i is line i's first vertex, and 2i + 1 its last. Runs start at loose ends; what is left are rings.
    for end in sorted(range(2 * len(lines)), key=lambda end: end in partners):
        parts = []
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            parts.append(lines[end // 2][:: -1 if end % 2 else 1])
            end = partners.get(end ^ 1, -1)
        if parts:
            run = np.concatenate(parts)
            runs.append(run[np.abs(np.diff(run, prepend=np.inf)) > 1e-6])
    return tuple(sorted(runs, key=lambda run: -round(float(np.abs(np.diff(run)).sum()), 3)))


def _partners(shapes: list[shapely.LineString], look_ahead: float) -> dict[int, int]:
    """For each end that is joined, the end that it is joined to."""
    tips = np.array([shapely.get_point(shape, index) for shape in shapes for index in (0, -1)])
    inner = [shape.interpolate(side * min(look_ahead, shape.length / 2)) for shape in shapes for side in (1, -1)]
    leaving = np.angle((shapely.get_coordinates(inner) - shapely.get_coordinates(tips)) @ np.array([1, 1j]))
    first_near = np.arange(len(tips))
    np.minimum.at(first_near, *shapely.STRtree(tips).query(tips, "dwithin", SAME_JUNCTION))
    junctions = defaultdict(list)
    for end, junction in enumerate(first_near.tolist()):
        junctions[junction].append(end)

    partners: dict[int, int] = {}
    for ends in junctions.values():
        bends = [(abs((leaving[a] - leaving[b]) % math.tau - math.pi), a, b) for a, b in combinations(ends, 2)]
        for bend, a, b in sorted(bends):
            if a not in partners and b not in partners and (len(ends) == 2 or bend < SHARPEST_JOIN):
                partners[a], partners[b] = b, a
    return partners
