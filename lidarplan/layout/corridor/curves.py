"""The smoothest curve that keeps near a centre line, in pieces where even that bends too tightly."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.path import Course, distances_along

ROUNDS = 50
"""Of the smoothing. After these, a right angle has nine tenths of the radius that the leeway allows."""
MOST_SAMPLES = 2**16


@dataclass(frozen=True)
class Piece:
    """A part of a centre line, and the curve from its start to its end."""

    centre: Points
    curve: Points


def pieces(centre: Points, leeway: float, radius: float) -> Iterator[Piece]:
    """Each curve keeps within about `leeway` of its part, and bends no tighter than `radius`."""
    curve = smoothed(centre, leeway, radius)
    if not (breaks := tight_bends(curve, radius)).size:
        yield Piece(centre, curve)
        return
    course = Course(centre, np.zeros(len(centre)))
    ends = [0.0, *(breaks / (len(curve) - 1) * course.length).tolist(), course.length]
    for start, end in pairwise(ends):
        yield from pieces(course.between(start, end).points, leeway, radius)


def smoothed(centre: Points, leeway: float, radius: float) -> Points:
    """A point for each of even steps along the centre line, or only the two ends if a straight will do.

    It minimises the squared second differences, with each point within `leeway` of its own, by the alternating
    direction method of multipliers: a low-pass filter and a pull back towards the centre line take turns.
    """
    distances = distances_along(centre)
    # The length over which a bend of that radius uses up the leeway, and to which the filter is tuned.
    scale = max(math.sqrt(leeway * radius), leeway)
    steps = 2 ** math.ceil(math.log2(np.clip(distances[-1] / min(leeway, scale / 3), 8, MOST_SAMPLES)))
    samples = np.interp(np.linspace(0, distances[-1], steps + 1), distances, centre)
    chord = np.linspace(centre[0], centre[-1], steps + 1)
    if np.abs(samples - chord).max() <= leeway:
        return np.array([centre[0], centre[-1] if abs(centre[-1] - centre[0]) > 0.1 else centre[0] + 0.1])

    # Mirrored through its ends, it repeats without a bend there.
    offsets = np.concatenate([samples - chord, (chord - samples)[-2:0:-1]])
    waves = 2 * np.sin(np.pi * np.fft.fftfreq(len(offsets))) * scale * steps / distances[-1]
    passed = 1 / (1 + waves**4)
    curve, within, owed = offsets, offsets, np.zeros_like(offsets)
    for _ in range(ROUNDS):
        curve = np.fft.ifft(np.fft.fft(within - owed) * passed)
        astray = curve + owed - offsets
        within = offsets + astray * (leeway / np.maximum(np.abs(astray), leeway))
        owed += curve - within
    return np.asarray(chord + curve[: steps + 1])


def curvature(points: Points) -> Floats:
    """At each vertex, positive to the left; 0 at the ends.

    >>> curvature(100 * np.exp(1j * np.arange(4) / 100)).round(5).tolist()
    [0.0, 0.01, 0.01, 0.0]
    """
    steps = np.diff(points)
    lengths = np.maximum(np.abs(steps), 1e-9)
    return np.concatenate([[0], np.angle(steps[1:] * steps[:-1].conj()) / ((lengths[1:] + lengths[:-1]) / 2), [0]])


def curvature_of_chords(stations: Points) -> Floats:
    """Likewise, where the chords of a curve are divided: each bend is spread over its chords, not just one station."""
    is_vertex = np.abs(curvature(stations)) > 1e-8
    is_vertex[[0, -1]] = True
    sharpness = np.zeros(len(stations))
    sharpness[is_vertex] = curvature(stations[is_vertex])
    return sharpness


def tight_bends(curve: Points, radius: float) -> Ints:
    """The sharpest vertex of each bend that is too tight. Of two within a radius, mending one may mend both."""
    sharpness = np.abs(curvature(curve))
    is_peak = (sharpness > 1 / radius) & (sharpness >= np.roll(sharpness, 1)) & (sharpness > np.roll(sharpness, -1))
    peaks, distances = np.flatnonzero(is_peak), distances_along(curve)
    is_free, chosen = np.ones(len(peaks), bool), []
    for index in np.argsort(-sharpness[peaks].round(9), kind="stable").tolist():
        if is_free[index]:
            chosen.append(peaks[index])
            is_free &= np.abs(distances[peaks] - distances[peaks[index]]) > radius
    return np.sort(np.array(chosen, np.intp))
