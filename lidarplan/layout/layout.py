"""The seam between the optimisers and the ways to cover a block with lines."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line, LineSettings
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.strips import Strips
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings

ANY_HEADING = 720.0
"""The heading step of a layout whose lines point wherever the area leads: it leaves one heading to try."""


@dataclass(frozen=True)
class LeastHeight:
    """The limits that hold a line up: its height is at least `base + per_relief * relief`. Shaped (limits, members)."""

    base: Floats
    per_relief: Floats

    def max_relief(self, height: Floats) -> Floats:
        """The most relief that a strip may span, for each member."""
        with np.errstate(divide="ignore", invalid="ignore"):
            allowed = np.where(self.per_relief != 0, (height - self.base) / self.per_relief, np.inf)
        return np.asarray(allowed.min(axis=0, initial=np.inf))


@dataclass(frozen=True)
class Swaths:
    """What each member's settings let a line cover. Arrays have an entry for each member."""

    settings: Settings
    """With the headings of one block."""
    swath_per_height: Floats
    strip_per_height: Floats
    """A strip's width for each metre of height above its ground: the swath's, less the overlap."""
    run_on: Floats
    """How far a line runs on beyond its strip, for a scanner that looks ahead and behind."""
    least_height: Callable[[], LeastHeight]
    """It is dear to work out, and one altitude has no use for it."""
    scan: Scan
    """Over flat ground."""
    widest: Floats | None = None
    """The metres to which the level layouts and corridors hold a strip, whatever its height."""

    @property
    def heading(self) -> Floats:
        return self.settings.headings

    @property
    def height(self) -> Floats:
        return self.settings.height

    @property
    def line_settings(self) -> LineSettings:
        """The first member's."""
        return line_settings(self.settings)


def line_settings(settings: Settings) -> LineSettings:
    """The first member's."""
    dials = settings.speed, settings.half_angle, settings.scan_rate, settings.pulse_rate
    speed, half_angle, scan_rate, pulse_rate = (float(dial[0]) for dial in dials)
    return LineSettings(speed, half_angle, scan_rate, pulse_rate, int(settings.pulse_mode[0]))


class Layout(Protocol):
    @property
    def rounding_loss(self) -> float:
        """How far a line may come to lie below the height that was asked for."""

    @property
    def heading_step(self) -> float:
        """Headings are worth rounding to this, in degrees; 0 where any costs the same."""

    @property
    def estimate_error(self) -> float:
        """The share by which the time of its true lines may fall short of the time of its strips."""

    def height_at_or_below(self, height: Floats) -> Floats:
        """The nearest height that can be set."""

    def height_at_or_above(self, height: Floats) -> Floats: ...

    def relief(self, block: Block, headings: Floats) -> Floats:
        """The relief that some line must span, however narrow the strips."""

    def usual_relief(self, block: Block, headings: Floats) -> Floats:
        """The relief that an ordinary strip has at least."""

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        """For a whole population, quickly. They rank the members, and need only be near to the true lines."""

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        """The true lines of one member, in their order across the block. Raises InfeasibleError if there are none."""

    def with_cross_lines(
        self, lines: list[Line], count: int, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line] | None:
        """One block's lines and `count` cross lines; None where there is no room for them."""
