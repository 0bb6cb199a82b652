"""Any layout's own lines, on strips that are narrowed until they deliver."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.errors import InfeasibleError
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.corridor.block import Corridors
from lidarplan.layout.delivered.demand import Demand, Scanner
from lidarplan.layout.delivered.landing import Sample, landed
from lidarplan.layout.following.line import NoAltitudeError
from lidarplan.layout.layout import Layout, Swaths
from lidarplan.model.scan import Scan
from lidarplan.model.wind import direction

MOST_TRIES = 7
NEAR_ENOUGH = 1.07
"""The search for the widest spacing ends within this factor of it."""


def narrowed(block: Block, swaths: Swaths, usual: Scan, spacing: Floats) -> Swaths:
    """So that the lines lie this far apart over the usual relief."""
    if isinstance(block, Corridors):
        return replace(swaths, widest=spacing)
    return replace(swaths, strip_per_height=swaths.strip_per_height * spacing / usual.spacing)


def evenly_spaced(
    layout: Layout, block: Block, swaths: Swaths, usual: Scan, spacing: float, vehicle: Vehicle, airspace: Airspace
) -> list[Line]:
    """`usual` is one member's scan over the block's usual relief, and `spacing` a guess in metres."""
    search = _Search(layout, block, swaths, usual, vehicle, airspace)
    demand, swaths_needed = search.demand, search.demand.density / float(usual.density[0])
    # The rim may be among the ground that is short of the density, but it must have half.
    fewest = max(demand.swaths, math.ceil(swaths_needed / 2))
    lines, found = search.widest(spacing, fewest)
    # On a small block the rim is too large a share to be short, and lines beyond it cost less than closer ones.
    most = max(math.ceil(swaths_needed), fewest + 1)
    if found < spacing / NEAR_ENOUGH**2 and search.rim(spacing, most):
        turn = 2 * vehicle.lead + math.pi * vehicle.radius
        rivals = filter(None, [lines, search.widest(spacing, most)[0]])
        lines = min(rivals, key=lambda rival: sum(line.length + turn for line in rival), default=[])
    if not lines:
        raise InfeasibleError(
            "No spacing of the lines gives all of the area its density and its number of swaths.",
            "Steep ground may lie hidden or out of range. Try a narrower half angle, or ask for less.",
            "requirements.min_density" if demand.density else "requirements.min_swaths",
        )
    return lines


@dataclass(frozen=True, eq=False)
class _Search:
    layout: Layout
    block: Block
    swaths: Swaths
    usual: Scan
    vehicle: Vehicle
    airspace: Airspace

    @cached_property
    def demand(self) -> Demand:
        return Demand.of(self.usual)

    def widest(self, spacing: float, swaths_at_the_rim: int) -> tuple[list[Line], float]:
        """The lines of about the widest spacing that delivers, and that spacing; none and 0 if none was found."""
        found: list[Line] = []
        enough, too_wide, most = 0.0, math.inf, float(self.usual.spacing[0])
        for number in range(MOST_TRIES):
            try:
                lines, surplus = self._tried(spacing, swaths_at_the_rim)
            except NoAltitudeError:
                if not found:
                    raise
                break
            if not lines:
                break
            if surplus >= 1:
                if found and _length(lines) > 0.99 * _length(found):
                    break  # The layout makes nothing of the wider strips.
                found, enough = lines, spacing
            else:
                too_wide = spacing
            if found and (1 <= surplus < NEAR_ENOUGH or min(too_wide, most) < NEAR_ENOUGH * enough):
                break
            if found and too_wide < math.inf:
                spacing = math.sqrt(enough * too_wide)
            elif found:
                spacing = min(spacing * min(surplus, 2), most)
            else:
                # The density falls in steps, so a first miss by far may still be mended by a little.
                spacing *= float(np.clip(surplus, 0.65, 0.85)) if number else 0.94
        return found, enough

    def rim(self, spacing: float, swaths: int) -> float:
        """How far beyond the block the strips must reach, for its rim to lie in this many swaths."""
        # The outermost line lies half a strip inside what it is laid on. A little of the swath is kept in hand.
        half_swath = 0.48 * float((self.usual.swath_per_height * self.usual.headroom)[0])
        return max((swaths - 0.5) * spacing - half_swath, 0.0) if swaths > 1 else 0.0

    def _tried(self, spacing: float, swaths_at_the_rim: int) -> tuple[list[Line], float]:
        """The lines, and the factor by which they give more than they must."""
        rim = self.rim(spacing, swaths_at_the_rim)
        block = self.block.wider_by(rim, self._along) if rim else self.block
        swaths = narrowed(block, self.swaths, self.usual, np.array([spacing]))
        # In wind the edge of a swath passes later than that of its strip, and here it counts too.
        swaths = replace(swaths, run_on=swaths.run_on + Scanner.of(self.usual).skew * swaths.height)
        if not (lines := self.layout.lines(block, swaths, self.vehicle, self.airspace)):
            return [], 0.0
        result = landed(lines, self._sample, Scanner.of(self.usual), self.airspace.terrain, self.vehicle)
        surplus, reached = result.surplus(self.demand), result.reached(self.demand)
        if self.demand.swaths > 1 and result.swaths.min() < self.demand.swaths:
            surplus = min(surplus, 0.85)
        return [replace(line, strip=replace(line.strip, delivered=reached)) for line in lines], surplus

    @cached_property
    def _along(self) -> complex:
        return complex(direction(self.swaths.heading[0]))

    @cached_property
    def _sample(self) -> Sample:
        cell = Scanner.of(self.usual).cell(float(self.usual.height[0]))
        return Sample.of(self.block, self.airspace.terrain, self._along, cell, self.demand.on_smooth_ground)


def _length(lines: list[Line]) -> float:
    return sum(line.length for line in lines)
