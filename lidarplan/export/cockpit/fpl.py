"""Garmin flight plans, one to a sortie, and the same points as user waypoints for the units that read no .fpl."""

from xml.etree.ElementTree import Element

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.markup import add, add_all, xml_bytes
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.splitting import split_routes, split_warnings
from lidarplan.export.route.waypoints import Route
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import bare_table
from lidarplan.plan import Plan
from lidarplan.text import ascii_words

DEVICE_LIMIT = 99
SCHEMA_LIMIT = 300
NAME_LENGTH = 25
MOST_USER_WAYPOINTS = 1000
KIND = "USER WAYPOINT"


def render(plan: Plan) -> Bundle:
    limit = min(plan.spec.output.max_waypoints or DEVICE_LIMIT, SCHEMA_LIMIT)
    routes = cockpit_routes(plan)
    parts = split_routes(routes, limit)
    files = {f"{part.stem}.fpl": _document(plan, part) for part in parts}
    rows = [(point.name.upper(), remark(point), point.lat, point.lon) for route in routes for point in route.points]
    warnings = split_warnings(parts, ".fpl", limit)
    if len(rows) > MOST_USER_WAYPOINTS:
        warnings += (f"user.wpt has {len(rows)} points, and a Garmin may store only {MOST_USER_WAYPOINTS}.",)
    return Bundle(files | {"user.wpt": bare_table(rows).replace(b"\n", b"\r\n")}, warnings)


def _document(plan: Plan, route: Route) -> bytes:
    root = Element("flight-plan", xmlns="http://www8.garmin.com/xmlschemas/FlightPlan/v1")
    datum = Heights.above_sea_level(plan).name
    add(root, "file-description", f"{plan.name}, {route.title}. Comments give altitudes above {datum}.")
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
