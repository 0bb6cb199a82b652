"""The base: where sorties start and end, and the time that it takes to get there."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.spec.sections.aircraft import Aircraft


@dataclass(frozen=True)
class Home:
    """The base, and what each sortie from it may take."""

    position: complex
    altitude: float
    allowance: float
    limit: float | None


def safe_over(vehicle: Vehicle, airspace: Airspace, position: complex) -> float:
    """The altitude at which an aircraft can wait over a place; minus infinity where none is known."""
    floors = np.concatenate([airspace.band(points).floor for points in vehicle.waiting_ground(position)])
    return float(floors[floors < math.inf].max(initial=-math.inf))


def round_trip(
    aircraft: Aircraft, distance: Floats | float, speed: Floats | float, climb: Floats | float = 0
) -> Floats:
    """The seconds that a sortie needs beside its survey: the allowance, and straight flights there and back.

    `climb` is how far the survey lies above the base; NaN counts as none.
    """
    cruise = np.divide(distance, speed)
    up, down = np.abs(climb) / aircraft.climb_rate, np.abs(climb) / aircraft.greatest_descent
    return np.asarray(aircraft.allowance + np.fmax(cruise, up) + np.fmax(cruise, down))
