"""Any layout, with its lines close enough to give the density of all swaths and the number of swaths."""

from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.delivered.even import evenly_spaced, narrowed
from lidarplan.layout.delivered.level.placing import placed_lines
from lidarplan.layout.layout import Layout, Swaths
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.lines import LevelLayout
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.layout.strips import Strips
from lidarplan.model.scan import Scan
from lidarplan.model.spacing import MARGIN, even_spacing
from lidarplan.model.wind import direction

RIM_LINES = 0.5
"""About so many more lines than strips are laid, for each further swath that a point needs."""
LEEWAY = 0.35
"""Of a strip, by which those of a narrow block may together be wider than it: room to cut across bends."""
STRAYING = 1.6
"""A corridor's rim lies up to this many half widths from a line that cuts across its bends."""
USUAL_OFFSET = 0.55
"""Of the half swath: about here a mirror's pulses are as dense as their mean."""
THIN_EDGE = 0.4
"""Of its mean, a swath of ±60° has this at its edge."""


@dataclass(frozen=True, eq=False)
class Delivering:
    inner: Layout
    is_careful: bool = False
    """Whether to keep wide margins, for a second try after the check has counted fewer pulses."""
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
        spacing = _spacing(block, usual, with_rim=True)
        if not isinstance(self.inner, LevelLayout):
            return self.inner.strips(block, narrowed(block, swaths, usual, spacing))
        # Where the overlap sets the usual spacing, a strip with less relief may still be wider.
        on_flat_ground = _spacing(block, swaths.scan, with_rim=True)
        widest = np.where(spacing < usual.spacing, spacing, np.maximum(spacing, on_flat_ground))
        return self.inner.strips(block, replace(swaths, widest=widest))

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        if self.is_careful:
            swaths = replace(swaths, scan=_stricter(swaths.scan))
        usual = self._usual_scan(block, swaths)
        spacing = float(_spacing(block, usual)[0])
        lines = []
        if isinstance(self.inner, FixedAltitude | PerLineAltitude):
            lines = placed_lines(block, self.inner, swaths, spacing, vehicle, airspace)
        return lines or evenly_spaced(self.inner, block, swaths, usual, spacing, vehicle, airspace)

    def _usual_scan(self, block: Block, swaths: Swaths) -> Scan:
        return replace(swaths.scan, relief=self.usual_relief(block, swaths.heading))


def _stricter(scan: Scan) -> Scan:
    """A twentieth more pulses, and half as much ground that may be short of them."""
    mission = scan.mission.with_value("requirements.density_share", (1 + scan.mission.requirements.density_share) / 2)
    return replace(scan, mission=mission, settings=replace(scan.settings, aim=1.05 * scan.aim))


def _spacing(block: Block, scan: Scan, with_rim: bool = False) -> Floats:
    """The even spacing, or less where the block is too narrow to hold as many lines as each point needs.

    `with_rim` narrows it to make room for the lines that the rim needs too, for an estimate that lays none there.
    """
    breadth = block.breadth(direction(scan.settings.headings))
    needed = MARGIN * scan.aim / scan.density * scan.counts_all_swaths
    swaths = np.maximum(np.ceil(needed / _across(scan, breadth)), scan.mission.requirements.min_swaths)
    # A lone line must keep its rim well inside its swath, unless even the swath's thin edge has enough.
    is_free = (swaths == 1) & (needed < THIN_EDGE)
    more_lines = with_rim * RIM_LINES * (np.maximum(needed, scan.mission.requirements.min_swaths) - 1)
    spacing = even_spacing(scan)
    spacing = spacing / (1 + more_lines * spacing / breadth)
    return np.asarray(np.minimum(spacing, np.where(is_free, np.inf, breadth / (swaths - LEEWAY))))


def _across(scan: Scan, breadth: Floats) -> Floats:
    """The least density that one line gives a narrow block beneath it, as a share of its swath's mean."""
    rim = np.minimum(STRAYING * breadth / scan.swath, USUAL_OFFSET)
    shares = scan.pattern.share_within(np.array([0 * rim, 0 * rim + 0.01, rim, rim + 0.01]), scan.settings.half_angle)
    return np.asarray(np.minimum(shares[1] - shares[0], shares[3] - shares[2]) / 0.01)
