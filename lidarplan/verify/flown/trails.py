"""Joins the files, and cuts them into stretches that were logged without a break."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.verify.flown.logs import Log

STEP_S = 0.5
"""Fixes are kept about so far apart. A scanner's platform takes longer than that to roll and come back."""
SHORTEST_BREAK_S = 3.0
_BASELINE_S = 1.0
"""To each side of a fix, over which its velocity is taken, so that a receiver's noise does not turn it."""
_SAME_PLACE = 10.0
"""Metres between two logs of one flight."""


@dataclass(frozen=True, eq=False)
class Trail:
    """The arrays are (n,), as those of `Log`."""

    times: Floats
    points: Points
    altitudes: Floats
    roll: Floats
    pitch: Floats
    nose: Floats
    log: Ints
    """Which file each fix is from."""
    fix: Ints
    """Its place in that file's `Log`."""

    def only(self, chosen: Flags | Ints | slice) -> "Trail":
        return Trail(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def at(self, times: Floats) -> Points:
        return np.asarray(np.interp(times, self.times, self.points), np.complex128)

    @cached_property
    def velocities(self) -> Points:
        before, after = (np.clip(self.times + way * _BASELINE_S, self.times[0], self.times[-1]) for way in (-1, 1))
        return np.asarray((self.at(after) - self.at(before)) / (after - before))

    @cached_property
    def interval(self) -> float:
        """The seconds between fixes that are seldom passed."""
        return float(np.percentile(np.diff(self.times), 90))


def trails_of(logs: Sequence[Log], top_speed: float) -> list[Trail]:
    """Nothing is known of the flight in a break, or across a jump that is faster than `top_speed`."""
    parts: list[Trail] = []
    longest = []
    for number, log in enumerate(logs):
        numbers = np.full(len(log.times), number), np.arange(len(log.times))
        whole = Trail(log.times, log.points, log.altitudes.taken, log.roll, log.pitch, log.nose, *numbers)
        part = whole.only(np.diff(np.floor(log.times / STEP_S + 0.01), prepend=np.inf) != 0)
        part = part.only(~_spikes(part, top_speed))
        longest.append(max(SHORTEST_BREAK_S, 3 * part.interval if len(part.times) > 1 else 0))
        for earlier in parts:
            part = part.only(~_repeated(part, earlier))
        parts.append(part)
    joined = Trail(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Trail)))
    seconds = np.diff(joined.times)
    is_break = (seconds <= 0) | (seconds > np.array(longest)[joined.log[1:]]) | _jumps(joined, top_speed)
    stretches = np.split(np.arange(len(joined.times)), np.flatnonzero(is_break) + 1)
    return [joined.only(stretch) for stretch in stretches if len(stretch) > 1]


def _jumps(trail: Trail, top_speed: float) -> Flags:
    """For each step from a fix to the next."""
    distances = np.hypot(abs(np.diff(trail.points)), np.diff(trail.altitudes))
    return np.asarray(distances > top_speed * np.maximum(np.diff(trail.times), STEP_S))


def _spikes(trail: Trail, top_speed: float) -> Flags:
    """Single wild fixes, which would break a sound line in two."""
    jumps = _jumps(trail, top_speed)
    return np.asarray(np.append(False, jumps) & np.append(jumps, False))


def _repeated(trail: Trail, earlier: Trail) -> Flags:
    """The fixes that an earlier file has too. Counted twice, they would double the density."""
    if not len(earlier.times):
        return np.zeros(len(trail.times), bool)
    earlier = earlier.only(np.argsort(earlier.times))
    during = (trail.times >= earlier.times[0]) & (trail.times <= earlier.times[-1])
    same = during & (abs(trail.points - earlier.at(trail.times)) < _SAME_PLACE)
    # Two sorties whose clocks both start from 0 may meet now and then.
    return during if same.sum() > during.sum() / 2 else np.zeros(len(during), bool)
