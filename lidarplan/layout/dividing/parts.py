"""The ways to divide an area of several parts into blocks."""

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints
from lidarplan.layout.block import Block

MAX_BLOCKS = 12
FEW_PARTS = 4


def divisions(area: shapely.MultiPolygon, turn_length: float) -> list[tuple[Block, ...]]:
    """Finest first: each of a few parts alone, parts joined where nearer than a turn is long, and the whole."""
    parts = shapely.get_parts(area)
    gaps = [-1.0] * (len(parts) <= FEW_PARTS) + [turn_length, np.inf]
    found: dict[int, tuple[Block, ...]] = {}
    for gap in gaps:
        while len(labels := np.unique(groups := _groups(parts, gap))) > MAX_BLOCKS:
            gap *= 1.5
        shapes = [shapely.MultiPolygon(list(parts[groups == label])) for label in labels]
        found.setdefault(len(shapes), tuple(Block(shape) for shape in sorted(shapes, key=lambda shape: -shape.area)))
    return list(found.values())


def joining_distance(blocks: tuple[Block, ...]) -> float:
    """The length of the shortest links that join all blocks (Prim's algorithm)."""
    hulls = shapely.convex_hull([block.shape for block in blocks])
    distances: Floats = shapely.distance(hulls[:, None], hulls[None])
    joined = np.arange(len(blocks)) == 0
    total = 0.0
    while not joined.all():
        reach = np.where(joined, np.inf, distances[joined].min(axis=0))
        total += reach.min()
        joined[reach.argmin()] = True
    return total


def _groups(parts: np.ndarray[tuple[int, ...], np.dtype[np.object_]], gap: float) -> Ints:
    """A label per part, the same for parts that a chain of gaps no wider than `gap` joins."""
    labels = np.arange(len(parts))
    if gap == np.inf or len(parts) == 1:
        return np.zeros_like(labels)
    if gap < 0:
        return labels
    rough = shapely.simplify(parts, gap / 20)
    a, b = shapely.STRtree(rough).query(rough, "dwithin", gap)
    while (labels[a] != labels[b]).any():
        np.minimum.at(labels, a, labels[b])
    return labels
