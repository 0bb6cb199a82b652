"""Against the six words in their textbook closed forms (Shkel and Lumelsky 2001), which the planner does not use."""

from math import acos, atan2, cos, inf, pi, sin, sqrt, tau

import numpy as np
import pytest

from lidarplan.flight.vehicles.banked import dubins


def textbook(start, end, offset):
    """The lengths of LSL, RSR, LSR, RSL, LRL and RLR."""
    d, a, b = abs(offset), (start - np.angle(offset)) % tau, (end - np.angle(offset)) % tau
    sa, sb, ca, cb, cab = sin(a), sin(b), cos(a), cos(b), cos(a - b)
    words = [inf] * 6
    bearing = atan2(cb - ca, d + sa - sb)
    words[0] = (bearing - a) % tau + sqrt(2 + d * d - 2 * cab + 2 * d * (sa - sb)) + (b - bearing) % tau
    bearing = atan2(ca - cb, d - sa + sb)
    words[1] = (a - bearing) % tau + sqrt(2 + d * d - 2 * cab + 2 * d * (sb - sa)) + (bearing - b) % tau
    if (square := d * d - 2 + 2 * cab + 2 * d * (sa + sb)) >= 0:
        bearing = atan2(-ca - cb, d + sa + sb) - atan2(-2, sqrt(square))
        words[2] = (bearing - a) % tau + sqrt(square) + (bearing - b) % tau
    if (square := d * d - 2 + 2 * cab - 2 * d * (sa + sb)) >= 0:
        bearing = atan2(ca + cb, d - sa - sb) - atan2(2, sqrt(square))
        words[3] = (a - bearing) % tau + sqrt(square) + (b - bearing) % tau
    if abs(cosine := (6 - d * d + 2 * cab + 2 * d * (sb - sa)) / 8) <= 1:
        middle = tau - acos(cosine)
        first = (-a - atan2(ca - cb, d + sa - sb) + middle / 2) % tau
        words[4] = first + middle + (b - a - first + middle) % tau
    if abs(cosine := (6 - d * d + 2 * cab + 2 * d * (sa - sb)) / 8) <= 1:
        middle = tau - acos(cosine)
        first = (a - atan2(ca - cb, d - sa + sb) + middle / 2) % tau
        words[5] = first + middle + (a - b - first + middle) % tau
    return words


def random_poses(count):
    rng = np.random.default_rng(1)
    return rng.uniform(0, tau, count), rng.uniform(0, tau, count), rng.normal(0, 2.5, (count, 2)) @ [1, 1j]


def test_each_word_has_its_textbook_length_and_each_is_sometimes_the_shortest():
    poses = random_poses(1000)
    expected = np.array([textbook(*pose) for pose in zip(*poses, strict=True)]).T
    np.testing.assert_allclose(dubins.paths(*poses, 0j).sum(axis=0), expected, atol=1e-7)
    assert set(expected.argmin(axis=0)) == set(range(6))


def test_the_closed_form_reversal_is_the_shortest_of_all_six_words():
    along, across = np.random.default_rng(2).normal(0, 2.5, (2, 2000))
    expected = [min(textbook(0, pi, offset)) for offset in along + 1j * across]
    np.testing.assert_allclose(dubins.reversal(along, across), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("end", "offset", "length"), [(0, 5, 5), (pi, 2j, pi), (pi, -6j, pi + 4), (pi / 2, 1 + 1j, pi / 2)]
)
def test_plain_cases_gain_no_circle_from_rounding(end, offset, length):
    assert dubins.shortest(np.zeros(1), np.array([end]), np.array([offset + 0j])) == pytest.approx(length)


@pytest.mark.parametrize("drift", [0.15, 0.3 - 0.2j, -0.6j])
def test_in_wind_no_still_air_path_reaches_the_drifting_goal_sooner(drift):
    """The goal can be met no earlier than when the shortest path to where it then lies takes no longer."""
    poses = random_poses(25)
    found = dubins.shortest(*poses, drift)
    earliest = [
        next(time for time in np.arange(0, 60, 0.02) if min(textbook(start, end, offset - drift * time)) <= time)
        for start, end, offset in zip(*poses, strict=True)
    ]
    assert (found >= np.array(earliest) - 0.021).all()
    # Where the shortest length jumps down past the time, the aircraft would be early, and needs a longer way.
    assert np.mean(found <= np.array(earliest) + 1e-6) >= 0.8
