"""Plain-text MAVLink missions (QGC WPL 110), as Mission Planner saves them."""

from lidarplan.export.autopilot.items import SEA_LEVEL_FRAME, WAYPOINT, Item, home, mission_files
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.text import decimal


def render(plan: Plan) -> Bundle:
    return mission_files(plan, ".waypoints", _document)


def _document(plan: Plan, items: list[Item]) -> bytes:
    rows = ["QGC WPL 110"]
    for index, item in enumerate([Item(WAYPOINT, SEA_LEVEL_FRAME, (0, 0, 0, 0, *home(plan))), *items]):
        is_current, continues = int(index == 0), 1
        rows.append("\t".join(map(decimal, (index, is_current, item.frame, item.command, *item.params, continues))))
    return ("\n".join(rows) + "\n").encode()
