"""A route as DJI flies it: points with a speed, a kind of turn, and actions."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from lidarplan.export.route.stops import bend_angles, step_speed, stops
from lidarplan.export.route.waypoints import EARTH, Route, Waypoint
from lidarplan.plan import Plan
from lidarplan.spec.sections.equipment import Calibration

SLOWEST_MPS = 1.0
NEAREST_M = 0.5
"""The aircraft refuses waypoints that are closer."""
CORNER_CUT_M = 0.25
"""How far inside a waypoint the aircraft may pass where it does not stop."""
LEAST_DAMPING_M, MOST_DAMPING_M = 0.2, 20.0

Settings = dict[str, str | float]


@dataclass(frozen=True)
class Action:
    function: str
    settings: Settings


@dataclass(frozen=True)
class Photographs:
    """From the point that has them."""

    last: int
    spacing_m: float


@dataclass
class Point:
    at: Waypoint
    speed: float
    damping: float
    """The distance before and after the point over which it is rounded. 0 where the aircraft stops."""
    on_arrival: list[Action] = field(default_factory=list)
    photographs: Photographs | None = None


def without_passes(route: Route) -> Route:
    """The aircraft flies the calibration itself, so of its passes only the point stays from which they set out.

    That point, and no other, has the kind "calibration".
    """
    kept: list[Waypoint] = []
    gate = route.points[0]
    for point in route.points:
        if point.kind == "calibration" and _run(gate, point) >= NEAREST_M:
            kept[-1] = replace(kept[-1], kind="calibration")
            continue
        if point.kind == "calibration":
            point = replace(point, kind="turn")
        gate = point
        if kept and math.hypot(_run(kept[-1], point), point.altitude_m - kept[-1].altitude_m) < NEAREST_M:
            earlier = kept.pop()
            kind = earlier.kind if earlier.kind == "calibration" else point.kind
            point = replace(point, kind=kind, altitude_m=max(earlier.altitude_m, point.altitude_m))
        kept.append(point)
    return replace(route, points=kept)


def wayline(plan: Plan, route: Route) -> list[Point]:
    """Of a sortie without its passes, or of a part of one."""
    speeds = [max(step_speed(point.step, plan.spec.aircraft), SLOWEST_MPS) for point in route.points]
    points = [Point(*each) for each in zip(route.points, speeds, _dampings(route.points), strict=True)]
    scanning = [index for index, point in enumerate(route.points[:-1]) if point.step.scans]
    calibrating = [index for index, point in enumerate(route.points) if point.kind == "calibration"]
    if scanning:
        _record(points, plan.spec.sensor.calibration, calibrating, scanning[0], scanning[-1] + 1)
    for line, group in groupby(scanning, lambda index: route.points[index].step.scans):
        if line and line.photo_spacing_m:
            first, *others = group
            points[first].photographs = Photographs(max([first, *others]) + 1, line.photo_spacing_m)
    return points


def _record(points: list[Point], passes: Calibration | None, calibrating: list[int], first: int, last: int) -> None:
    """One recording from the first line to the last, so that the trajectory is unbroken. The order is Pilot 2's."""
    before, after = (
        [index for index in calibrating if index <= first],
        [index for index in calibrating if index >= last],
    )
    start, stop = points[before[-1] if before else first], points[after[0] if after else last]
    start.on_arrival.append(_GIMBAL_DOWN)
    if passes and before:
        start.on_arrival.append(_calibration(passes, heading=0))
    start.on_arrival.append(_recording("startRecord"))
    stop.on_arrival.append(_recording("stopRecord"))
    if passes and after:
        stop.on_arrival.append(_calibration(passes, heading=1))
    start.damping = stop.damping = 0


def _dampings(points: list[Waypoint]) -> list[float]:
    lengths = [math.hypot(_run(a, b), b.altitude_m - a.altitude_m) for a, b in pairwise(points)]
    dampings = []
    for index, (halts, angle) in enumerate(zip(stops(points), bend_angles(points).tolist(), strict=True)):
        # An arc that begins d before a bend of this angle passes d tan(angle / 4) inside it.
        room = 0.0 if halts else min(lengths[index - 1] / 3, lengths[index] / 3, MOST_DAMPING_M)
        damping = math.floor(100 * min(room, CORNER_CUT_M / max(math.tan(angle / 4), 1e-9))) / 100
        dampings.append(damping if damping >= LEAST_DAMPING_M else 0.0)
    return dampings


def _run(a: Waypoint, b: Waypoint) -> float:
    return float(EARTH.inv(a.lon, a.lat, b.lon, b.lat)[2])


def _recording(operation: str) -> Action:
    return Action("recordPointCloud", {"recordPointCloudOperate": operation, "payloadPositionIndex": 0})


def _calibration(passes: Calibration, heading: int) -> Action:
    settings: Settings = {"calibrationTimes": passes.passes, "calibrationDistance": passes.distance}
    return Action("aircraftCalibration", {"calibrationHeading": heading, **settings})


_GIMBAL_DOWN = Action(
    "gimbalRotate",
    {
        "gimbalHeadingYawBase": "north",
        "gimbalRotateMode": "absoluteAngle",
        "gimbalPitchRotateEnable": 1,
        "gimbalPitchRotateAngle": -90,
        "gimbalRollRotateEnable": 0,
        "gimbalRollRotateAngle": 0,
        "gimbalYawRotateEnable": 0,
        "gimbalYawRotateAngle": 0,
        "gimbalRotateTimeEnable": 0,
        "gimbalRotateTime": 0,
        "payloadPositionIndex": 0,
    },
)
