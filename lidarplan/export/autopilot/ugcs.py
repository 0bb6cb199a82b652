"""UgCS route CSV, one to a sortie."""

from lidarplan.export.notes import cautions, notes_file, tolerance_note
from lidarplan.export.route.build import autopilot_routes
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.return_home import return_notes
from lidarplan.export.route.splitting import split_routes, split_warnings
from lidarplan.export.route.stops import step_speed, stops
from lidarplan.export.route.waypoints import Route
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import Row, table
from lidarplan.plan import Plan
from lidarplan.site.site import Site

STOP_AND_TURN, BANK_THROUGH = 1, 2
UNTRIED = "The ugcs layout is second-hand, and no file has been opened in UgCS. Check the route there before flying it."
INSTRUCTIONS = (
    "The route holds no take-off, no landing and no action: add those in UgCS, the LiDAR's recording among them.",
    "Keep the altitudes above sea level, and the steps straight. UgCS shows heights above ground by its own terrain.",
    "The speeds keep the climb and descent rates. An aeroplane's are true airspeeds.",
)


def render(plan: Plan, site: Site) -> Bundle:
    heights, routes, limit = Heights.above_sea_level(plan), autopilot_routes(plan, site), plan.spec.output.max_waypoints
    parts = list(map(heights.route, split_routes(routes, limit) if limit else routes))
    files = {f"{part.stem}-ugcs.csv": table(_rows(plan, part)) for part in parts}
    returns, return_warnings = return_notes(plan, site, routes, heights)
    warnings = (UNTRIED, *cautions(plan, heights), *return_warnings)
    notes = notes_file(
        f"UgCS notes for {plan.name}", warnings, [*INSTRUCTIONS, heights.note, *returns, tolerance_note(plan)]
    )
    return Bundle(files | {"ugcs-notes.txt": notes}, warnings + split_warnings(parts, "ugcs", limit or 0))


def _rows(plan: Plan, route: Route) -> list[Row]:
    aircraft = plan.spec.aircraft
    halts = stops(route.points) if aircraft.turns == "corners" else [False] * len(route.points)
    return [
        {
            "WP": number,
            "Latitude": point.lat,
            "Longitude": point.lon,
            "AltitudeAMSL": point.altitude_m,
            "Speed": step_speed(point.step, aircraft),
            "TurnType": STOP_AND_TURN if halt else BANK_THROUGH,
        }
        for number, (point, halt) in enumerate(zip(route.points, halts, strict=True), 1)
    ]
