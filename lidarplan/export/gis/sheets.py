"""lines.csv, waypoints.csv and front.csv."""

from lidarplan.export.gis import exposures
from lidarplan.export.route.build import full_routes
from lidarplan.export.route.shapes import line_legs, line_shapes
from lidarplan.export.route.stops import step_speed
from lidarplan.export.route.waypoints import Waypoint, position
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import Row, table
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.text import KNOT, altitude, feet

ENDS_ONLY = (
    "lines.csv has only the ends and the highest altitude of a sloped or curved line. waypoints.csv has its path."
)


def render(plan: Plan, site: Site) -> Bundle:
    routes = full_routes(plan, site)
    waypoints = [_waypoint_row(plan, route.sortie, point) for route in routes for point in route.points]
    files = {"lines.csv": table(line_rows(plan)), "waypoints.csv": table(waypoints), **exposures.csv_files(plan)}
    return Bundle(files, (ENDS_ONLY,) if plan.format > 1 else ())


def line_rows(plan: Plan) -> list[Row]:
    """The lines in flying order, each with all that the crew sets for it."""
    legs, shapes = line_legs(plan), line_shapes(plan)
    rows: list[Row] = []
    for order, line in enumerate(plan.lines, 1):
        settings = plan.settings_of(line)
        ends = {"start": position(line.start), "end": position(line.end), "run_in": position(line.run_in)}
        rows.append(
            {
                "sortie": line.sortie,
                "order": order,
                "name": line.name,
                "kind": line.kind,
                "block": line.block,
                **{f"{end}_{axis}": at[i] for end, at in ends.items() for axis, i in (("lat", 1), ("lon", 0))},
                "heading_deg": round(line.heading_deg, 2) % 360,
                "altitude_m": altitude(line.altitude_m),
                "altitude_ft": feet(line.altitude_m),
                "datum": plan.terrain.datum,
                "length_m": round(line.length_m, 1),
                "time_s": round(line.time_s, 2),
                "speed_mps": round(settings.speed_mps, 2),
                "speed_kt": round(settings.speed_mps / KNOT, 1),
                "ground_speed_mps": round(line.ground_speed_mps, 2),
                "crab_deg": round(line.crab_deg, 1) + 0.0,
                "half_angle_deg": round(settings.half_angle_deg, 3),
                "scan_rate_hz": round(settings.scan_rate_hz, 3),
                "pulse_rate_hz": round(settings.pulse_rate_hz, 1),
                "photo_spacing_m": line.photo_spacing_m and round(line.photo_spacing_m, 2),
                "pulse_efficiency": round(settings.pulse_efficiency, 4),
                "shape": str(shapes[line.name]),
                "lowest_altitude_m": altitude(min(legs[line.name].altitudes_m)),
            }
        )
    return rows


def front_files(plan: Plan) -> dict[str, bytes]:
    if plan.front is None:
        return {}
    rows = [
        {
            "row": row,
            **point.model_dump(exclude={"settings", "cluster"}),
            **point.settings.model_dump(),
            "cluster": point.cluster,
            "picked": int(row == plan.front.picked),
        }
        for row, point in enumerate(plan.front.points, 1)
    ]
    return {"front.csv": table(rows)}


def _waypoint_row(plan: Plan, sortie: int, point: Waypoint) -> Row:
    return {
        "sortie": sortie,
        "name": point.name,
        "lat": point.lat,
        "lon": point.lon,
        "altitude_m": point.altitude_m,
        "altitude_ft": feet(point.altitude_m),
        "datum": plan.terrain.datum,
        "speed_mps": step_speed(point.step, plan.spec.aircraft),
        "laser_on": int(point.step.scans is not None),
        "kind": point.kind,
        "line": point.line.name if point.line else None,
    }
