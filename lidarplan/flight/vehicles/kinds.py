"""The vehicle that a mission describes."""

from lidarplan.flight.vehicles.banked.air import Air
from lidarplan.flight.vehicles.banked.vehicle import Banked
from lidarplan.flight.vehicles.corners.timing import Limits
from lidarplan.flight.vehicles.corners.vehicle import Multirotor
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import Calibration


def vehicle_of(aircraft: Aircraft, speed: float, wind: complex = 0j, calibration: Calibration | None = None) -> Vehicle:
    """`wind` is the air's velocity over the ground."""
    if aircraft.turns == "corners":
        rates = aircraft.climb_rate, aircraft.greatest_descent
        limits = Limits(speed, aircraft.speed.max, wind, aircraft.acceleration, *rates)
        return Multirotor(limits, aircraft.run_in, calibration)
    return Banked(Air.of(aircraft, speed, wind))
