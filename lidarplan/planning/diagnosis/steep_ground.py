"""Why no altitude suits the ground at a place, for lines that follow it and for corridors."""

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.planning.diagnosis.obstacles import NoRouteError, no_room
from lidarplan.planning.diagnosis.places import place
from lidarplan.planning.surroundings import Surroundings


class TooSteepError(NoRouteError):
    """A higher or a slower flight may still find a way."""


def no_altitude(surroundings: Surroundings, vehicle: Vehicle, position: complex, height: float) -> TooSteepError:
    """`height` is the most that the settings allow above the ground."""
    error = _reason(surroundings, vehicle, position, height)
    return TooSteepError(error.cause, error.remedy, error.key)


def _reason(surroundings: Surroundings, vehicle: Vehicle, position: complex, height: float) -> InfeasibleError:
    mission, airspace = surroundings.mission, surroundings.airspace
    aircraft, where = mission.aircraft, place(surroundings.site.frame, position)
    # The place is known to within a step of the lattice.
    near = position + height / 8 * np.add.outer(np.linspace(-1, 1, 9), np.linspace(-1j, 1j, 9)).ravel()
    needed = float(np.fmax.reduce(airspace.safe.at(near) - airspace.terrain.surface(near)))
    within = f"within {height:.0f} m of it, the most that the density, the sensor's reach and aircraft.height allow"
    if aircraft.ceiling and max(needed, height) >= aircraft.ceiling:
        return no_room(mission, where, is_cliff=needed >= aircraft.ceiling or not vehicle.radius)
    if mission.flight.altitude != "follow":
        return InfeasibleError(
            f"Near {where} no level line is both clear of the ground and {within}.",
            "Write flight.altitude: follow." if airspace.terrain.grids else "Give terrain.dem, and follow the ground.",
            "flight.altitude",
        )
    if needed < height and vehicle.radius:
        return InfeasibleError(
            f"Near {where} the ground is too steep for the aircraft to follow it and stay {within}.",
            "Raise aircraft.climb_rate and aircraft.descent_rate, allow a lower aircraft.speed, ask for less density "
            "or count it from all swaths, or leave that ground out.",
            "aircraft.climb_rate",
        )
    return InfeasibleError(
        f"At {where} the ground is so steep that a line cannot stay {mission.clearance:g} m above all of it within "
        f"{aircraft.lateral_margin:g} m to either side, and also {within}.",
        "Lower aircraft.min_clearance or aircraft.lateral_margin, use a finer DEM, ask for less density, or leave "
        "that ground out.",
        "aircraft.min_clearance",
    )
