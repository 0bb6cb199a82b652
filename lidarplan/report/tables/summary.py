"""The site, the settings, the time and the quality."""

from lidarplan.plan import Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Sheet, facts
from lidarplan.report.tables.words import count, duration, number, percent


def workload(plan: Plan) -> str:
    crossing = sum(line.kind == "cross_line" for line in plan.lines)
    parts = [count(len(plan.lines) - crossing, "line")]
    if crossing:
        parts.append(count(crossing, "cross line"))
    parts += [count(len(own), noun) for own, noun in ((plan.blocks, "block"), (plan.sorties, "sortie")) if own[1:]]
    return ", ".join(parts)


def site(plan: Plan) -> Sheet:
    """What was read from the user's files, so that a misread shows."""
    spec, ground = plan.spec, plan.terrain
    wind, base = spec.flight.wind, spec.flight.base
    buffer = spec.requirements.buffer if spec.aoi.buffer is None else spec.aoi.buffer
    size = words.area(plan.area_m2) + (f" with its {number(buffer, 1)} m buffer" if buffer else "")
    source = f"DEM, heights read in {ground.unit}" if ground.source == "dem" else "terrain.elevation, with no DEM"
    return facts(
        "Site",
        [
            ("Area", size),
            ("Centre", words.place(plan.centre)),
            ("Terrain", f"{words.height(ground.lowest_m, ground.highest_m)} above {ground.datum}"),
            ("Terrain from", source),
            ("Wind", f"{words.speed(wind.speed)} from {words.bearing(wind.from_)}° true" if wind else None),
            ("Base", words.place(ground.home) if base else None),
            ("Keep out of", count(len(plan.keep_out), "zone") if plan.keep_out else None),
        ],
    )


def settings(plan: Plan) -> Sheet:
    dial = plan.settings
    surveyed = [line for line in plan.lines if line.kind == "line"] or plan.lines
    levels = [line.altitude_m for line in surveyed]
    heights = [line.altitude_m - line.lowest_ground_m for line in surveyed]
    altitude = f"{words.altitudes(min(levels), max(levels))} above {plan.terrain.datum}"
    height = f"{words.height(dial.height_m)} over the area's low point"
    if plan.terrain.source == "dem" and plan.spec.flight.altitude != "fixed":
        height = f"{words.height(min(heights), max(heights))} over each line's low point"
    headings = dict.fromkeys(words.both_ways(block.heading_deg) for block in plan.blocks)
    spacings = sorted(line.photo_spacing_m for line in surveyed if line.photo_spacing_m)
    photos = " to ".join(dict.fromkeys(number(spacing, 2) for spacing in spacings[:1] + spacings[-1:]))
    return facts(
        "Settings",
        [
            ("Altitude", altitude),
            ("Height", height),
            ("True airspeed", words.speed(dial.speed_mps)),
            ("Heading", "by block" if len(headings) > 1 else f"{next(iter(headings))} true"),
            ("Scan angle", f"±{number(dial.half_angle_deg, 2)}° ({number(2 * dial.half_angle_deg, 2)}° in all)"),
            ("Scan rate", f"{number(dial.scan_rate_hz, 2)} Hz"),
            ("Pulse rate", f"{number(dial.pulse_rate_hz / 1000, 3)} kHz"),
            ("Photo spacing", photos and f"{photos} m"),
        ],
    )


def times(plan: Plan) -> Sheet:
    def part(seconds: float) -> str | None:
        return f"{duration(seconds)} ({percent(seconds / plan.duration_s)})" if seconds else None

    rate = plan.spec.aircraft.hourly_cost
    return facts(
        "Time",
        [
            ("In all", f"{duration(plan.duration_s)} ({words.fixed(plan.duration_s, 1)} s)"),
            ("On lines", part(plan.time_s.lines)),
            ("In turns", part(plan.time_s.turns)),
            ("In transit", part(plan.time_s.transit)),
            ("Allowance", (allowance := part(plan.time_s.allowance)) and f"{allowance} for take-off and landing"),
            ("Line order", _order(plan)),
            ("Lower bound", _bound(plan)),
            ("Price", f"{plan.cost:,.2f} at {number(rate, 2)} an hour" if plan.cost and rate else None),
        ],
    )


def _order(plan: Plan) -> str:
    order = "optimised" if plan.order == "optimal" else plan.order  # The router proves no optimum.
    if plan.neighbouring_order_s is None:
        return f"{order}; neighbouring order cannot be flown"
    saved = plan.neighbouring_order_s - plan.duration_s
    if round(saved) == 0:
        return f"{order}; as fast as neighbouring order"
    change = f"{duration(abs(saved))} ({percent(abs(saved) / plan.neighbouring_order_s)})"
    return f"{order}; {change} {'less' if saved > 0 else 'more'} than neighbouring order"


def _bound(plan: Plan) -> str | None:
    if not plan.lower_bound_s:
        return None
    gap = percent(plan.duration_s / plan.lower_bound_s - 1)
    return f"{duration(plan.lower_bound_s)}, an ideal that no plan need reach; gap {gap}"


def quality(plan: Plan) -> Sheet:
    got = plan.quality
    errors = {"horizontal": got.horizontal_error_m, "vertical": got.vertical_error_m}
    return facts(
        "Quality on the worst line",
        [
            ("Density", f"{got.density:.2f} /m² in one swath, {number(got.swath_m, 1)} m wide"),
            ("Point spacing", f"{got.spacing_along_m:.3f} m along track, {got.spacing_across_m:.3f} m across"),
            ("Error, 1 sigma", ", ".join(f"{error:.3f} m {way}" for way, error in errors.items() if error is not None)),
            ("Photo pixel", None if got.gsd_m is None else f"{got.gsd_m:.3f} m"),
        ],
    )
