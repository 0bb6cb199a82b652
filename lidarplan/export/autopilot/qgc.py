"""QGroundControl .plan files, of simple items only so that the lines stay as planned."""

from lidarplan.export.autopilot.ends import home
from lidarplan.export.autopilot.fence import Ring, exclusion_fence
from lidarplan.export.autopilot.items import HOME_FRAME, SEA_LEVEL_FRAME, Item
from lidarplan.export.autopilot.missions import mission_files
from lidarplan.export.autopilot.target import Target
from lidarplan.export.route.heights import Heights
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.text import json_bytes

FIRMWARE_TYPES = {"ardupilot": 3, "px4": 12}
VEHICLE_TYPES = {"aeroplane": 1, "multirotor": 2, "helicopter": 4}
ALTITUDE_MODES = {HOME_FRAME: 1, SEA_LEVEL_FRAME: 2}


def render(plan: Plan, site: Site) -> Bundle:
    fence, warnings = exclusion_fence(plan)
    bundle = mission_files(plan, site, ".plan", lambda items: _document(plan, items, fence))
    return Bundle(bundle.files, bundle.warnings + warnings)


def _document(plan: Plan, items: list[Item], fence: list[Ring]) -> bytes:
    speed, target = round(plan.settings.speed_mps, 2), Target.of(plan, ".plan")
    lon, lat, ground = home(plan, Heights.above_sea_level(plan))
    mission = {
        "version": 2,
        "firmwareType": FIRMWARE_TYPES[target.autopilot],
        "vehicleType": VEHICLE_TYPES[target.airframe],
        "cruiseSpeed": speed,
        "hoverSpeed": speed,
        "globalPlanAltitudeMode": ALTITUDE_MODES[items[-1].frame],
        "plannedHomePosition": (lat, lon, ground),
        "items": [_simple_item(number, item) for number, item in enumerate(items, 1)],
    }
    polygons = [{"version": 1, "inclusion": False, "polygon": [(lat, lon) for lon, lat in ring]} for ring in fence]
    return json_bytes(
        {
            "fileType": "Plan",
            "version": 1,
            "groundStation": "lidarplan",
            "mission": mission,
            "geoFence": {"version": 2, "circles": [], "polygons": polygons},
            "rallyPoints": {"version": 2, "points": []},
        }
    )


def _simple_item(number: int, item: Item) -> dict[str, object]:
    mode = ALTITUDE_MODES.get(item.frame)
    return {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.command,
        "frame": item.frame,
        "autoContinue": True,
        "params": item.params,
        **({"Altitude": item.params[6], "AltitudeMode": mode, "AMSLAltAboveTerrain": None} if mode else {}),
    }
