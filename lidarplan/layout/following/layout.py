"""Straight lines that follow the ground, each over a strip as wide as pays."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.profile import profile_through
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.cross_lines import with_cross_lines
from lidarplan.layout.extents import MIN_LENGTH, Extent, extents
from lidarplan.layout.following.cross_line import following_cross_line
from lidarplan.layout.following.ground import Ground, Surface, ground_of, rounded_up
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.rates import Rates
from lidarplan.layout.following.ribbon import Ribbon, Sight
from lidarplan.layout.following.sketch import Sketch
from lidarplan.layout.following.spacing import Choice, Spacer
from lidarplan.layout.layout import Swaths
from lidarplan.layout.strips import Strips
from lidarplan.model.wind import direction

ROWS = (16, 48)
"""Of the ribbon, from a line to the edge of its strip over level ground. A strip loses half a row on each side."""
ROWS_ACROSS = 1100
"""A block of many strips has only this many rows in all, down to the fewest for a strip."""
STATIONS_PER_REACH = (24, 12)
"""On short lines, and on long ones. The finer stations are worth 1.5 % of the flight time on 40 ha plots."""
SHORT_LINE = 250
"""In stations."""


@dataclass(frozen=True, eq=False)
class Following:
    rates: Rates
    airspace: Callable[[], Airspace]
    """It is dear to build, and checking the limits alone has no use for it."""
    _sketches: dict[Block, Sketch] = field(default_factory=dict)
    _surfaces: dict[float, Ground] = field(default_factory=dict)
    rounding_loss = 0.0
    heading_step = 0.25
    estimate_error = 0.08

    def height_at_or_below(self, height: Floats) -> Floats:
        return height

    height_at_or_above = height_at_or_below

    def relief(self, block: Block, headings: Floats) -> Floats:
        """A strip that is narrow enough spans none."""
        return np.zeros(headings.shape)

    usual_relief = relief

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        if block not in self._sketches:
            self._sketches[block] = Sketch(block, self.rates, self.airspace)
        return self._sketches[block].strips(swaths)

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        along = complex(direction(swaths.heading[0]))
        climbing, skew = vehicle.climbing(along).both_ways(), abs(math.tan(vehicle.crab(along)))
        # A crabbing scanner meets the edges of its strip early and late, from other altitudes.
        sight = Sight.of(swaths, drift=skew and skew * climbing.steepest_climb)
        run_on = float(swaths.run_on[0])
        beyond = vehicle.lead + run_on + 2 * skew * sight.reach + MIN_LENGTH
        ribbon, first, last = self._ribbon(block, along, sight.reach, beyond)
        layer = Layer(ribbon, sight, swaths.line_settings, airspace, climbing, vehicle.lead, profile_through)

        motion = vehicle.motion(swaths.settings.speed, np.array([along]))
        turn = float((motion.half_turn + motion.start_and_stop)[0]) + motion.run_in
        choices = Spacer(layer, self.rates, float(motion.pace[0]), turn).fastest(first, last)

        near, far, line = ribbon.offsets[np.array(choices)].T
        strips = Strips(np.zeros(len(choices), np.intp), near, far, *np.zeros((3, len(choices))))
        found = extents(block, strips, along, np.maximum(abs(far - line), abs(line - near)), run_on, vehicle)
        origin = float(((ribbon.spine[0] - block.centre) / along).real)
        return [line for extent in found for line in _lines(layer, choices[extent.strip], extent, origin)]

    def with_cross_lines(
        self, lines: list[Line], count: int, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line] | None:
        return with_cross_lines(lines, count, self.cross_line, vehicle, airspace)

    def cross_line(
        self, start: complex, end: complex, tied: Sequence[Line], vehicle: Vehicle, airspace: Airspace
    ) -> Line | None:
        return following_cross_line(start, end, tied, vehicle, airspace)

    def _ribbon(self, block: Block, along: complex, reach: float, beyond: float) -> tuple[Ribbon, int, int]:
        """It reaches `beyond` the block's ends. The rows at which the block begins and ends come with it."""
        hull = block.hull / along
        per_reach = int(np.clip(ROWS_ACROSS * reach / np.ptp(hull.imag), *ROWS))
        row_step = reach / per_reach * (1 - 1e-5)
        step = float(np.clip(np.ptp(hull.real) / SHORT_LINE, *(reach / np.array(STATIONS_PER_REACH))))
        rows = max(math.ceil(np.ptp(hull.imag) / row_step - 1e-3), 1)
        spare = per_reach // 2 + 1  # On a steep slope a line may have to fly below its strip, outside the area.
        offsets = hull.imag.min() + row_step * np.arange(-spare, rows + spare + 1)
        stations = np.arange(hull.real.min() - beyond - step, hull.real.max() + beyond + 2 * step, step)
        shape = block.shape.simplify(row_step / 4).buffer(1.05 * math.hypot(step, row_step) + row_step / 4, quad_segs=4)
        spine, left = block.centre + stations * along, np.full(len(stations), 1j * along)
        return Ribbon.over(shape, self.surface(step), spine, left, offsets), spare, spare + rows

    def surface(self, step: float) -> Ground:
        step = rounded_up(step)
        if step not in self._surfaces:
            self._surfaces[step] = ground_of(Surface, self.airspace().terrain, step)
        return self._surfaces[step]


def _lines(layer: Layer, choice: Choice, extent: Extent, origin: float) -> list[Line]:
    """One line, or one for each stretch of the area if the ground between them bars the way."""
    rows, offset = slice(choice.first, choice.last + 1), float(layer.ribbon.offsets[choice.line])
    start, end = extent.start - origin, extent.end - origin
    try:
        line = layer.line(rows, offset, start, end)
    except NoAltitudeError:
        if not extent.gaps:
            raise
        ends = [start, *(start + place for gap in extent.gaps for place in gap), end]
        return [layer.line(rows, offset, a, b) for a, b in zip(ends[::2], ends[1::2], strict=True)]
    return [replace(line, strip=replace(line.strip, gaps=extent.gaps))]
