"""What the laid lines achieve: the plan's constraints, quality and warnings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lidarplan import plan
from lidarplan.errors import safety_warning
from lidarplan.flight.line import Line
from lidarplan.model import camera
from lidarplan.model.constraints import UNLIMITED, constraints, written_limit
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.planning.surroundings import Surroundings
from lidarplan.spec.mission import Mission

BINDING = 0.005
COARSE_CELL = 0.5
"""Of the clearance. A cell's mean lies a quarter of its width under a crest with sides of 45°."""
NOT_ON_SETTINGS = ("buffer", "density_share", "min_swaths")
"""Requirements that are met by where the lines lie, and so have no constraint."""


def scan_of(mission: Mission, lines: Sequence[Line]) -> Scan:
    """A member for each section of each line."""
    judged = [(line, section) for line in lines for section in line.strip.sections]
    height, relief, width = np.array([section for _, section in judged]).T
    speed, half_angle, scan_rate, pulse_rate, mode = np.array([line.settings for line, _ in judged]).T
    headings = 90 - np.degrees(np.angle([line.track for line, _ in judged]))
    settings = Settings(height, speed, headings, half_angle, scan_rate, pulse_rate, mode.astype(np.intp))
    scan = Scan(mission, settings, relief, width)
    if not scan.counts_all_swaths:
        return scan
    return replace(scan, delivered=np.array([line.strip.delivered or 0.0 for line, _ in judged]))


def constraint_rows(scan: Scan, rounding: float = 1e-7) -> Iterator[plan.Constraint]:
    for constraint in constraints(scan.mission):
        excess, values, limits = np.broadcast_arrays(
            constraint.excess(scan), constraint.value(scan), constraint.limit(scan)
        )
        worst = excess.argmax()
        if limits[worst] < UNLIMITED:
            yield plan.Constraint(
                name=constraint.name,
                value=round(values[worst], 6),
                limit=round(limits[worst], 6),
                satisfied=bool(excess[worst] <= rounding),
                sense=constraint.sense,
                unit=constraint.unit,
                binding=bool(excess[worst] > -BINDING),
                key=constraint.key,
                equation=constraint.equation,
            )


def quality(scan: Scan) -> plan.Quality:
    lens = scan.mission.camera
    figures = {
        "pulse_efficiency": scan.efficiency.min(),
        "swath_m": scan.swath.min(),
        "density": scan.density.min(),
        "spacing_along_m": scan.spacing_along.max(),
        "spacing_across_m": scan.spacing_across.max(),
        "widest_gap_along_m": scan.widest_gap_along.max(),
        "horizontal_error_m": scan.horizontal_error.at(scan.height).max() if scan.horizontal_error else None,
        "vertical_error_m": scan.vertical_error.at(scan.height).max() if scan.vertical_error else None,
        "gsd_m": camera.gsd(scan, lens).max() if lens else None,
    }
    return plan.Quality.model_validate(
        {name: round(float(value), 8) for name, value in figures.items() if value is not None}
    )


def warnings(mission: Mission, settings: Settings, cross_lines: Sequence[Line]) -> Iterator[str]:
    sensor = mission.sensor
    mode = sensor.pulse_rates[settings.pulse_mode[0]]
    unknown = {
        "the eye-safe distance (sensor.eye_safe_distance)": sensor.eye_safe_distance is None,
        "the sensor's reach at this pulse rate (max_height or max_range in sensor.pulse_rates)": not (
            mode.max_height or mode.max_range
        ),
    }
    if missing := [what for what, is_unknown in unknown.items() if is_unknown]:
        yield f"Not known, so it went unchecked: {' and '.join(missing)}. Take it from the sensor's manual."
    if mode.flown_height and mode.max_height == mode.flown_height:
        yield (
            f"The reach at this pulse rate is not known, so the plan stays within {mode.flown_height:g} m, at which it "
            "is known to have been flown. Give max_height or max_range from the manual to fly higher."
        )
    checked = {constraint.key for constraint in constraints(mission)}
    names = [name for name in type(mission.requirements).model_fields if name not in NOT_ON_SETTINGS]
    limits = [f"requirements.{name}" for name in names]
    if unchecked := [key for key in limits if written_limit(mission, key) is not None and key not in checked]:
        yield f"{' and '.join(unchecked)} went unchecked: navigation or camera lacks a figure that it needs."
    if any(key.endswith("_error") for key in checked) and (
        left_out := [f"sensor.{name}" for name in ("range_error", "angle_error") if getattr(sensor, name) is None]
    ):
        yield f"The errors leave out what is not known: {' and '.join(left_out)}."
    if mission.requirements.min_density is None:
        yield "No requirements.min_density is set, so nothing keeps the planner from thinning the points to save time."
    if not mission.terrain.dem:
        yield safety_warning(
            "Without a DEM, clearance assumes that no ground under the turns and transits is higher than "
            "terrain.elevation. Check it on a chart, or give terrain.dem."
        )
    if cross_lines:
        scan = replace(scan_of(mission, cross_lines), strip_width=None)
        hard = ("pulse_rate_height", "pulse_rate_range", "max_height", "max_crab")
        if broken := [row.name for row in constraint_rows(scan) if row.name in hard and not row.satisfied]:
            yield f"A cross line exceeds {' and '.join(broken)} over its lowest ground, and may have gaps there."


def base_warnings(surroundings: Surroundings) -> Iterator[str]:
    if surroundings.base is not None and math.isnan(surroundings.ground_at(surroundings.base)):
        yield safety_warning(
            "The DEM has no height at the base, so each sortie starts and ends above the area's highest ground, and "
            "the climb to there is not in the time. Set flight.base.elevation."
        )


def following_warnings(surroundings: Surroundings) -> Iterator[str]:
    mission, cell = surroundings.mission, surroundings.site.terrain.dem_cell
    if mission.flight.altitude != "follow":
        return
    text = "The lines follow the DEM: trees, masts and wires count only if it holds them."
    if cell > COARSE_CELL * mission.clearance:
        text += (
            f" Its cells of {cell:.0f} m are coarse for a clearance of {mission.clearance:g} m, and can hide a crag or "
            "a ridge's crest. Use a finer DEM, or raise aircraft.min_clearance."
        )
    yield safety_warning(text)
