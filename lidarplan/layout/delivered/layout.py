"""Any layout, with its lines close enough to give the density of all swaths and the number of swaths."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.errors import InfeasibleError
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.delivered.demand import Demand, Scanner
from lidarplan.layout.delivered.landing import Sample, landed
from lidarplan.layout.delivered.level.placing import placed_lines
from lidarplan.layout.layout import Layout, Swaths
from lidarplan.layout.level.lines import LevelLayout
from lidarplan.layout.strips import Strips
from lidarplan.model.scan import Scan
from lidarplan.model.spacing import MARGIN, even_spacing
from lidarplan.model.wind import direction

MOST_TRIES = 8
NEAR_ENOUGH = 1.04
"""The search for the widest spacing ends within this factor of it."""


@dataclass(frozen=True, eq=False)
class Delivering:
    inner: Layout
    estimate_error = 0.1
    """Lines that are placed and cut by the terrain took up to this share less than even strips, on the benchmarks."""

    @property
    def rounding_loss(self) -> float:
        return self.inner.rounding_loss

    @property
    def heading_step(self) -> float:
        return self.inner.heading_step

    def height_at_or_below(self, height: Floats) -> Floats:
        return self.inner.height_at_or_below(height)

    def height_at_or_above(self, height: Floats) -> Floats:
        return self.inner.height_at_or_above(height)

    def relief(self, block: Block, headings: Floats) -> Floats:
        return self.inner.relief(block, headings)

    def usual_relief(self, block: Block, headings: Floats) -> Floats:
        return self.inner.usual_relief(block, headings)

    def with_cross_lines(
        self, lines: list[Line], count: int, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line] | None:
        return self.inner.with_cross_lines(lines, count, vehicle, airspace)

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        usual = self._usual_scan(block, swaths)
        spacing = _spacing(block, usual)
        if not isinstance(self.inner, LevelLayout):
            return self.inner.strips(block, _narrowed(swaths, spacing / usual.spacing))
        # Where the overlap sets the usual spacing, a strip with less relief may still be wider.
        on_flat_ground = _spacing(block, swaths.scan)
        widest = np.where(spacing < usual.spacing, spacing, np.maximum(spacing, on_flat_ground))
        return self.inner.strips(block, replace(swaths, widest=widest))

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        usual = self._usual_scan(block, swaths)
        if isinstance(self.inner, LevelLayout):
            spacing = float(_spacing(block, usual)[0])
            if lines := placed_lines(block, self.inner, swaths, spacing, vehicle, airspace):
                return lines
        return self._evenly_spaced(block, swaths, usual, vehicle, airspace)

    def _usual_scan(self, block: Block, swaths: Swaths) -> Scan:
        return replace(swaths.scan, relief=self.usual_relief(block, swaths.heading))

    def _evenly_spaced(
        self, block: Block, swaths: Swaths, usual: Scan, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line]:
        """The inner layout's own lines, on strips that are narrowed until they deliver."""
        demand, scanner, terrain = Demand.of(usual), Scanner.of(usual), airspace.terrain
        along, swath = complex(direction(swaths.heading[0])), float((usual.swath_per_height * usual.headroom)[0])
        sample = Sample.of(block, terrain, along, scanner.cell(float(usual.height[0])), demand.on_smooth_ground)
        first_guess = float((_spacing(block, usual) / usual.spacing)[0])

        def widest(swaths_at_the_rim: int) -> tuple[list[Line], float]:
            """Its lines, and the share of the widest strip that they lie apart."""
            share, enough, too_wide = first_guess, 0.0, math.inf
            found: list[Line] = []
            for number in range(MOST_TRIES):
                # The outermost line lies half a strip inside what it is laid on.
                rim = (swaths_at_the_rim - 0.5) * share * float(usual.spacing[0]) - 0.48 * swath
                widened = block.wider_by(rim, along) if swaths_at_the_rim > 1 and rim > 0 else block
                if not (lines := self.inner.lines(widened, _narrowed(swaths, share), vehicle, airspace)):
                    break
                result = landed(lines, sample, scanner, terrain, vehicle)
                surplus = result.surplus(demand)
                if demand.swaths > 1 and result.swaths.min() < demand.swaths:
                    surplus = min(surplus, 0.95 - 0.05 * number)
                if surplus >= 1:
                    reached = result.reached(demand)
                    found, enough = [replace(x, strip=replace(x.strip, delivered=reached)) for x in lines], share
                else:
                    too_wide = share
                if enough and min(surplus if surplus >= 1 else math.inf, too_wide / enough, 1 / enough) < NEAR_ENOUGH:
                    break
                if enough and too_wide < math.inf:
                    share = math.sqrt(enough * too_wide)
                else:
                    # The density falls in steps, so a first miss by far may still be mended by a little.
                    share = min(share * float(np.clip(surplus, 0.7 if number else 0.95, 1.2)), 1.0)
                    share = min(share, too_wide / 1.03)
            return found, enough

        # The rim may be among the ground that is short of the density, but it must have half.
        needed = demand.density / float(usual.density[0])
        fewest = max(demand.swaths, math.ceil(needed * demand.least_density / (demand.density or 1)))
        lines, share = widest(fewest)
        if share < first_guess / NEAR_ENOUGH**2:
            rivals = [found for found in (lines, widest(max(math.ceil(needed), fewest + 1))[0]) if found]
            turn = 2 * vehicle.lead + math.pi * vehicle.radius
            lines = min(rivals, key=lambda found: sum(line.length + turn for line in found), default=[])
        if not lines:
            raise InfeasibleError(
                "No spacing of the lines gives all of the area its density and its number of swaths.",
                "Steep ground may lie hidden or out of range. Try a narrower half angle, or ask for less.",
                "requirements.min_density" if demand.density else "requirements.min_swaths",
            )
        return lines


def _narrowed(swaths: Swaths, share: Floats | float) -> Swaths:
    return replace(swaths, strip_per_height=swaths.strip_per_height * share)


def _spacing(block: Block, scan: Scan) -> Floats:
    """The even spacing, or less where the block is too narrow to hold as many lines as each point needs."""
    swaths = scan.mission.requirements.min_swaths
    if scan.counts_all_swaths:
        swaths = np.maximum(swaths, np.ceil(MARGIN * scan.aim / (scan.density * scan.pattern.counted_density)))
    breadth = block.breadth(direction(scan.settings.headings))
    return np.minimum(even_spacing(scan), np.where(swaths > 1, breadth / (swaths - 0.5), np.inf))
