"""What the level layouts share: a line down the middle of each strip."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line, Strip
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.cross_lines import with_cross_lines
from lidarplan.layout.extents import extents
from lidarplan.layout.layout import Swaths
from lidarplan.layout.strips import Strips
from lidarplan.model.wind import direction


def rounded_down(altitude: Floats, step: float | None) -> Floats:
    return np.floor(altitude / step + 1e-9) * step if step else altitude


class LevelLayout(ABC):
    """Its strips are exact, so the true lines lie on them."""

    altitude_step: float | None
    estimate_error = 0.0

    @abstractmethod
    def strips(self, block: Block, swaths: Swaths) -> Strips: ...

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        return level_lines(block, self.strips(block, swaths), swaths, vehicle)

    def with_cross_lines(
        self, lines: list[Line], count: int, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line] | None:
        return with_cross_lines(lines, count, self.cross_line, vehicle, airspace)

    def cross_line(
        self, start: complex, end: complex, tied: Sequence[Line], vehicle: Vehicle, airspace: Airspace
    ) -> Line | None:
        """As low as the lowest line that it ties, if that is safe along it and along one of its run-ins."""
        lowest, highest = min(line.strip.lowest for line in tied), max(line.strip.highest for line in tied)
        track = (end - start) / abs(end - start)
        # A radius more at either end leaves room to turn.
        before, after = vehicle.lead + vehicle.radius, vehicle.radius or vehicle.lead
        directions = [start - before * track, end + after * track], [start - after * track, end + before * track]
        safe = min(airspace.lowest_level(np.array(ends)) for ends in directions)
        if safe == math.inf:
            return None
        altitude = max(safe, highest + airspace.headroom, min(line.altitude for line in tied))
        altitude = -float(rounded_down(np.array(-altitude), self.altitude_step))
        strip = Strip.under_level_line(altitude, 0.0, lowest, highest)
        return Line.level(start, end, altitude, strip, tied[0].settings)


def level_lines(block: Block, strips: Strips, swaths: Swaths, vehicle: Vehicle) -> list[Line]:
    """The lines of one member's strips, on the block's true outline."""
    along, settings = complex(direction(swaths.heading[0])), swaths.line_settings
    widths = strips.far - strips.near
    ground = np.column_stack([strips.altitude, widths, strips.low, strips.high]).tolist()
    lines = []
    for extent in extents(block, strips, along, widths / 2, float(swaths.run_on[0]), vehicle):
        start, end = (
            block.centre + complex(x, strips.middle[extent.strip]) * along for x in (extent.start, extent.end)
        )
        strip = replace(Strip.under_level_line(*ground[extent.strip]), gaps=extent.gaps)
        lines.append(Line.level(start, end, ground[extent.strip][0], strip, settings))
    return lines
