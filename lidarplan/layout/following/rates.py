"""What climbing and descending along a line cost, for many strips at once."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats


@dataclass(frozen=True)
class Rates:
    """A line may be flown in either direction, so each of its slopes is as likely a climb as a descent."""

    climb: float
    descent: float
    slows_down: bool
    """Whether the vehicle takes a steeper slope by flying more slowly."""
    wind_speed: float

    def steepest(self, speed: Floats) -> Floats:
        if self.slows_down:
            return np.full(np.shape(speed), math.inf)
        return min(self.climb, self.descent) / (speed + self.wind_speed)

    def slowing(self, slopes: Floats, speed: Floats) -> Floats:
        """The share of the time that these slopes add. (lines, stations) and (lines,) in, (lines,) out."""
        if not self.slows_down:
            return np.zeros(len(speed))
        vertical = np.abs(slopes) * speed[:, None]
        return np.asarray((np.fmax(vertical / self.climb, 1) + np.fmax(vertical / self.descent, 1)).mean(1) / 2 - 1)

    def delay(self, floor: Floats, top: Floats, seconds_apart: float) -> Floats:
        """The fewest seconds that slopes add to a flight through each band. (bands, stations) in, (bands,) out.

        From station to station it keeps the altitudes that can be had without slowing, and pays where none is left.
        """
        if not self.slows_down:
            return np.zeros(len(floor))
        rates = np.array([[self.climb], [self.descent]], np.float32)
        free = rates * np.float32(seconds_apart)
        lowest, highest = np.full((2, 2, len(floor)), [[[-np.inf]], [[np.inf]]], np.float32)
        lacking = np.zeros_like(lowest)
        for least, most in zip(*(np.ascontiguousarray(side.T, np.float32) for side in (floor, top)), strict=True):
            lowest, highest = np.maximum(lowest - free, least), np.minimum(highest + free, most)
            lacking += np.maximum(lowest - highest, 0)
            lowest, highest = np.minimum(lowest, most), np.maximum(highest, least)
        return np.asarray((lacking / rates).mean(axis=0), float)


def under_slope(top: Floats, rise: float) -> Floats:
    """The highest profiles under these that change by at most `rise` from one station to the next, on the last axis.

    >>> under_slope(np.array([9.0, 9, 1, 9]), 2).tolist()
    [5.0, 3.0, 1.0, 3.0]
    """
    if math.isinf(rise):
        return top
    ramp = rise * np.arange(top.shape[-1])
    before = np.minimum.accumulate(top - ramp, axis=-1) + ramp
    after = np.minimum.accumulate((top + ramp)[..., ::-1], axis=-1)[..., ::-1] - ramp
    return np.asarray(np.minimum(before, after))
