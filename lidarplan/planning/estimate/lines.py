"""The lines of a whole population, as the estimate sees them."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.layout.strips import Cut


@dataclass(frozen=True)
class Lines:
    """Arrays are shaped (lines,), and sorted by member and then across the track.

    Positions are metres from the block's centre, along and across the member's heading.
    """

    member: Ints
    start: Floats
    end: Floats
    across: Floats
    altitude: Floats
    slowing: Floats | None
    """As the strips have it."""

    @staticmethod
    def of(cut: Cut) -> "Lines":
        """One down the middle of each strip that holds some of the area."""
        strips = cut.strips
        start, end = cut.extents()
        kept = np.isfinite(start)
        slowing = None if strips.slowing is None else strips.slowing[kept]
        return Lines(strips.member[kept], start[kept], end[kept], strips.middle[kept], strips.altitude[kept], slowing)

    def ends(self, centre: complex, directions: Points) -> Points:
        """Each line's start and end in the local frame, shaped (2, lines). `directions` is shaped (members,)."""
        return np.asarray(centre + (np.stack([self.start, self.end]) + 1j * self.across) * directions[self.member])
