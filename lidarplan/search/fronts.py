"""Reading a front: an array with a row per point and a column per objective, all minimised.

Functions return row numbers, so that callers can carry along whatever belongs to a point. `knee`, `worthwhile`,
`clusters` and `thin` take a front of two objectives in the order that `non_dominated` gives.
"""

from collections.abc import Sequence

import numpy as np

from lidarplan.arrays import Floats, Ints

GAP = 0.1
"""Neighbours further apart than this have a gap between them, with each objective scaled to the front's extent."""
LEAST_RETURN = 0.01
"""The share of its cost in the first objective that a row must gain in the second, on the same scales."""


def non_dominated(points: Floats) -> Ints:
    """The rows that no other row beats, sorted by the first objective. Of equal rows the first is kept.

    >>> non_dominated(np.array([[3.0, 1], [1, 3], [3, 3], [1, 3]])).tolist()
    [1, 0]
    """
    import moocore

    rows = np.flatnonzero(moocore.is_nondominated(points))
    return rows[np.argsort(points[rows, 0], kind="stable")]


def hypervolume(points: Floats, reference: Sequence[float] | Floats) -> float:
    """The volume that the points dominate, up to the reference point.

    >>> hypervolume(np.array([[1.0, 3], [3, 1]]), [4, 4])
    5.0
    """
    import moocore

    return float(moocore.hypervolume(points, ref=reference))


def knee(front: Floats) -> int:
    """The row furthest below the chord between the front's ends; the first row if none lies below it.

    >>> knee(np.array([[0.0, 10], [1, 2], [5, 1], [10, 0]]))
    1
    """
    return int(_scaled(front).sum(axis=1).round(12).argmin())


def worthwhile(front: Floats) -> Ints:
    """The rows without those that give up much of the first objective for next to nothing in the second.

    A population keeps such members for as long as no other matches their second objective to the last digit.

    >>> worthwhile(np.array([[0.0, 10], [4, 9.99], [5, 1], [10, 0.99]])).tolist()
    [0, 2]
    """
    first, second = _scaled(front).T
    weighted_sum = second + LEAST_RETURN * first
    return np.flatnonzero(weighted_sum <= np.minimum.accumulate(weighted_sum))


def clusters(front: Floats, gap: float = GAP) -> list[Ints]:
    """The rows of each run of points between gaps. A front sampled more coarsely than `gap` is all gaps.

    >>> [rows.tolist() for rows in clusters(np.array([[0.0, 100], [1, 99], [100, 0]]))]
    [[0, 1], [2]]
    """
    if not len(front):
        return []
    return np.split(np.arange(len(front)), np.flatnonzero(_steps(front) > gap) + 1)


def thin(front: Floats, count: int, gap: float = GAP) -> Ints:
    """`count` rows spread along the front, in order. Each cluster keeps its ends, even if that makes more."""
    if len(front) <= count:
        return np.arange(len(front))
    along = np.concatenate([[0], np.cumsum(_steps(front))])
    kept = {int(end) for rows in clusters(front, gap) for end in rows[[0, -1]]}
    to_kept = np.min([np.abs(along - along[row]) for row in kept], axis=0)
    for _ in range(count - len(kept)):
        row = int(to_kept.argmax())
        kept.add(row)
        to_kept = np.minimum(to_kept, np.abs(along - along[row]))
    return np.array(sorted(kept), dtype=np.intp)


def _scaled(front: Floats) -> Floats:
    extent = np.ptp(front, axis=0)
    scaled: Floats = (front - front.min(axis=0)) / np.where(extent > 0, extent, 1)
    return scaled


def _steps(front: Floats) -> Floats:
    steps: Floats = np.linalg.norm(np.diff(_scaled(front), axis=0), axis=1)
    return steps
