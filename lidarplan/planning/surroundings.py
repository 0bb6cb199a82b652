"""What a path must stay clear of, and where it starts. Built when first needed: checking limits alone never does."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from lidarplan.flight.airspace import Airspace
from lidarplan.flight.base import Home, safe_over
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission


@dataclass(frozen=True, eq=False)
class Surroundings:
    mission: Mission
    site: Site

    @cached_property
    def safe(self) -> SafeAltitude:
        # Ground beyond the margin is further away than the margin, so this keeps the eye-safe distance all round.
        margin = max(self.mission.aircraft.lateral_margin, self.mission.sensor.eye_safe_distance or 0)
        return SafeAltitude(self.site.terrain, self.mission.clearance, margin)

    @cached_property
    def keep_out(self) -> KeepOut:
        return KeepOut(self.site.zones)

    @cached_property
    def airspace(self) -> Airspace:
        mission = self.mission
        following_height = mission.aircraft.height.max if mission.flight.altitude == "follow" else None
        headroom = max(mission.clearance, mission.sensor.min_range or 0)
        return Airspace(
            self.site.terrain, self.safe, self.keep_out, mission.aircraft.ceiling, following_height, headroom
        )

    @cached_property
    def without_zones(self) -> "Surroundings":
        return Surroundings(self.mission, replace(self.site, zones=())) if self.site.zones else self

    @cached_property
    def base(self) -> complex | None:
        base = self.mission.flight.base
        return complex(*self.site.frame.to_local(np.array([[base.lon, base.lat]]))[0]) if base else None

    @cached_property
    def base_distance(self) -> float:
        return 0.0 if self.base is None else self.site.area.distance(shapely.Point(self.base.real, self.base.imag))

    def ground_at(self, point: complex) -> float:
        """NaN where it is not known."""
        base = self.mission.flight.base
        if base and point == self.base and base.elevation is not None:
            return base.elevation
        return float(np.mean(self.site.terrain.ground(np.array([point.real]), np.array([point.imag]))))

    def home(self, vehicle: Vehicle) -> Home | None:
        mission = self.mission
        if mission.flight.base is None or self.base is None:
            return None
        altitude = safe_over(vehicle, self.airspace, self.base)
        if mission.flight.base.elevation is not None:
            altitude = max(altitude, mission.flight.base.elevation + mission.clearance)
        if math.isinf(altitude):
            altitude = self.site.terrain.highest + mission.clearance
        return Home(self.base, altitude, mission.aircraft.allowance, mission.aircraft.sortie_limit)
