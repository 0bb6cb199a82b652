"""One line on a ribbon: its profile through all that limits it, leads included."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.flight.airspace import Airspace, Band
from lidarplan.flight.line import Line, LineSettings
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
        leads = dict.fromkeys([(self.lead, self.lead), (self.lead, 0.0), (0.0, self.lead)])
        for before, after in leads:
            first = max(int(covering.stations.searchsorted(start - before, side="right")) - 1, 0)
            stations = slice(first, int(covering.stations.searchsorted(end + after)) + 1)
            origin = float(covering.stations[first])
            distances = covering.stations[stations] - origin
            for clear in self.airspace.bands(way[stations], distances):
                floor, top = np.maximum(covering.floor[stations], clear.floor), covering.top[stations]
                band = Band(distances, floor, np.minimum(top, clear.top))
                if profile := self.profile(band, self.climbing):
                    altitudes = np.interp(distances, profile.stations, profile.altitudes)
                    strip = self.ribbon.strip(rows, offset, stations, altitudes)
                    course = profile.on(way[stations]).without_idle_vertices()
                    return Line(course, start - origin, end - origin, strip, self.settings, is_cleared=True)
        raise NoAltitudeError(complex(way[stations][tightest(band, self.climbing)]), self.sight.height)


def tightest(band: Band, climbing: Climbing) -> int:
    """The station at which the floor lies furthest above the top."""
    if not (band.floor > band.top).any():
        band = Band(band.stations, band.floor, within_reach(band, climbing).top)
    return int(np.argmax(band.floor - band.top))
