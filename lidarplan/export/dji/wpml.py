"""The two XML files of a KMZ. Pilot 2 edits template.kml and the aircraft flies waylines.wpml, so they must agree."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from xml.etree.ElementTree import Element

from lidarplan.export.dji.wayline import Action, Point, Settings
from lidarplan.export.markup import add, xml_bytes
from lidarplan.site.geoid import undulation
from lidarplan.text import altitude, decimal

Tree = Mapping[str, "str | float | Tree"]
NAMESPACES = {"xmlns": "http://www.opengis.net/kml/2.2", "xmlns:wpml": "http://www.dji.com/wpmz/1.0.6"}
STOP, PASS = "toPointAndStopWithDiscontinuityCurvature", "coordinateTurn"
CALIBRATION = "aircraftCalibration"
ALONG_THE_TRACK: Tree = {
    "waypointHeadingMode": "followWayline",
    "waypointHeadingAngle": 0,
    "waypointPoiPoint": "0.000000,0.000000,0.000000",
    "waypointHeadingPathMode": "followBadArc",
}


@dataclass(frozen=True)
class Mission:
    config: Tree
    payload: Settings
    points: list[Point]
    is_relative: bool
    """Whether the points' altitudes are above the take-off point, and not above sea level."""

    @property
    def slowest(self) -> float:
        """The speed for the whole route. Should a point's own be lost, this one is safe, as the highest height is."""
        return min(point.speed for point in self.points)

    def execute_height(self, point: Point) -> float:
        at = point.at
        return at.altitude_m if self.is_relative else altitude(at.altitude_m + float(undulation(at.lon, at.lat)))


def template(mission: Mission) -> bytes:
    root, folder = _document(mission)
    calibrates = any(action.function == CALIBRATION for point in mission.points for action in point.on_arrival)
    heights = "relativeToStartPoint" if mission.is_relative else "EGM96"
    about: Tree = {
        "templateType": "waypoint",
        "templateId": 0,
        "waylineCoordinateSysParam": {"coordinateMode": "WGS84", "heightMode": heights},
        "autoFlightSpeed": mission.slowest,
        "globalHeight": max(point.at.altitude_m for point in mission.points),
        "caliFlightEnable": int(calibrates),  # In this file the flag stands for the actions.
        "gimbalPitchMode": "manual",
        "globalWaypointHeadingParam": ALONG_THE_TRACK,
        "globalWaypointTurnMode": STOP,
        "globalUseStraightLine": 1,
    }
    _add_tree(folder, about)
    groups = count()
    for index, point in enumerate(mission.points):
        placemark = _placemark(folder, index, point)
        _add_tree(placemark, {"ellipsoidHeight": mission.execute_height(point), "height": point.at.altitude_m})
        _add_tree(placemark, _motion(point))
        _add_tree(placemark, {f"useGlobal{what}": 0 for what in ("Height", "Speed", "HeadingParam", "TurnParam")})
        actions = [action for action in point.on_arrival if action.function != CALIBRATION]
        _add_actions(placemark, index, point, actions, groups)
    _add_tree(folder, {"payloadParam": mission.payload})
    return xml_bytes(root)


def waylines(mission: Mission) -> bytes:
    root, folder = _document(mission)
    steps = [(point.at.step.length_m, point.at.step.seconds) for point in mission.points[:-1]]
    about: Tree = {
        "templateId": 0,
        "executeHeightMode": "relativeToStartPoint" if mission.is_relative else "WGS84",
        "waylineId": 0,
        "distance": round(sum(length for length, _ in steps), 1),
        "duration": round(sum(seconds for _, seconds in steps), 1),
        "autoFlightSpeed": mission.slowest,
    }
    _add_tree(folder, about)
    groups = count()
    for index, point in enumerate(mission.points):
        placemark = _placemark(folder, index, point)
        _add_tree(placemark, {"executeHeight": mission.execute_height(point), **_motion(point)})
        _add_actions(placemark, index, point, point.on_arrival, groups)
    return xml_bytes(root)


def _document(mission: Mission) -> tuple[Element, Element]:
    root = Element("kml", NAMESPACES)
    document = add(root, "Document")
    _add_tree(document, {"missionConfig": mission.config})
    return root, add(document, "Folder")


def _placemark(folder: Element, index: int, point: Point) -> Element:
    placemark = add(folder, "Placemark")
    add(add(placemark, "Point"), "coordinates", f"{decimal(point.at.lon)},{decimal(point.at.lat)}")
    _add_tree(placemark, {"index": index})
    return placemark


def _motion(point: Point) -> Tree:
    return {
        "waypointSpeed": point.speed,
        "waypointHeadingParam": ALONG_THE_TRACK,
        "waypointTurnParam": {
            "waypointTurnMode": PASS if point.damping else STOP,
            "waypointTurnDampingDist": point.damping,
        },
        "useStraightLine": 1,
    }


def _add_actions(placemark: Element, index: int, point: Point, actions: list[Action], groups: Iterator[int]) -> None:
    if actions:
        _add_group(placemark, next(groups), (index, index), {"actionTriggerType": "reachPoint"}, actions)
    if photographs := point.photographs:
        trigger: Tree = {"actionTriggerType": "multipleDistance", "actionTriggerParam": photographs.spacing_m}
        shot = Action("takePhoto", {"payloadPositionIndex": 0, "useGlobalPayloadLensIndex": 0})
        _add_group(placemark, next(groups), (index, photographs.last), trigger, [shot])


def _add_group(placemark: Element, number: int, span: tuple[int, int], trigger: Tree, actions: list[Action]) -> None:
    group = add(placemark, "wpml:actionGroup")
    _add_tree(group, {"actionGroupId": number, "actionGroupStartIndex": span[0], "actionGroupEndIndex": span[1]})
    _add_tree(group, {"actionGroupMode": "sequence", "actionTrigger": trigger})
    for order, action in enumerate(actions):
        own: Tree = {
            "actionId": order,
            "actionActuatorFunc": action.function,
            "actionActuatorFuncParam": action.settings,
        }
        _add_tree(group, {"action": own})


def _add_tree(parent: Element, tree: Tree) -> None:
    """Adds an element of DJI's for each key, in order."""
    for tag, content in tree.items():
        if isinstance(content, Mapping):
            _add_tree(add(parent, f"wpml:{tag}"), content)
        else:
            add(parent, f"wpml:{tag}", content)
