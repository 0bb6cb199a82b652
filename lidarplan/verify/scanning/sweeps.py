"""Finds where along its lines the scanner sweeps each point: those ahead of its plane at a step's start, and behind it
at the step's end.
"""

from dataclasses import dataclass, fields

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.verify.scanning.steps import Steps
from lidarplan.verify.track import ROUNDING, SLACK, TICK

_GROUPS = (4096, 512, 64, 8)
"""Points that are tried against a step together, before each is tried alone."""


@dataclass(frozen=True, eq=False)
class Looks:
    """One entry for each time that a scan plane passes over a point. Arrays are (m,)."""

    point: Ints
    step: Ints
    swath: Ints
    distance: Floats
    """Where the aircraft is, on the scale of `Steps.distances`."""
    left: Floats
    """How far along the left wing the point lies."""
    altitude: Floats
    cos_crab: Floats
    speed: Floats
    """Of the aircraft along its nose, over the ground; the least that the rounded figures can stand for."""
    sweep_speed: Floats
    """Of the scan plane over the point. It is greater on the outside of a curve."""

    def only(self, chosen: Flags) -> "Looks":
        return Looks(*(getattr(self, field.name)[chosen] for field in fields(self)))


def looks_at(steps: Steps, points: Points, ground: Floats, margin: float = 0.0) -> Looks:
    """All with the point in the field of view or within `margin` of it, and some more.

    Quick for one of `lattice.batches`.
    """
    point, step = _candidates(steps, points, ground, margin + 2 * SLACK)
    first, last = _ahead(steps, step, points[point], ground[point])
    swept = (first + steps.slack[:, 0][step] >= 0) != (last - steps.slack[:, 1][step] >= 0)
    point, step, passed = point[swept], step[swept], abs(first - last)[swept]

    # With crab, the point is not abeam on the track when it is abeam of the nose.
    offset, crab = (points[point] - steps.ends[:, 0][step]) * steps.course[step].conj(), steps.crab[step]
    left = offset.imag / crab.real
    distance = steps.distances[:, 0][step] + offset.real + left * crab.imag
    distance = np.clip(distance, steps.span[:, 0][step], steps.span[:, 1][step])
    altitude = np.interp(distance, steps.distances.ravel(), steps.altitudes.ravel())
    speed = ((steps.length - ROUNDING / 2) / (steps.seconds + TICK))[step] * crab.real
    sweep_speed = passed / steps.seconds[step]
    return Looks(point, step, steps.swath[step], distance, left, altitude, crab.real, speed, sweep_speed)


def _ahead(steps: Steps, step: Ints, points: Points, ground: Floats) -> tuple[Floats, Floats]:
    """How far each point is ahead of the scan plane at the start of its step, and at the end."""
    first, last = (((points - steps.ends[:, end][step]) * steps.noses[:, end][step].conj()).real for end in (0, 1))
    if steps.forward.any():
        first -= (steps.altitudes[step, 0] - ground) * steps.forward[step, 0]
        last -= (steps.altitudes[step, 1] - ground) * steps.forward[step, 1]
    return first, last


def _candidates(steps: Steps, points: Points, ground: Floats, margin: float) -> tuple[Ints, Ints]:
    """Pairs of a point and a step. Ever smaller groups of neighbours drop the steps that cannot sweep them."""
    sizes = [len(points), *(size for size in _GROUPS if size < len(points))]
    step = np.arange(len(steps.course))
    group, lean = np.zeros_like(step), abs(steps.forward).max()
    for size, smaller in zip(sizes, [*sizes[1:], 1], strict=True):
        centres, radii, lowest, relief = _groups(points, ground, size)
        centre, low, radius = centres[group], lowest[group], (radii + margin + relief * lean)[group]
        first, last = _ahead(steps, step, centre, low)
        between = (np.maximum(first, last) >= -radius) & (np.minimum(first, last) <= radius)
        offset = (centre - steps.ends[:, 0][step]) * steps.course[step].conj()
        away = abs(offset - np.clip(offset.real, 0, steps.length[step]))
        near = between & (away <= radius + (steps.top[step] - low) * steps.spread[step])

        parts = -(-size // smaller)
        group, step = (group[near, None] * parts + np.arange(parts)).ravel(), np.repeat(step[near], parts)
        exists = group * smaller < len(points)
        group, step = group[exists], step[exists]
    return group, step


def _groups(points: Points, ground: Floats, size: int) -> tuple[Points, Floats, Floats, Floats]:
    """The centre, radius, lowest ground and range of heights of each `size` points in a row."""
    firsts = np.arange(0, len(points), size)
    west, south, low = (np.minimum.reduceat(values, firsts) for values in (points.real, points.imag, ground))
    east, north, high = (np.maximum.reduceat(values, firsts) for values in (points.real, points.imag, ground))
    return (west + east) / 2 + 0.5j * (south + north), np.hypot(east - west, north - south) / 2, low, high - low
