"""QGroundControl .plan files, of simple items only so that the lines stay as planned."""

from lidarplan.export.autopilot.items import SEA_LEVEL_FRAME, Item, home, mission_files
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.text import json_bytes

PX4, FIXED_WING, QUADROTOR, ABSOLUTE_ALTITUDE = 12, 1, 2, 2
SLOWEST_WING_MPS = 10


def render(plan: Plan) -> Bundle:
    return mission_files(plan, ".plan", _document)


def _document(plan: Plan, items: list[Item]) -> bytes:
    speed = round(plan.settings.speed_mps, 2)
    mission = {
        "version": 2,
        # The two types are for editing without a vehicle. The items are the same for all.
        "firmwareType": PX4,
        "vehicleType": FIXED_WING if plan.spec.aircraft.speed.min > SLOWEST_WING_MPS else QUADROTOR,
        "cruiseSpeed": speed,
        "hoverSpeed": speed,
        "globalPlanAltitudeMode": ABSOLUTE_ALTITUDE,
        "plannedHomePosition": home(plan),
        "items": [_simple_item(number, item) for number, item in enumerate(items, 1)],
    }
    return json_bytes(
        {
            "fileType": "Plan",
            "version": 1,
            "groundStation": "lidarplan",
            "mission": mission,
            "geoFence": {"version": 2, "circles": [], "polygons": []},
            "rallyPoints": {"version": 2, "points": []},
        }
    )


def _simple_item(number: int, item: Item) -> dict[str, object]:
    altitude = {"Altitude": item.params[6], "AltitudeMode": ABSOLUTE_ALTITUDE, "AMSLAltAboveTerrain": None}
    return {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.command,
        "frame": item.frame,
        "autoContinue": True,
        "params": item.params,
        **(altitude if item.frame == SEA_LEVEL_FRAME else {}),
    }
