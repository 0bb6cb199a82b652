"""Garmin flight plans, one to a sortie."""

from xml.etree.ElementTree import Element

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.markup import add, add_all, xml_bytes
from lidarplan.export.route import Route
from lidarplan.export.splitting import split_routes, split_warnings
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.text import ascii_words

DEVICE_LIMIT = 99
SCHEMA_LIMIT = 300
NAME_LENGTH = 25
KIND = "USER WAYPOINT"


def render(plan: Plan) -> Bundle:
    limit = min(plan.spec.output.max_waypoints or DEVICE_LIMIT, SCHEMA_LIMIT)
    parts = split_routes(cockpit_routes(plan), limit)
    return Bundle({f"{part.stem}.fpl": _document(plan, part) for part in parts}, split_warnings(parts, ".fpl", limit))


def _document(plan: Plan, route: Route) -> bytes:
    root = Element("flight-plan", xmlns="http://www8.garmin.com/xmlschemas/FlightPlan/v1")
    add(root, "file-description", f"{plan.name}, {route.title}. Comments give altitudes above {plan.terrain.datum}.")
    table = add(root, "waypoint-table")
    listing = add_all(add(root, "route"), {"route-name": _route_name(plan, route), "flight-plan-index": 1})
    for point in route.points:
        entry: dict[str, str | float] = {"identifier": point.name.upper(), "type": KIND, "country-code": ""}
        add_all(add(table, "waypoint"), entry | {"lat": point.lat, "lon": point.lon, "comment": remark(point)})
        add_all(add(listing, "route-point"), {f"waypoint-{key}": value for key, value in entry.items()})
    return xml_bytes(root)


def _route_name(plan: Plan, route: Route) -> str:
    number = f"S{route.sortie}" + (f" P{route.part}" if route.part else "")
    name = " ".join(ascii_words(plan.name)).upper()[: NAME_LENGTH - len(number) - 1]
    return f"{name.strip()} {number}"
