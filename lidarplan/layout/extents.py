"""Where a straight line must start and end to cover its strip, and where it may be broken."""

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.strips import Cut, Strips

MIN_LENGTH = 5.0
"""Metres. A strip that holds only the tip of a corner still needs a line with a direction."""


@dataclass(frozen=True)
class Extent:
    """Distances along the heading, from the block's centre."""

    strip: int
    start: float
    end: float
    gaps: tuple[tuple[float, float], ...]
    """From `start`."""


def extents(
    block: Block, strips: Strips, along: complex, reach: Floats, run_on: float, vehicle: Vehicle
) -> list[Extent]:
    """Of each of one member's strips that holds some of the block. `reach` is from its line to its further edge."""
    # Crabbing skews the scan line, so that one edge of the strip is reached late.
    skew = reach * abs(math.tan(vehicle.crab(along))) + run_on
    room_for_run_in = np.maximum(vehicle.lead + 2 * skew + 2 * MIN_LENGTH, vehicle.radius)
    strip, start, end = Cut(block.outline, strips, np.array([along])).stretches(room_for_run_in)
    extra = np.maximum(skew[strip], (MIN_LENGTH - (end - start)) / 2)
    stretches = zip(strip.tolist(), (start - extra).tolist(), (end + extra).tolist(), strict=True)
    found = []
    for number, group in groupby(stretches, key=lambda stretch: stretch[0]):
        own = list(group)
        first = own[0][1]
        gaps = tuple((before[2] - first, after[1] - first) for before, after in pairwise(own))
        found.append(Extent(number, first, own[-1][2], gaps))
    return found


def broken_at_gaps(lines: list[Line]) -> list[Line]:
    """A block's lines, stopping at every hole and bay.

    Each part joins the group of the part in the line before with which it shares the most.
    """
    if not any(line.strip.gaps for line in lines):
        return lines
    along = lines[0].track
    parts: list[Line] = []
    before: list[Line] = []
    for line in lines:
        ends = [0.0, *(end for gap in line.strip.gaps for end in gap), line.length]
        own: list[Line] = []
        for start, end in zip(ends[::2], ends[1::2], strict=True):
            part = replace(line, laser_on=line.laser_on + start, laser_off=line.laser_on + end)
            shared = [_shared_length(part, other, along) for other in before]
            is_carried_on = max(shared, default=0) > 0
            group = before.pop(shared.index(max(shared))).group if is_carried_on else len(parts) + len(own)
            own.append(replace(part, group=group, strip=replace(line.strip, gaps=())))
        parts += own
        before = own
    return parts


def _shared_length(one: Line, other: Line, along: complex) -> float:
    return min((one.end / along).real, (other.end / along).real) - max(
        (one.start / along).real, (other.start / along).real
    )
