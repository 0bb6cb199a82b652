"""The lines as one table of straight steps, each with the scan plane at its two ends.

The scan plane stands square to the nose. Two steps of a curve share the plane at their vertex, so no wedge opens
between them; at a sharp corner each keeps its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.verify.swath import Swath
from lidarplan.verify.track import ROUNDING, SHARP, SLACK, TICK, bends, distances

STEEPEST = np.radians(85)
"""From the vertical. A ray that leans further is taken to lean so far."""
_APART = 1e4
"""Metres between two stretches on the scale of `Steps.distances`."""


@dataclass(frozen=True, eq=False)
class Steps:
    """Arrays are (n,), or (n, 2) for a value at each end."""

    swath: Ints
    ends: Points
    """(n, 2)."""
    altitudes: Floats
    """(n, 2)."""
    distances: Floats
    """(n, 2), on a scale that runs through all the lines."""
    span: Floats
    """(n, 2): on that scale, the ends of its stretch, which runs between sharp corners or a line's ends."""
    slack: Floats
    """(n, 2): allowed for rounding, where no other step joins."""
    noses: Points
    """(n, 2) unit vectors."""
    forward: Floats
    """(n, 2): metres that pitch moves the sweep ahead, for each metre down."""
    edges: Floats
    """(n, 2): metres to the left for each metre down, of the right and the left edge of the field of view."""
    course: Points
    """Unit vector along the track."""
    crab: Points
    """Unit vector that turns the course into the nose."""
    roll: Floats
    length: Floats
    seconds: Floats
    top: Floats
    """The aircraft is no higher when it is abeam of any ground that the step sweeps."""
    spread: Floats
    """That ground is no further from the step than this for each metre down."""


def steps_of(swaths: Sequence[Swath]) -> Steps | None:
    parts: list[Steps] = []
    for number, swath in enumerate(swaths):
        for shape in _stretches(swath.points):
            parts.append(_steps(swath, number, shape, parts[-1].span[0, 1] + _APART if parts else 0.0))
    if not parts:
        return None
    return Steps(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Steps)))


def _stretches(points: Points) -> list[Ints]:
    """For each part of a line between its sharp corners, the vertices at which it starts, bends and ends."""
    own = bends(points)
    straights = np.diff(points[own])
    if not abs(straights).sum() > SLACK:
        return []
    corners = np.flatnonzero(abs(np.angle(straights[1:] * straights[:-1].conj())) > SHARP) + 1
    return [own[first : last + 1] for first, last in zip([0, *corners], [*corners, len(own) - 1], strict=True)]


def _steps(swath: Swath, number: int, shape: Ints, distance: float) -> Steps:
    """Of one stretch, which starts at `distance`."""
    own, shape = slice(shape[0], shape[-1] + 1), shape - shape[0]
    points, altitudes, times = swath.points[own], swath.altitudes[own], swath.times[own]
    crab, roll, pitch = (np.broadcast_to(a, swath.points.shape)[own] for a in (swath.crab, swath.roll, swath.pitch))
    along = distances(points)
    # A straight's heading is surer than that of each short step in it.
    headings = np.unwrap(np.angle(np.diff(points[shape])))
    at_bends = np.concatenate([headings[:1], (headings[1:] + headings[:-1]) / 2, headings[-1:]])
    noses = np.exp(1j * (np.interp(along, along[shape], at_bends) + crab))

    # A vertical step sweeps nothing, and the steps to either side of it share a plane.
    first = np.flatnonzero(np.diff(along) > min(ROUNDING, np.diff(along).max() / 2))
    ends = np.column_stack([first, first + 1])
    planes = np.column_stack([first, np.append(first[1:], first[-1] + 1)])
    straight = np.searchsorted(shape, first, side="right") - 1
    slack = np.zeros(ends.shape)
    slack[0, 0] = slack[-1, 1] = SLACK
    top = altitudes[ends].max(axis=1)
    if len(shape) > 2:
        # On a curve the planes are a little askew, so a step sweeps ground that is abeam of others on its straight.
        top = np.maximum(np.maximum.reduceat(altitudes, shape[:-1]), altitudes[shape[1:]])[straight]
    rolls = roll[ends].mean(axis=1)
    edges = np.tan(np.clip(rolls[:, None] + [-swath.half_angle, swath.half_angle], -STEEPEST, STEEPEST))
    forward = np.tan(np.clip(pitch[planes], -STEEPEST, STEEPEST))
    return Steps(
        swath=np.full(len(first), number),
        ends=points[planes],
        altitudes=altitudes[ends],
        distances=distance + along[ends],
        span=np.tile([distance, distance + along[-1]], (len(first), 1)),
        slack=slack,
        noses=noses[planes],
        forward=forward,
        edges=edges,
        course=np.exp(1j * headings[straight]),
        crab=np.exp(1j * crab[ends].mean(axis=1)),
        roll=rolls,
        length=np.diff(along)[first],
        seconds=np.maximum(np.diff(times)[first], TICK),
        top=top,
        spread=np.hypot(abs(edges).max(axis=1), abs(forward).max(axis=1)) / np.cos(SHARP),
    )
