"""From a smooth curve to the vertices that a vehicle flies, and the stations along them."""

import math

import numpy as np

from lidarplan.arrays import Points
from lidarplan.flight.path import distances_along
from lidarplan.layout.corridor.curves import curvature

VERTEX_BEND = math.radians(3)
"""The most at any vertex."""
CORNER_BEND = math.radians(24)
"""A multirotor rounds this at full speed within CORNER_CUT metres of the waypoint."""
CORNER_CUT = 1.7
SHARP_CORNER_BEND = math.radians(50)
"""It slows to half its speed for this, which still costs less than waypoints that lie close together."""
FULL_SPEED_STRAIGHT = 7.5
"""Seconds. On a shorter straight it does not reach its speed."""
MOST_SWING = 2.0
"""Ground outside a multirotor's arc lies within this many radii of it, or the scan would whip across it."""


def vertex_bend(outside: float, wedge: float) -> float:
    """At a vertex the scan plane jumps. This bend leaves a wedge of that width, so far outside the line."""
    return min(wedge / outside, VERTEX_BEND)


def as_arcs(curve: Points, bend: float) -> Points:
    """For a vehicle that banks."""
    return _vertices(curve, bend, 0.5, bend, math.inf)


def as_corners(curve: Points, bend: float, sag: float, least_radius: float, speed: float) -> Points:
    """For a multirotor, which slows for close waypoints: few corners, each rounded as it will round it."""
    sharpest = min(2 * math.acos(least_radius / (least_radius + CORNER_CUT)), SHARP_CORNER_BEND)
    corners = _vertices(curve, CORNER_BEND, sag, max(sharpest, CORNER_BEND), FULL_SPEED_STRAIGHT * speed)
    steps = np.diff(corners)
    lengths, tracks = np.abs(steps), steps / np.abs(steps)
    points = [corners[:1]]
    for index, turn in enumerate(np.angle(tracks[1:] / tracks[:-1]).tolist()):
        half = max(abs(turn) / 2, 1e-4)
        wanted = max(CORNER_CUT / (1 / math.cos(half) - 1), least_radius)
        tangent = min(wanted * math.tan(half), 0.48 * min(lengths[index : index + 2]))
        chords = math.ceil(abs(turn) / bend)
        if chords <= 1:
            points.append(corners[index + 1 : index + 2])
            continue
        radius = math.copysign(tangent / math.tan(half), turn)
        arc = 1j * radius * (1 - np.exp(1j * np.linspace(0, turn, chords + 1)))
        points.append(corners[index + 1] + (arc - tangent) * tracks[index])
    return np.concatenate([*points, corners[-1:]])


def stations(vertices: Points, beyond: float, step: float) -> tuple[Points, Points]:
    """Points at most `step` apart, going straight on `beyond` each end; and at each, one metre to the left."""
    tracks = np.exp(1j * np.angle(np.diff(vertices)))
    vertices = np.concatenate(
        [[vertices[0] - beyond * tracks[0]], vertices[1:-1], [vertices[-1] + beyond * tracks[-1]]]
    )
    # At a bend it is the mitre, so that every offset way has straights parallel to the spine's.
    between = tracks[1:] + tracks[:-1]
    left = 1j * np.concatenate([tracks[:1], 2 * between / np.abs(between) ** 2, tracks[-1:]])
    firsts = np.concatenate([[0], np.cumsum(np.ceil(np.abs(np.diff(vertices)) / step))])
    numbers = np.arange(firsts[-1] + 1)
    return np.asarray(np.interp(numbers, firsts, vertices), complex), np.asarray(
        np.interp(numbers, firsts, left), complex
    )


def _vertices(curve: Points, bend: float, sag: float, sharp_bend: float, shortest: float) -> Points:
    """Points of the curve between which it strays from the chord by about `sag`, and turns by at most `bend`.

    Where that would make a chord shorter than `shortest`, it may turn by `sharp_bend`.
    """
    if len(curve) == 2:
        return curve
    while np.abs(np.angle(np.diff(curve)[1:] / np.diff(curve)[:-1])).max() > bend / 3:
        # Chaikin's corner cutting halves each bend.
        quarters = np.column_stack([3 * curve[:-1] + curve[1:], curve[:-1] + 3 * curve[1:]]).ravel() / 4
        curve = np.concatenate([curve[:1], quarters[1:-1], curve[-1:]])
    sharpness, distances = np.abs(curvature(curve)), distances_along(curve)
    for_bend = np.maximum(np.minimum(sharpness / bend, 1 / shortest), sharpness / sharp_bend)
    per_metre = np.maximum(for_bend, np.sqrt(sharpness / (8 * sag))) + 1e-9
    needed = np.concatenate([[0], np.cumsum((per_metre[1:] + per_metre[:-1]) / 2 * np.diff(distances))])
    return np.asarray(np.interp(np.linspace(0, needed[-1], math.ceil(needed[-1]) + 1), needed, curve), complex)
