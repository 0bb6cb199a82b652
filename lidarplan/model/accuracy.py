"""Errors of a point at the swath's edge, by first-order propagation in level flight (eq. 18 and 19)."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.spec.sections.equipment import Navigation, Sensor


@dataclass(frozen=True)
class Error:
    """An error whose variance is `base + growth * height²`."""

    base: Floats
    growth: Floats

    def __add__(self, other: "Error") -> "Error":
        return Error(self.base + other.base, self.growth + other.growth)

    def at(self, height: Floats) -> Floats:
        return np.sqrt(self.base + self.growth * height**2)

    def height_for(self, error: Floats | float) -> Floats:
        """The greatest height with no more than this error; 0 where there is none."""
        return np.sqrt(np.maximum(error**2 - self.base, 0) / np.maximum(self.growth, 1e-30))


def horizontal(sensor: Sensor, navigation: Navigation | None, half_angle: Floats) -> Error | None:
    """Both axes together. None where the position's error is not known."""
    if navigation is None or navigation.horizontal_error is None:
        return None
    angle = np.radians(half_angle)
    base = 2 * navigation.horizontal_error**2 + ((sensor.range_error or 0) * np.sin(angle)) ** 2
    along = np.radians(navigation.pitch_error) ** 2 + (np.tan(angle) * np.radians(navigation.heading_error)) ** 2
    return Error(base, along + _across_variance(sensor, navigation))


def vertical(sensor: Sensor, navigation: Navigation | None, half_angle: Floats) -> Error | None:
    if navigation is None or navigation.vertical_error is None:
        return None
    angle = np.radians(half_angle)
    base = navigation.vertical_error**2 + ((sensor.range_error or 0) * np.cos(angle)) ** 2
    return Error(base, np.tan(angle) ** 2 * _across_variance(sensor, navigation))


def _across_variance(sensor: Sensor, navigation: Navigation) -> float:
    return float(np.radians(navigation.roll_error) ** 2 + np.radians(sensor.angle_error or 0) ** 2)
