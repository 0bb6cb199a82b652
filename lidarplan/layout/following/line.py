"""One line on a ribbon: its profile through all that limits it, leads included."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.errors import InfeasibleError
from lidarplan.flight.airspace import Airspace, Band
from lidarplan.flight.line import Line, LineSettings
from lidarplan.flight.path import Course
from lidarplan.flight.profile import Climbing, Profile, within_reach
from lidarplan.layout.following.ribbon import Ribbon, Sight

Profiler = Callable[[Band, Climbing], Profile | None]


class NoAltitudeError(InfeasibleError):
    """Somewhere no altitude is both clear of the ground and near enough to it. The planner words the reason."""

    def __init__(self, position: complex, height: float) -> None:
        super().__init__("No altitude suits the ground.")
        self.position, self.height = position, height
        self.args = position, height  # Pickling rebuilds an exception from its args.


@dataclass(frozen=True)
class Layer:
    """Lays one member's lines on a ribbon."""

    ribbon: Ribbon
    sight: Sight
    settings: LineSettings
    airspace: Airspace
    climbing: Climbing
    lead: float
    profile: Profiler

    def line(self, rows: slice, offset: float, start: float, end: float) -> Line:
        """Between two distances along the way at this offset. If only one lead can be flown, it has only that."""
        way, covering = self.ribbon.way(offset), self.ribbon.band(rows, offset, self.sight)
        whole = Course(way, np.zeros(len(way)))
        for before, after in dict.fromkeys([(self.lead, self.lead), (self.lead, 0.0), (0.0, self.lead)]):
            origin = start - before
            # It holds at least one station, at which its limits are judged.
            own = whole.between(origin, max(end + after, origin + 1.1 * np.diff(covering.stations).max()))
            floor, top = (
                _at(origin + own.distances, covering.stations, side) for side in (covering.floor, covering.top)
            )
            for clear in self.airspace.bands(own.points, own.distances):
                band = Band(own.distances, np.maximum(floor, clear.floor), np.minimum(top, clear.top))
                if profile := self.profile(band, self.climbing):
                    stations = slice(*covering.stations.searchsorted([origin, origin + own.length]).tolist())
                    altitudes = np.interp(covering.stations[stations] - origin, profile.stations, profile.altitudes)
                    strip = self.ribbon.strip(rows, offset, stations, altitudes)
                    course = profile.on(own.points).without_idle_vertices()
                    return Line(course, before, min(end - origin, course.length), strip, self.settings, is_cleared=True)
        raise NoAltitudeError(complex(own.points[tightest(band, self.climbing)]), self.sight.height)


def _at(places: Floats, stations: Floats, limits: Floats) -> Floats:
    """A limit at places that are stations but for the two ends. A step with an open end holds none of the area."""
    after = stations.searchsorted(places - 1e-6).clip(1, len(stations) - 1)
    share = ((stations[after] - places) / (stations[after] - stations[after - 1])).clip(0, 1)
    behind, ahead = limits[after - 1], limits[after]
    is_closed = np.isfinite(behind) & np.isfinite(ahead)
    between = np.where(is_closed, ahead, 0) * (1 - share) + np.where(is_closed, behind, 0) * share
    return np.asarray(np.where(is_closed, between, np.where((share < 1e-4) | np.isinf(ahead), ahead, behind)))


def tightest(band: Band, climbing: Climbing) -> int:
    """The station at which the floor lies furthest above the top."""
    if not (band.floor > band.top).any():
        band = Band(band.stations, band.floor, within_reach(band, climbing).top)
    return int(np.argmax(band.floor - band.top))
