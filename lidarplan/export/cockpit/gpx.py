"""GPX 1.1: a route for each sortie."""

from xml.etree.ElementTree import Element

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.markup import add, add_all, xml_bytes
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.splitting import split_routes, split_warnings
from lidarplan.export.route.waypoints import Route
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.text import decimal


def render(plan: Plan) -> Bundle:
    routes = cockpit_routes(plan)
    limit = plan.spec.output.max_waypoints
    if limit is None or sum(len(route.points) for route in routes) <= limit:
        return Bundle({"plan.gpx": _document(plan, routes)})
    parts = split_routes(routes, limit)
    return Bundle({f"{part.stem}.gpx": _document(plan, [part]) for part in parts}, split_warnings(parts, ".gpx", limit))


def _document(plan: Plan, routes: list[Route]) -> bytes:
    root = Element("gpx", version="1.1", creator="lidarplan", xmlns="http://www.topografix.com/GPX/1/1")
    heights = f"Elevations are flight altitudes in metres above {Heights.above_sea_level(plan).name}."
    add_all(add(root, "metadata"), {"name": plan.name, "desc": heights})
    for route in routes:
        rte = add_all(add(root, "rte"), {"name": f"{plan.name} {route.title}", "desc": heights, "number": route.sortie})
        for point in route.points:
            rtept = add(rte, "rtept", lat=decimal(point.lat), lon=decimal(point.lon))
            add_all(rtept, {"ele": point.altitude_m, "name": point.name, "cmt": remark(point), "type": point.kind})
    return xml_bytes(root)
