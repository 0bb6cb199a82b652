"""The wind triangle."""

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.spec.sections.flight import Wind


def direction(heading: Floats | float) -> Points:
    """The unit vector of a true heading in degrees. Its angle is the paper's theta."""
    return np.asarray(np.exp(1j * np.radians(90 - np.asarray(heading))))


def wind_vector(wind: Wind | None) -> complex:
    """The air's velocity over the ground."""
    return complex(-wind.speed * direction(wind.from_)) if wind else 0j


def triangle(airspeed: Floats | float, wind: complex, track: Points) -> tuple[Floats, Floats]:
    """Ground speed along the unit vector `track`, and the crab angle in radians, positive to the left.

    >>> ground_speed, crab = triangle(50.0, 30j, np.array(1 + 0j))
    >>> print(f"{ground_speed:.1f} m/s, {np.degrees(crab):.1f} deg")
    40.0 m/s, -36.9 deg
    """
    relative = wind * np.conj(track)
    crab = -np.arcsin(np.clip(relative.imag / airspeed, -0.999, 0.999))
    return airspeed * np.cos(crab) + relative.real, crab
