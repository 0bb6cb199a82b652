"""What the lines of a block must deliver together, and what one line's scanner puts on the ground."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.patterns import ScanPattern
from lidarplan.model.scan import Scan

DENSITY_MARGIN = 1.01
"""A check counts in other cells, which moves the density that a share of the area reaches by up to a per cent."""
SHORT_MARGIN = 0.88
"""Of the area that may be short, since cells on the rim are weighed otherwise there."""
LEAST_MARGIN = 1.1
"""The thinnest of all cells depends far more on where the cells lie."""
LARGEST_CELL, CELLS_PER_SWATH = 50.0, 10

FINEST_CELL, FINE_CELLS = 6.0, 25_000


def fine_cell(area: float) -> float:
    """A client may count a small area in smaller cells than a tenth of the swath, so the density must hold in both."""
    return max(FINEST_CELL, (area / FINE_CELLS) ** 0.5)


@dataclass(frozen=True)
class Demand:
    """With margins. The densities are 0 where each swath meets the density alone."""

    density: float
    short_share: float
    """The share of the area that may have less than `density`."""
    least_density: float
    swaths: int
    overlap: float
    on_smooth_ground: bool
    """Otherwise each cell of the DEM is a terrace."""

    @staticmethod
    def of(scan: Scan) -> "Demand":
        """Of one member."""
        needs = scan.mission.requirements
        density = float(scan.aim[0]) if scan.counts_all_swaths else 0.0
        short_share = SHORT_MARGIN * (1 - needs.density_share)
        # Where hardly any cell may be short, the thinnest ones decide the share too.
        least = LEAST_MARGIN * density * (0.5 if short_share > 0.005 else 1.0)
        is_smooth = scan.counts_all_swaths or scan.mission.flight.altitude == "follow"
        overlap = needs.min_overlap or 0.0
        return Demand(DENSITY_MARGIN * density, short_share, least, needs.min_swaths, overlap, is_smooth)

    def reached(self, densities: Floats) -> float:
        """The density that the required share of these equal cells reaches."""
        nth = int(self.short_share * len(densities))
        return float(np.partition(densities, nth)[nth])


@dataclass(frozen=True)
class Scanner:
    """One member's, as it is dialled in."""

    pattern: ScanPattern
    half_angle: float
    tangent: float
    """The half swath for each metre of height, as narrow as crabbing makes it."""
    skew: float
    """How much later than its middle crabbing lets the swath's edge pass, for each metre of height."""
    look_ahead: float
    """How far ahead and behind the pattern sends pulses, for each metre of height."""
    pulses_per_second: float
    """Those that reach the ground."""
    max_range: float
    """Ground further from the aircraft than this returns nothing."""

    @staticmethod
    def of(scan: Scan) -> "Scanner":
        half_angle, tangent, crab = float(scan.settings.half_angle[0]), float(scan.tangent[0]), float(scan.crab[0])
        mode = scan.mission.sensor.pulse_rates[scan.settings.pulse_mode[0]]
        return Scanner(
            scan.pattern,
            half_angle,
            tangent * np.cos(crab),
            tangent * np.sin(crab),
            float(scan.pattern.look_ahead(half_angle)),
            float(scan.settings.pulse_rate[0] * scan.efficiency[0]),
            min((mode.max_height or np.inf) * np.hypot(1, tangent), mode.max_range or np.inf),
        )

    def cell(self, height: float) -> float:
        """The side of the cells over which density is averaged."""
        return min(2 * self.tangent * height / CELLS_PER_SWATH, LARGEST_CELL)

    def pulses_between(self, distances: Floats, depths: Floats) -> Floats:
        """The pulses a second that land between neighbouring points of the ground, on one side of the track.

        The first axis runs outwards from the track, and comes back one shorter. `depths` are below the aircraft.
        Ground that faces away gets fewer pulses, and ground that is hidden or out of range gets none.
        """
        offsets = np.minimum(distances / (float(self.tangent) * np.maximum(depths, 1e-3)), 1)
        for step in range(1, len(offsets)):  # Several times as fast as np.maximum.accumulate on this axis.
            np.maximum(offsets[step], offsets[step - 1], out=offsets[step])
        pulses = np.diff(self.pattern.share_within(offsets, self.half_angle), axis=0) * (self.pulses_per_second / 2)
        if np.isinf(self.max_range):
            return pulses
        # Crabbing sends a pulse further than its distance from the track.
        stretch = float(np.tan(np.radians(self.half_angle)) / self.tangent)
        in_range = (stretch * distances) ** 2 + depths**2 <= float(self.max_range + 0.1) ** 2
        return np.asarray(pulses * (in_range[1:] & in_range[:-1]))
