"""The points to fly, sortie by sortie."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pyproj import Geod

from lidarplan.arrays import Floats
from lidarplan.export.antimeridian import wrap
from lidarplan.plan import Line, LonLat, Position
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.text import degrees

Kind = Literal["base", "transit", "turn", "calibration", "run_in", "start", "line", "end"]
EARTH = Geod(ellps="WGS84")
VERTICAL_M = 0.05
"""A step that goes less far over the ground is straight up or down."""


@dataclass(frozen=True)
class Step:
    """The straight from a waypoint to the next."""

    run_m: float
    rise_m: float
    seconds: float
    """In the plan."""
    speed_mps: float
    """What to set: the true airspeed, or with corners the speed over the ground."""
    peak_mps: float
    """The fastest that the plan goes over the ground here."""
    scans: Line | None
    """The line that lies on it, in whole or in part."""

    @property
    def length_m(self) -> float:
        return math.hypot(self.run_m, self.rise_m)

    def paced(self, aircraft: Aircraft) -> float:
        """The speed for an autopilot that is told no climb or descent rate. On a vertical it is that rate."""
        if aircraft.turns == "banked" or not self.rise_m:
            return self.speed_mps
        rate = aircraft.climb_rate if self.rise_m > 0 else aircraft.greatest_descent
        return rate if self.run_m < VERTICAL_M else min(self.speed_mps, rate * self.run_m / abs(self.rise_m))


@dataclass(frozen=True)
class Waypoint:
    name: str
    lon: float
    lat: float
    altitude_m: float
    kind: Kind
    line: Line | None
    step: Step
    """To the next point. A sortie's last point has a step of no length."""
    via_m: float | None = None
    """The top of the way here, where points that lie above both of its ends were left out."""


@dataclass(frozen=True)
class Route:
    sortie: int
    points: list[Waypoint]
    part: int | None = None
    """From 1, where the sortie is split over several files."""

    def between(self, first: int, last: int) -> "Route":
        return Route(self.sortie, self.points[first : last + 1])

    @property
    def stem(self) -> str:
        """The name of its file."""
        return f"sortie-{self.sortie}" + (f"-part-{self.part}" if self.part else "")

    @property
    def title(self) -> str:
        return self.stem.replace("-", " ")


def coordinates(points: list[Waypoint]) -> Floats:
    """(n, 3): longitude, latitude and altitude."""
    return np.array([(point.lon, point.lat, point.altitude_m) for point in points])


def position(at: Position | LonLat) -> LonLat:
    """A position as every format writes it."""
    lon, lat = (at.lon, at.lat) if isinstance(at, Position) else at
    return degrees(wrap(degrees(lon))), degrees(lat)


def speed(metres_per_second: float) -> float:
    """A speed as every route has it: rounded down, so that no density is lost and no rate is passed."""
    return math.floor(metres_per_second * 100 + 1e-4) / 100
