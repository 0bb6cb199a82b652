"""Plain-text MAVLink missions (QGC WPL 110), as Mission Planner saves them."""

from lidarplan.export.autopilot.ends import home
from lidarplan.export.autopilot.items import SEA_LEVEL_FRAME, WAYPOINT, Item
from lidarplan.export.autopilot.missions import mission_files
from lidarplan.export.route.heights import Heights
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.text import decimal


def render(plan: Plan, site: Site) -> Bundle:
    lon, lat, ground = home(plan, Heights.above_sea_level(plan))
    first = Item(WAYPOINT, SEA_LEVEL_FRAME, (0, 0, 0, 0, lat, lon, ground))
    return mission_files(plan, site, ".waypoints", lambda items: _document([first, *items]))


def _document(items: list[Item]) -> bytes:
    rows = ["QGC WPL 110"]
    for index, item in enumerate(items):
        is_current, continues = int(index == 0), 1
        rows.append("\t".join(map(decimal, (index, is_current, item.frame, item.command, *item.params, continues))))
    return ("\n".join(rows) + "\n").encode()
