"""MAVLink mission items, which the qgc and mavlink formats write in two ways."""

from collections.abc import Callable
from dataclasses import dataclass

from pyproj import Geod

from lidarplan.export.autopilot.briefing import BRIEFING_FILE, briefing, cautions
from lidarplan.export.route import Waypoint, full_routes, position
from lidarplan.export.splitting import split_routes, split_warnings
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan

ITEM_LIMIT = 500
"""What PX4 stores by default. ArduPilot stores more."""
SEA_LEVEL_FRAME, NO_POSITION_FRAME = 0, 2
WAYPOINT, LOITER, CHANGE_SPEED, TRIGGER_DISTANCE = 16, 17, 178, 206


@dataclass(frozen=True)
class Item:
    command: int
    frame: int
    params: tuple[float, float, float, float, float, float, float]


def mission_files(plan: Plan, suffix: str, write: Callable[[Plan, list[Item]], bytes]) -> Bundle:
    """A file for each sortie or part of one, and the notes that go with them."""
    limit = plan.spec.output.max_waypoints or ITEM_LIMIT
    parts = split_routes(full_routes(plan), limit, _item_count)
    files = {f"{part.stem}{suffix}": write(plan, _items(plan, part.points)) for part in parts}
    return Bundle(files | {BRIEFING_FILE: briefing(plan)}, cautions(plan) + split_warnings(parts, suffix, limit))


def home(plan: Plan) -> tuple[float, float, float]:
    """Latitude, longitude and the ground's height. No altitude of the mission depends on it."""
    ground = plan.terrain
    lon, lat = position(ground.home)
    return lat, lon, round(ground.lowest_m if ground.home_m is None else ground.home_m, 2)


def _items(plan: Plan, points: list[Waypoint]) -> list[Item]:
    items = [Item(CHANGE_SPEED, NO_POSITION_FRAME, (0, round(plan.settings.speed_mps, 2), -1, 0, 0, 0, 0))]
    for index, (point, yaw) in enumerate(zip(points, _tracks(points), strict=True)):
        items.append(Item(WAYPOINT, SEA_LEVEL_FRAME, (0, 0, 0, yaw, point.lat, point.lon, point.altitude_m)))
        if (spacing := _trigger(point, index)) is not None:
            items.append(Item(TRIGGER_DISTANCE, NO_POSITION_FRAME, (round(spacing, 2), 0, 1, 0, 0, 0, 0)))
    # At the end of a mission ArduPlane would return to launch, on a way that nobody checked.
    return [*items, Item(LOITER, SEA_LEVEL_FRAME, (0, 0, 0, yaw, point.lat, point.lon, point.altitude_m))]


def _item_count(points: list[Waypoint]) -> int:
    """With home, the speed and the closing loiter."""
    return 3 + len(points) + sum(_trigger(point, index) is not None for index, point in enumerate(points))


def _trigger(point: Waypoint, index: int) -> float | None:
    """The spacing that the camera takes from here on, where it changes. A part may start on a finished line's end."""
    if point.line is None or not point.line.photo_spacing_m:
        return None
    if point.kind == "start":
        return point.line.photo_spacing_m
    return 0 if point.kind == "end" and index > 0 else None


def _tracks(points: list[Waypoint]) -> list[float]:
    """The direction of arrival at each point. A yaw of zero would turn a PX4 multirotor, and its scanner, north."""
    lons, lats = [point.lon for point in points], [point.lat for point in points]
    tracks = [
        round(back + 180, 1) % 360 for back in Geod(ellps="WGS84").inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[1]
    ]
    return [tracks[0], *tracks]
