"""The site, the settings, the time and the quality."""

import math
from collections.abc import Sequence

from lidarplan.plan import Line, Plan
from lidarplan.report.tables import lines, words
from lidarplan.report.tables.sheet import Sheet, facts
from lidarplan.report.tables.words import count, duration, number, percent, span

CLOSE_BOUND = 0.25
"""The widest gap at which the lower bound is shown. On hills it is often over 100 %, and says nothing of the plan."""
_MOST_ZONES_NAMED = 3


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
            ("Credit", ground.credit),
            ("Water level", None if ground.water_level_m is None else words.height(ground.water_level_m)),
            ("Wind", f"{words.speed(wind.speed)} from {words.bearing(wind.from_)}° true" if wind else None),
            ("Base", words.place(ground.home) if base else None),
            ("Keep out of", count(len(plan.keep_out), "zone") if plan.keep_out else None),
            ("Left out", _left_out(plan)),
        ],
    )


def _left_out(plan: Plan) -> str | None:
    if not plan.left_out:
        return None
    zones = list(dict.fromkeys(part.zone for part in plan.left_out))
    named = ", ".join(zones) if len(zones) <= _MOST_ZONES_NAMED else count(len(zones), "zone")
    return f"{words.area(sum(part.area_m2 for part in plan.left_out))} is not surveyed, for {named}"


def settings(plan: Plan) -> Sheet:
    surveyed = [line for line in plan.lines if line.kind == "line"] or plan.lines
    lowest = lines.lowest_altitudes(plan)
    levels = min(lowest[line.name] for line in surveyed), max(line.altitude_m for line in surveyed)
    spacings = [line.photo_spacing_m for line in surveyed if line.photo_spacing_m]
    notes = []
    if plan.spec.flight.altitude == "follow":
        notes.append("The altitude is that of the lines, and the height that of the whole path.")
    if lines.by_settings(plan).rows:
        notes.append("The lines differ: see Settings by line.")
    return facts(
        "Settings",
        [
            ("Altitude", f"{words.altitudes(*levels)} above {plan.terrain.datum}"),
            ("Height", _height(plan, surveyed)),
            *dials(plan)[:1],
            ("Heading", _heading(plan)),
            *dials(plan)[1:],
            ("Photo spacing", f"{span(*spacings, decimals=2)} m" if spacings else None),
        ],
        " ".join(notes),
    )


def dials(plan: Plan) -> list[tuple[str, str]]:
    """The speed and the scanner's settings, each as its range over the lines."""
    speeds, angles, scan_rates, pulse_rates, _ = zip(*map(plan.settings_of, plan.lines), strict=True)
    if plan.spec.aircraft.turns == "banked":
        speed = "True airspeed", words.speed(*speeds)
    else:
        slows = any(line.ground_speed_mps < 0.99 * plan.settings_of(line).speed_mps for line in plan.lines)
        speed = "Ground speed", words.speed(*speeds) + (", slower in places" if slows else "")
    field = span(*(2 * angle for angle in angles), decimals=2)
    return [
        speed,
        ("Scan angle", f"±{span(*angles, decimals=2)}° ({field}° in all)"),
        ("Scan rate", f"{span(*scan_rates, decimals=2)} Hz"),
        ("Pulse rate", f"{span(*(rate / 1000 for rate in pulse_rates), decimals=3)} kHz"),
    ]


def _height(plan: Plan, surveyed: Sequence[Line]) -> str:
    if plan.terrain.source != "dem" or plan.spec.flight.altitude == "fixed":
        return f"{words.height(plan.settings.height_m)} over the area's low point"
    if plan.spec.flight.altitude == "follow":
        if (path := plan.clearance) is None or path.greatest_m is None:
            return "follows the ground"
        return f"{words.height(math.floor(path.least_m), path.greatest_m)}, following the ground"
    heights = [line.altitude_m - line.lowest_ground_m for line in surveyed]
    return f"{words.height(min(heights), max(heights))} over each line's low point"


def _heading(plan: Plan) -> str:
    if any(block.is_corridor for block in plan.blocks):
        return "along the corridor"
    headings = dict.fromkeys(words.both_ways(block.heading_deg) for block in plan.blocks)
    return "by block" if len(headings) > 1 else f"{next(iter(headings))} true"


def times(plan: Plan) -> Sheet:
    def part(seconds: float) -> str | None:
        return f"{duration(seconds)} ({percent(seconds / plan.duration_s)})" if seconds else None

    rate = plan.spec.aircraft.hourly_cost
    calibrating = sum(leg.time_s for leg in plan.legs if leg.kind == "calibration")
    calibration = f", of which {duration(calibrating)} calibrate the IMU" if calibrating else ""
    return facts(
        "Time",
        [
            ("In all", f"{duration(plan.duration_s)} ({words.fixed(plan.duration_s, 1)} s)"),
            ("On lines", part(plan.time_s.lines)),
            ("In turns", (turns := part(plan.time_s.turns)) and turns + calibration),
            ("In transit", part(plan.time_s.transit)),
            ("Allowance", (allowance := part(plan.time_s.allowance)) and f"{allowance} for take-off and landing"),
            ("Line order", _order(plan)),
            ("Lower bound", _bound(plan)),
            ("Could be", _with_all_swaths(plan)),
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
    if not plan.lower_bound_s or plan.duration_s > (1 + CLOSE_BOUND) * plan.lower_bound_s:
        return None
    gap = percent(plan.duration_s / plan.lower_bound_s - 1)
    return f"{duration(plan.lower_bound_s)}, an ideal that no plan need reach; gap {gap}"


def _with_all_swaths(plan: Plan) -> str | None:
    if plan.all_swaths_s is None:
        return None
    saving = 5 * round(20 * (1 - plan.all_swaths_s / plan.duration_s))
    return f"about {saving} % less with density_from: all-swaths, as USGS counts"


def counted_density(plan: Plan) -> tuple[str, float]:
    """The figure that requirements.min_density is held against, and its name."""
    required = plan.spec.requirements
    if required.density_from == "all-swaths" and plan.delivered:
        return f"Density on {number(100 * required.density_share, 1)} % of the area", plan.delivered.density
    # For a scan that is thinner in its middle, the limit holds less than the swath's mean.
    held = (each.value for each in plan.constraints if each.name == "min_density")
    return "Nominal density", next(held, plan.quality.density)


def delivered(plan: Plan) -> Sheet:
    """Empty for a plan of release 0.1."""
    required, title = plan.spec.requirements, "Density from all swaths"
    if (got := plan.delivered) is None:
        return facts(title, [])
    share = f"{number(100 * required.density_share, 1)} % of the area"
    counted = f"on {share}" if required.density_from == "all-swaths" else "in each swath alone"
    return facts(
        title,
        [
            ("Required", f"{number(required.min_density, 2)} /m² {counted}" if required.min_density else None),
            ("Delivered", f"{got.density:.2f} /m² or more on {share}; mean {got.mean_density:.2f} /m²"),
            ("Thinnest cell", None if got.least_density is None else f"{got.least_density:.2f} /m², shadows aside"),
        ],
        f"Pulses of the survey lines as they land, in cells of {number(got.cell_m, 1)} m.",
    )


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
