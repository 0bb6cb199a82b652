"""MAVLink mission items, which the qgc and mavlink formats write in two ways."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lidarplan.export.autopilot.ends import Ends, Place
from lidarplan.export.autopilot.target import Target
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.waypoints import EARTH, VERTICAL_M, Route, Waypoint, speed
from lidarplan.plan import Line
from lidarplan.spec.sections.aircraft import Aircraft

SEA_LEVEL_FRAME, NO_POSITION_FRAME, HOME_FRAME = 0, 2, 3
WAYPOINT, LOITER, LAND, TAKE_OFF = 16, 17, 21, 22
CHANGE_SPEED, LANDING_STARTS, TRIGGER_DISTANCE = 178, 189, 206
AIRSPEED, GROUND_SPEED, CLIMB_SPEED, DESCENT_SPEED = 0, 1, 2, 3
TAKE_OFF_PITCH_DEG = 10
SLOWER, FASTER = 0.995, 1.02
"""A speed within these shares of the one that is set gets no item."""
SLOWEST_MPS = 0.5
"""ArduCopter ignores a speed below 0.2 m/s."""


class Item(NamedTuple):
    command: int
    frame: int
    params: tuple[float, float, float, float, float, float, float]


@dataclass(frozen=True)
class ItemWriter:
    """Takes points whose altitudes are already the file's heights."""

    aircraft: Aircraft
    target: Target
    heights: Heights
    ends: Mapping[int, Ends]
    """By sortie."""

    def items(self, route: Route) -> list[Item]:
        """For a sortie, or a part of one."""
        points, ends = route.points, self.ends[route.sortie]
        tracks = _tracks(points)
        take_off = ends.take_off if points[0].kind == "base" else []
        landing = ends.landing if points[-1].kind == "base" else []
        set_speed = self._speed(points[0], points[0].step.speed_mps)
        pitch = 0 if self.target.hovers else TAKE_OFF_PITCH_DEG
        items = [self._at(TAKE_OFF, place, tracks[0], pitch) for place in take_off[:1]]
        items += [*self._rates(), self._speed_item(set_speed)]
        items += [self._at(WAYPOINT, place) for place in take_off[1:]]
        scanning: Line | None = None
        for point, yaw in zip(points, tracks, strict=True):
            items.append(self._at(WAYPOINT, (point.lon, point.lat, point.altitude_m), yaw))
            is_first, is_last = point is points[0], point is points[-1]
            # ArduCopter can lose the speed items that come before the first waypoint.
            items += self._rates() if is_first else []
            wanted = self._speed(point, set_speed)
            if is_first or not (is_last or SLOWER <= wanted / set_speed <= FASTER):
                items.append(self._speed_item(set_speed := wanted))
            line = None if is_last else point.step.scans
            items += _triggers(scanning, line)
            scanning = line
        if not landing:
            # At the end of a mission ArduPlane would return to launch, on a way that nobody checked.
            return [*items, self._at(LOITER, (point.lon, point.lat, point.altitude_m), yaw)]
        if self.target == Target("px4", "aeroplane"):  # With this item ArduPlane arms only if RTL_AUTOLAND is set.
            items.append(Item(LANDING_STARTS, NO_POSITION_FRAME, (0, 0, 0, 0, 0, 0, 0)))
        return [*items, *(self._at(WAYPOINT, place) for place in landing[:-1]), self._at(LAND, landing[-1], yaw)]

    def _at(self, command: int, place: Place, yaw: float = 0, first: float = 0) -> Item:
        lon, lat, height = place
        if command != LAND and height == 0:
            height = 0.01  # ArduCopter reads 0 as "keep the altitude".
        frame = HOME_FRAME if self.heights.is_relative else SEA_LEVEL_FRAME
        return Item(command, frame, (first, 0, 0, yaw, lat, lon, height))

    def _speed(self, point: Waypoint, current: float) -> float:
        step = point.step
        if not self.target.hovers:
            above_sea = point.altitude_m + step.rise_m / 2 + (self.heights.take_off_m or 0)
            return speed(indicated_airspeed(step.speed_mps, above_sea))
        if self.target.autopilot == "ardupilot":
            return step.speed_mps
        return current if step.run_m < VERTICAL_M else max(speed(step.paced(self.aircraft)), SLOWEST_MPS)

    def _speed_item(self, value: float) -> Item:
        return _change_speed(GROUND_SPEED if self.target.hovers else AIRSPEED, value)

    def _rates(self) -> list[Item]:
        """PX4 would take these for the speed over the ground. So that one must always follow them."""
        if not (self.target.hovers and self.target.autopilot == "ardupilot"):
            return []
        rates = {CLIMB_SPEED: self.aircraft.climb_rate, DESCENT_SPEED: self.aircraft.greatest_descent}
        return [_change_speed(kind, speed(rate)) for kind, rate in rates.items()]


def indicated_airspeed(true_airspeed: float, altitude_m: float) -> float:
    """In the standard troposphere, and slow enough for the air not to compress."""
    density_ratio = (1 - 2.25577e-5 * min(altitude_m, 11_000)) ** 4.25588
    return float(true_airspeed * density_ratio**0.5)


def _change_speed(kind: int, value: float) -> Item:
    return Item(CHANGE_SPEED, NO_POSITION_FRAME, (kind, value, -1, 0, 0, 0, 0))


def _triggers(before: Line | None, after: Line | None) -> Iterator[Item]:
    """Stops the camera after a line, and starts it for the next."""
    if before is not after:
        if before and before.photo_spacing_m:
            yield Item(TRIGGER_DISTANCE, NO_POSITION_FRAME, (0, 0, 1, 0, 0, 0, 0))
        if after and after.photo_spacing_m:
            yield Item(TRIGGER_DISTANCE, NO_POSITION_FRAME, (round(after.photo_spacing_m, 2), 0, 1, 0, 0, 0, 0))


def _tracks(points: list[Waypoint]) -> list[float]:
    """The direction of arrival at each point. A yaw of zero would turn a PX4 multirotor, and its scanner, north."""
    lons, lats = [point.lon for point in points], [point.lat for point in points]
    _, back, runs = map(np.array, EARTH.inv(lons[:-1], lats[:-1], lons[1:], lats[1:]))
    moves = np.flatnonzero(runs >= VERTICAL_M)
    if not moves.size:
        return [0.0] * len(points)
    # A vertical step has no direction, and takes that of the next.
    nearest = moves[np.minimum(np.searchsorted(moves, np.arange(len(runs))), len(moves) - 1)]
    tracks = [round(track + 180, 1) % 360 for track in back[nearest].tolist()]
    return [tracks[0], *tracks]
