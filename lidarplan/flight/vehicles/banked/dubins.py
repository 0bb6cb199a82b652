"""Shortest paths of bounded curvature, in still and in moving air.

Lengths are in turn radii, times in the seconds that one radius takes, and angles in radians from east.
"""

from collections.abc import Callable

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints, Points

TAU = 2 * np.pi

# LSL, RSR, LSR, RSL, LRL, RLR, then LRL and RLR with the short middle arc, which can be fastest in wind.
TURNS = np.array([[1, 0, 1], [-1, 0, -1], [1, 0, -1], [-1, 0, 1], [1, -1, 1], [-1, 1, -1], [1, -1, 1], [-1, 1, -1]])
"""Each word's three segments: 1 left, -1 right, 0 straight."""
_FIRST, _MIDDLE, _LAST = TURNS.T
_MIDDLE_SIDE = np.array([0, 0, 0, 0, 1, 1, -1, -1])
STILL_AIR_WORDS = 6


def wrap(angle: Floats) -> Floats:
    """Into [0, 2π), so that a rounding error below 0 does not become a whole circle."""
    return np.maximum(angle - TAU * np.floor((angle + 1e-7) / TAU), 0)


def segments(word: Ints, start: Floats, end: Floats, offset: Points) -> tuple[Floats, Flags]:
    """The three lengths (first axis) of a word from heading `start` to heading `end` at `offset`, and if it exists."""
    first, middle, last = _FIRST[word], _MIDDLE[word], _LAST[word]
    between = _between_centres(word, start, end, offset)
    distance = np.abs(between)
    bearing = np.where(distance < 1e-9, start, np.angle(between))
    crossing, three_arcs = first != last, middle != 0
    tangent = np.sqrt(np.maximum(distance**2 - 4 * crossing, 0))
    bulge = _MIDDLE_SIDE[word] * np.arccos(np.minimum(distance / 4, 1))
    second = np.where(three_arcs, np.pi + 2 * bulge, tangent)
    leave = bearing + first * np.where(three_arcs, bulge + np.pi / 2, crossing * np.arctan2(2, tangent))
    lengths = np.stack([wrap(first * (leave - start)), second, wrap(last * (end - leave - middle * second))])
    return lengths, np.where(three_arcs, distance <= 4, ~crossing | (distance >= 2))


def paths(start: Floats, end: Floats, offset: Points, drift: complex) -> Floats:
    """For each pair of poses and each word its fastest path: shape (3, words, pairs), infinite where there is none.

    The headings are the nose's, `offset` is over the ground, and `drift` is the wind as a share of the airspeed.
    """
    if drift:
        return _paths_in_wind(start, end, offset, drift)
    lengths, exists = segments(np.arange(STILL_AIR_WORDS)[:, None], start, end, offset)
    return np.where(exists, lengths, np.inf)


def shortest(start: Floats, end: Floats, offset: Points, drift: complex = 0j) -> Floats:
    best: Floats = paths(start, end, offset, drift).sum(axis=0).min(axis=0)
    return best


def straight_time(offset: Points, drift: complex) -> Floats:
    """The time to fly straight to `offset` with no turn at all."""
    tailwind, calm = (offset * np.conj(drift)).real, 1 - abs(drift) ** 2
    return np.asarray((np.sqrt(tailwind**2 + calm * np.abs(offset) ** 2) - tailwind) / calm)


def reversal(along: Floats, across: Floats) -> Floats:
    """The shortest path onto the opposite heading, in closed form. The search needs millions of these.

    >>> print(f"{reversal(np.zeros(1), np.zeros(1))[0] / np.pi:.4f} pi")
    2.3333 pi
    """
    along, across = np.abs(along), np.abs(across)
    along_squared = along * along
    length = np.sqrt(along_squared + (across - 2) ** 2)
    # Within a diameter the turn first swings out: with a straight where there is room for one, and else in a bulb.
    tangent_squared = along_squared + across * across - 4
    is_bulb = tangent_squared <= 0
    swings = (across < 2) & ~is_bulb
    a, d, tangent = along[swings], across[swings], np.sqrt(tangent_squared[swings])
    length[swings] = tangent + 2 * np.arctan((2 * a - tangent * d) / (tangent * a + 2 * d))
    centres_apart = np.sqrt(along_squared[is_bulb] + (across[is_bulb] + 2) ** 2)
    length[is_bulb] = 4 * np.arccos(np.minimum(centres_apart / 4, 1))
    return length + np.pi


