"""What a line flown with given settings puts on the ground (eq. 17 and 20 to 30)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model import accuracy
from lidarplan.model.patterns import PATTERNS, ScanPattern
from lidarplan.model.settings import Settings
from lidarplan.model.wind import direction, triangle, wind_vector
from lidarplan.spec.mission import Mission

MOST_SWATHS = 10
"""With all-swaths, one swath gives at least this part of the density: nobody flies over the same ground more often."""


@dataclass(frozen=True)
class Scan:
    """Lines at `settings.height` above their lowest ground. All arrays broadcast against each other.

    In wind a line is taken in its faster direction, where the points lie furthest apart. An aircraft that turns in
    corners holds its speed over the ground and its nose along the track, so wind changes nothing.
    """

    mission: Mission
    settings: Settings
    relief: Floats
    strip_width: Floats | None = None
    """The width that a laid line answers for, where that is less than it could."""
    delivered: Floats | None = None
    """The density that laid lines give together on the required share of their block."""
    on_any_heading: bool = False
    """For lines that curve: each figure is then that of its worst heading."""

    @property
    def pattern(self) -> ScanPattern:
        return PATTERNS[self.mission.sensor.scanner]

    @property
    def height(self) -> Floats:
        return self.settings.height

    @property
    def headroom(self) -> Floats:
        """Height above the highest ground."""
        return self.height - self.relief

    @cached_property
    def _triangle(self) -> tuple[Floats, Floats]:
        wind = wind_vector(self.mission.flight.wind)
        if not wind or self.mission.aircraft.turns == "corners":
            return self.settings.speed, np.zeros(1)
        if self.on_any_heading:
            crab = np.arcsin(np.minimum(abs(wind) / self.settings.speed, 0.99))
            # Downwind the points lie furthest apart, and there no crab narrows the swath.
            return (self.settings.speed + abs(wind)) / np.cos(crab), crab
        track = direction(self.settings.headings)
        return triangle(self.settings.speed, wind, np.where((wind / track).real < 0, -track, track))

    @property
    def ground_speed(self) -> Floats:
        return self._triangle[0]

    @property
    def crab(self) -> Floats:
        """In radians."""
        return np.abs(self._triangle[1])

    @cached_property
    def tangent(self) -> Floats:
        return np.tan(np.radians(self.settings.half_angle))

    @cached_property
    def swath_per_height(self) -> Floats:
        """The swath's width per metre of height. Crabbing turns the scan line, and so narrows it."""
        return 2 * self.tangent * np.cos(self.crab)

    @property
    def swath(self) -> Floats:
        return self.swath_per_height * self.height

    @property
    def run_on(self) -> Floats:
        """How far a line runs on beyond its strip, so that the pulses that land ahead and behind have all passed."""
        return self.height * self.pattern.look_ahead(self.settings.half_angle)

    @property
    def strip_per_height(self) -> Floats:
        """The line spacing per metre of headroom (eq. 22 to 24), close enough for the number of swaths too."""
        needs = self.mission.requirements
        return min(1 - (needs.min_overlap or 0), 1 / needs.min_swaths) * self.swath_per_height

    @property
    def spacing(self) -> Floats:
        return self.strip_per_height * self.headroom

    @property
    def overlap(self) -> Floats:
        if self.strip_width is None:
            return np.full(1, self.mission.requirements.min_overlap or 0.0)
        return 1 - self.strip_width / (self.swath_per_height * self.headroom)

    @cached_property
    def efficiency(self) -> Floats:
        sensor = self.mission.sensor
        shares = np.array([mode.pulse_efficiency or sensor.pulse_efficiency for mode in sensor.pulse_rates])
        share: Floats = shares[self.settings.pulse_mode]
        if not self.pattern.fixed_sweep:
            return share
        return share * np.minimum(1, self.settings.half_angle / (sensor.efficiency_half_angle or sensor.half_angle.max))

    @cached_property
    def density_height(self) -> Floats:
        """Density times height, which is the same at every height."""
        return self.settings.pulse_rate * self.efficiency / (self.swath_per_height * self.ground_speed)

    @property
    def density(self) -> Floats:
        return self.density_height / self.height

    @property
    def counts_all_swaths(self) -> bool:
        return self.mission.requirements.density_from == "all-swaths"

    @property
    def aim(self) -> Floats:
        """The density that the lines are laid for."""
        return np.maximum(self.settings.aim, self.mission.requirements.min_density or 0.0)

    @property
    def counted_swaths(self) -> float:
        """What min_density counts, in means of one swath. One alone answers for its centre line if that is thinner."""
        return MOST_SWATHS if self.counts_all_swaths else self.pattern.counted_density

    @property
    def counted_density(self) -> Floats:
        """With all-swaths, until the lines are laid, the most that they could give."""
        return self.density * self.counted_swaths if self.delivered is None else self.delivered

    @property
    def traded_density(self) -> Floats:
        """What a front shows: one swath's mean, or what all swaths deliver, or are to."""
        if not self.counts_all_swaths:
            return self.density
        return self.aim if self.delivered is None else self.delivered

    @property
    def density_variation(self) -> Floats:
        return self.relief / np.maximum(self.headroom, 1e-3)

    @property
    def spacing_along(self) -> Floats:
        if self.pattern.sweeps_per_cycle is None:
            return 1 / np.sqrt(self.density)
        return self.ground_speed / (self.pattern.sweeps_per_cycle * self.settings.scan_rate)

    @property
    def spacing_across(self) -> Floats:
        return 1 / (self.density * self.spacing_along)

    @property
    def widest_gap_along(self) -> Floats:
        return self.ground_speed / self.settings.scan_rate

    @cached_property
    def even_height(self) -> Floats:
        """The height at which the points lie as far apart across the track as along it."""
        return self.density_height * self.spacing_along**2

    @property
    def spacing_mismatch(self) -> Floats:
        return np.abs(1 - self.height / self.even_height)

    @property
    def even_scan_rate(self) -> Floats:
        return self.ground_speed * np.sqrt(self.density) / (self.pattern.sweeps_per_cycle or 1)

    @cached_property
    def horizontal_error(self) -> accuracy.Error | None:
        return accuracy.horizontal(self.mission.sensor, self.mission.navigation, self.settings.half_angle)

    @cached_property
    def vertical_error(self) -> accuracy.Error | None:
        return accuracy.vertical(self.mission.sensor, self.mission.navigation, self.settings.half_angle)

    @property
    def total_error(self) -> accuracy.Error | None:
        return self.horizontal_error + self.vertical_error if self.horizontal_error and self.vertical_error else None

    @property
    def inaccuracy(self) -> Floats:
        """Ranks settings by their error; without error figures, by the slant range that errors grow with."""
        error = self.total_error or self.horizontal_error or self.vertical_error
        return error.at(self.height) if error else self.slant_range

    @property
    def slant_range(self) -> Floats:
        return self.height * np.hypot(1, self.tangent)
