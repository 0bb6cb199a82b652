"""Survey lines, laid on the true outline."""

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.air import Air
from lidarplan.layout.block import Block
from lidarplan.layout.strips import Cut, Strips

MIN_LENGTH = 5.0
"""Metres. A strip that holds only the tip of a corner still needs a line with a direction."""


def lay_lines(block: Block, number: int, strips: Strips, along: complex, air: Air, broken: bool) -> list[Line]:
    """The lines of one member's strips. Broken lines stop at every gap that has room for a run-in."""
    width = strips.far - strips.near
    # Crabbing skews the scan line, so that one edge of the strip is reached late.
    skew = width / 2 * air.skew(along)
    room = air.run_in * (air.speed + abs(air.wind)) + 2 * skew + 2 * MIN_LENGTH
    min_gap = np.maximum(room, air.radius) if broken else np.full(len(width), np.inf)
    strip, start, end = Cut(block.outline, strips, np.array([along])).stretches(min_gap)
    extra = np.maximum(skew[strip], (MIN_LENGTH - (end - start)) / 2)
    starts, ends = (block.centre + (x + 1j * strips.middle[strip]) * along for x in (start - extra, end + extra))
    bundles = _bundles(strip, start, end) if broken else [0] * len(strip)
    ground = np.column_stack([strips.altitude, width, strips.low, strips.high])[strip].tolist()
    return [
        Line(a, b, altitude, breadth, low, high, number, bundle)
        for a, b, (altitude, breadth, low, high), bundle in zip(
            starts.tolist(), ends.tolist(), ground, bundles, strict=True
        )
    ]


def _bundles(strip: Ints, start: Floats, end: Floats) -> list[int]:
    """Each stretch carries on the bundle of the one in the strip before with which it shares the most."""
    bundles = list(range(len(strip)))
    taken = np.zeros(len(strip), bool)
    for stretch in range(len(strip)):
        before = np.arange(*np.searchsorted(strip, [strip[stretch] - 1, strip[stretch]]))
        shared = np.minimum(end[before], end[stretch]) - np.maximum(start[before], start[stretch])
        shared[taken[before]] = 0
        if shared.size and shared.max() > 0:
            best = before[shared.argmax()]
            bundles[stretch], taken[best] = bundles[best], True
    return bundles