def _paths_in_wind(start: Floats, end: Floats, offset: Points, drift: complex) -> Floats:
    """In the moving air the goal drifts upwind, so a path must take just as long as the goal took to get there.

    A word's length jumps by whole circles as the goal moves, but the time to spare is continuous modulo 2π.
    Each of its zeros is a path, if the circles left to fly are not fewer than none.
    """
    horizon = (2 * TAU + 4) / (1 - abs(drift))
    samples = int(horizon * (1 + abs(drift)) / 0.6) + 2
    times = straight_time(offset, drift)[:, None] + (np.arange(samples) * ((horizon + 0.01) / (samples - 1)) - 0.01)
    every_word = np.arange(len(TURNS))[:, None, None]
    # Shaped (words, pairs, samples).
    grid = _time_to_spare(every_word, start[:, None], end[:, None], offset[:, None], drift)(times)
    before, after = grid[..., :-1], grid[..., 1:]
    word, pair, step = np.nonzero(((before < 0) != (after < 0)) & (np.abs(after - before) < np.pi))

    a, b = times[pair, step], times[pair, step + 1]
    at_a, at_b = before[word, pair, step], after[word, pair, step]
    spare = _time_to_spare(word, start[pair], end[pair], offset[pair], drift)
    for _ in range(12):  # The Illinois method: false position that cannot stall at one end.
        if np.abs(at_b).max(initial=0) <= 1e-11:
            break
        time = b - at_b * (b - a) / np.where(at_b == at_a, np.inf, at_b - at_a)
        value = spare(time)
        crossed = (value < 0) != (at_b < 0)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, at_a / 2)
        b, at_b = time, value

    lengths, exists = segments(word, start[pair], end[pair], offset[pair] - drift * b)
    circles = np.round((b - lengths.sum(axis=0)) / TAU)
    lengths[0] += TAU * circles
    found = np.flatnonzero(exists & (circles >= 0) & (np.abs(at_b) < 1e-6))
    # They are sorted by word, pair and time, and the earliest of each word and pair is wanted.
    is_earliest = np.ones(len(found), bool)
    is_earliest[1:] = (word[found[1:]] != word[found[:-1]]) | (pair[found[1:]] != pair[found[:-1]])
    found = found[is_earliest]
    result = np.full((3, len(TURNS), len(offset)), np.inf)
    result[:, word[found], pair[found]] = lengths[:, found]
    return result


def _time_to_spare(
    word: Ints, start: Floats, end: Floats, offset: Points, drift: complex
) -> Callable[[Floats], Floats]:
    """A time less the length of the path to where the goal is by then, within ±π. The arguments broadcast together.

    Modulo 2π the sum of a word's segments is much simpler than they are.
    """
    first, side, crossing = _FIRST[word], _MIDDLE_SIDE[word], _FIRST[word] != _LAST[word]
    three_arcs, least_squared = side != 0, 4.0 * crossing
    centres = _between_centres(word, start, end, offset)
    turned = _LAST[word] * end - first * start

    def spare(time: Floats) -> Floats:
        between = centres - drift * time
        distance = np.abs(between)
        tangent = np.sqrt(np.maximum(distance * distance - least_squared, 0))
        swing = first * np.arctan2(between.imag, between.real) + np.arctan2(2, tangent)
        bulge = side * np.arccos(np.minimum(distance / 4, 1))
        left = time - turned - np.where(three_arcs, 4 * bulge, tangent + crossing * (2 * swing))
        return np.asarray(left - TAU * np.rint(left / TAU))

    return spare


def _between_centres(word: Ints, start: Floats, end: Floats, offset: Points) -> Points:
    """From the centre of a word's first arc to that of its last."""
    return np.asarray(offset + 1j * (_LAST[word] * np.exp(1j * end) - _FIRST[word] * np.exp(1j * start)))
