"""Track'Air's text file for line scanners: straight strips, with one height and one field of view for all."""

from lidarplan.errors import InputError, safety_warning
from lidarplan.export.prerequisites import ONE_ALTITUDE
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.shapes import line_shapes
from lidarplan.export.route.waypoints import position
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.text import ascii_words, decimal, feet, one_line

SAME_ALTITUDE_M = 0.5
SAME_ANGLE_DEG = 0.005
DESIGNER = "lidarplan (second-hand layout)"
UNTRIED = (
    "The trackair layout is second-hand: it follows another planner's files, not the vendor's, and none has been "
    "opened in Track'Air. It holds no turns, sorties or keep-out zones."
)


def render(plan: Plan) -> Bundle:
    _refuse_what_it_cannot_hold(plan)
    name = " ".join(ascii_words(plan.name)) or "survey"
    top, ground = max(line.altitude_m for line in plan.lines), plan.terrain.lowest_m
    sections: dict[str, dict[str, str]] = {
        "general": {
            "Project name": name,
            "Coordinate system": "World geographic latitude-longitude",
            "Datum": "WGS84",
            "Flight plan name": name,
            "Export flight plan": "no",
            "Designed by": DESIGNER,
        },
        "spex": {
            "Type of planning": "LINE SCANNER PLANNING",
            "Field of view": decimal(round(2 * plan.settings_of(plan.lines[0]).half_angle_deg, 2)),
            "Flying height agl (meters)": decimal(round(top - ground, 1)),
            "Swath width (meters)": decimal(round(plan.quality.swath_m, 1)),
            "Designed by": DESIGNER,
        },
        "strips": {
            str(number): ",".join(decimal(value) for at in (line.start, line.end) for value in position(at)[::-1])
            for number, line in enumerate(plan.lines, 1)
        },
    }
    rows = [row for title, keys in sections.items() for row in (f"[{title}]", *map("=".join, keys.items()), "")]

    heights = Heights.above_sea_level(plan)
    low, high = (heights.at(plan.centre.lon, plan.centre.lat, each) for each in (ground, top))
    altitude = (
        f"trackair holds a height above ground but no altitude. Give the ground as {low:.0f} m, so that the lines are "
        f"flown at {high:.0f} m ({feet(high)} ft) above {heights.name}."
    )
    return Bundle({"trackair.txt": "\r\n".join(rows).encode()}, (UNTRIED, safety_warning(one_line(altitude))))


def _refuse_what_it_cannot_hold(plan: Plan) -> None:
    for name, shape in line_shapes(plan).items():
        if not shape.is_plain:
            remedy = "Export gpkg or shp, which hold its path."
            raise InputError(f"trackair holds only straight and level lines, and {name} is {shape}.", remedy)
    altitudes = [line.altitude_m for line in plan.lines]
    if max(altitudes) - min(altitudes) > SAME_ALTITUDE_M:
        cause = f"trackair holds one altitude, and the lines lie from {min(altitudes):.0f} to {max(altitudes):.0f} m."
        raise InputError(cause, ONE_ALTITUDE, "flight.altitude")
    angles = [plan.settings_of(line).half_angle_deg for line in plan.lines]
    if max(angles) - min(angles) > SAME_ANGLE_DEG:
        cause = (
            f"trackair holds one field of view, and the half angles go from {min(angles):.1f} to {max(angles):.1f}°."
        )
        raise InputError(cause, "Give one value here, and plan again.", "sensor.half_angle")
