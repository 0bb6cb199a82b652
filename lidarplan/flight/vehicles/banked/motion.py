"""Quick times of banked turns, for a whole population."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.vehicles.banked import dubins


@dataclass(frozen=True)
class BankedMotion:
    speed: Floats
    radius: Floats
    drift: Points
    """The wind as a share of the airspeed, with its real part along the lines."""
    run_in: float
    climb_rate: float
    descent_rate: float

    @property
    def pace(self) -> Floats:
        return np.asarray(self._headway / (self.speed * (1 - np.abs(self.drift) ** 2)))

    @property
    def half_turn(self) -> Floats:
        return np.pi * self.radius / self.speed

    @property
    def start_and_stop(self) -> Floats:
        return np.zeros(len(self.speed))

    def reversals(self, members: Ints, side: Ints, along: Floats, across: Floats, rise: Floats | None) -> Floats:
        radius, speed = self.radius[members], self.speed[members]
        along, across, run_in = along / radius, across / radius, self.run_in * speed / radius
        if self._is_windy:
            drift = self.drift[members].real * (1 - 2 * side[:, None]) + 1j * self.drift[members].imag
            radians = _reversal_in_wind(along + run_in * (self._headway[members] - drift.real), across, drift)
        else:
            radians = dubins.reversal(along + run_in, across)
        seconds = radians * (radius / speed)
        if rise is not None:
            seconds = np.maximum(seconds, np.maximum(rise / self.climb_rate, -rise / self.descent_rate))
        return seconds + self.run_in

    @cached_property
    def _headway(self) -> Floats:
        """The airspeed's part along the line, as a share."""
        return np.sqrt(1 - self.drift.imag**2)

    @cached_property
    def _is_windy(self) -> bool:
        return bool(self.drift.any())


def _reversal_in_wind(along: Floats, across: Floats, drift: Points) -> Floats:
    """Aims twice more at where the goal will have drifted to. Crabbing shortens a turn into the wind."""
    times = dubins.reversal(along, across)
    for _ in range(2):
        through_air = across - drift.imag * times
        crab = 2 * np.arcsin(drift.imag) * np.clip(through_air, -1, 1)
        times = dubins.reversal(along - drift.real * times, through_air) + crab
    return times
