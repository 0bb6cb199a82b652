"""Places along a line that may curve."""

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.verify.track import distances


def length(points: Points) -> float:
    return float(distances(points)[-1])


def places(points: Points, metres: Floats) -> tuple[Points, Points]:
    """The points so far from its start, and the direction of the flight at each, with length 1.

    >>> [each.tolist() for each in places(np.array([0, 4, 4 + 2j]), np.array([1.0, 5.0]))]
    [[(1+0j), (4+1j)], [(1+0j), 1j]]
    """
    vertices = distances(points)
    steps = np.diff(points)[np.searchsorted(vertices[1:-1], metres)]
    return np.asarray(np.interp(metres, vertices, points), complex), np.exp(1j * np.angle(steps)).round(9)
