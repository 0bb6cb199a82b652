"""Routes what is left of a saved plan, with the same lines, names and settings."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lidarplan import plan
from lidarplan.errors import InfeasibleError, InputError
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line, LineSettings, Strip
from lidarplan.flight.path import Course
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.leads import lengthened, with_leads
from lidarplan.layout.line_time import within_line_time
from lidarplan.model.settings import Settings
from lidarplan.planning.record import achieved
from lidarplan.planning.record.assemble import assemble
from lidarplan.planning.stages.finalists import best_routed
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.stages.lines import under_ceiling
from lidarplan.planning.stages.route import route_lines
from lidarplan.planning.survey import surveys
from lidarplan.progress import Progress
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission
from lidarplan.spec.values.section import suggest

ROUNDING = 1e-4
"""A saved plan's figures are rounded, so a limit that bound them may seem broken by this share."""
SAVED_PLACE = 0.004
"""Metres by which rounding can move a saved vertex off its straight."""


def plan_remainder(mission: Mission, site: Site, earlier: plan.Plan, progress: Progress) -> plan.Plan:
    saved = {line.name: line for line in sorted([*earlier.lines, *earlier.flown_lines], key=lambda line: line.name)}
    done = _done(mission, earlier, saved)
    survey, settings = surveys(mission, site)[-1], _settings(mission, earlier.settings)
    vehicle, airspace = survey.vehicle(earlier.settings.speed_mps), survey.surroundings.airspace
    legs = {leg.line: leg for leg in (*earlier.legs, *earlier.flown_legs) if leg.line}
    lines = []
    for line in (line for name, line in saved.items() if name not in done):
        local = _local(site.frame, line, legs[line.name], _line_settings(mission, earlier.settings_of(line)))
        lines.append(_ready(local, line.crab_deg, vehicle, airspace))
    lines = _side_by_side(lines)
    if mission.aircraft.max_line_time:
        lines = within_line_time(lines, vehicle, mission.aircraft.max_line_time * (1 + ROUNDING))
    route = route_lines(lines, vehicle, survey.surroundings, mission.flight.order, mission.flight.start)
    flight = Flight(survey, settings, route)
    remainder = assemble(best_routed([flight], progress))

    flown = [line for name, line in saved.items() if name in done]
    kept = {
        "format": earlier.format,
        "blocks": earlier.blocks,
        "flown_lines": flown,
        "flown_legs": [leg for name, leg in legs.items() if name in done and leg.times_s],
        "warnings": [*remainder.warnings, *_carried(mission, done)],
    }
    surveyed = [line for line in lines if not line.is_cross]
    # A saved plan does not say at which sections a line that follows was judged. The check judges it anew.
    is_judged = earlier.spec.flight.altitude != "follow" and earlier.spec.requirements.density_from == "one-swath"
    if not surveyed or earlier.format > 1 or not is_judged:
        return remainder.model_copy(update={**kept, "constraints": earlier.constraints, "quality": earlier.quality})
    rows = list(achieved.constraint_rows(achieved.scan_of(mission, surveyed), ROUNDING))
    if broken := [_against(row) for row in rows if not row.satisfied]:
        raise InfeasibleError(
            f"The saved lines and settings do not meet this mission's limits: {'; '.join(broken)}.",
            "Wait for the wind that they were planned in, ease those limits, or plan the rest as a new area.",
            "flight.flown",
        )
    return remainder.model_copy(update={**kept, "constraints": rows})


def _against(row: plan.Constraint) -> str:
    scale, unit = {"share": (100, "%"), "1/m2": (1, "/m²")}.get(row.unit, (1, row.unit))
    return f"{row.name} is {scale * row.value:.4g} {unit} against {scale * row.limit:.4g} {unit}"


def _listed(mission: Mission) -> set[str]:
    return {name.upper() for name in mission.flight.flown.lines} if mission.flight.flown else set()


def _carried(mission: Mission, done: set[str]) -> Iterator[str]:
    if unlisted := sorted(done - _listed(mission)):
        yield (
            f"Left out though not in flight.flown.lines, because the saved plan has them as flown: "
            f"{', '.join(unlisted)}. If one is not flown, name the original plan in flight.flown.plan."
        )


def _done(mission: Mission, earlier: plan.Plan, saved: dict[str, plan.Line]) -> set[str]:
    done = _listed(mission)
    if unknown := sorted(done - saved.keys()):
        raise InputError(f"The saved plan has no line {unknown[0]}.", suggest(unknown[0], saved), "flight.flown.lines")
    done |= {line.name for line in earlier.flown_lines}
    if done == saved.keys():
        raise InputError(
            "Every line of the saved plan is flown.", "There is nothing left to plan.", "flight.flown.lines"
        )
    return done


def _line_settings(mission: Mission, saved: plan.LineSettings | plan.Settings) -> LineSettings:
    rate = saved.pulse_rate_hz
    modes = [i for i, mode in enumerate(mission.sensor.pulse_rates) if mode.rate.min - 1 <= rate <= mode.rate.max + 1]
    if not modes:
        raise InputError(
            f"The saved plan's {rate / 1000:g} kHz is not among them.", "Use the same sensor.", "sensor.pulse_rates"
        )
    return LineSettings(saved.speed_mps, saved.half_angle_deg, saved.scan_rate_hz, rate, modes[0])


def _settings(mission: Mission, saved: plan.Settings) -> Settings:
    own = _line_settings(mission, saved)
    height, speed, angle, scan_rate, rate = np.array([[saved.height_m, *own[:4]]]).T
    headings, mode = np.array([[saved.heading_deg]]), np.array([own.pulse_mode])
    return Settings(height, speed, headings, angle, scan_rate, rate, mode)


def _local(frame: Frame, line: plan.Line, leg: plan.Leg, settings: LineSettings) -> Line:
    points = frame.to_local(np.array(leg.points)) @ np.array([1, 1j])
    course = Course(points, np.array(leg.altitudes_m)).without_idle_vertices(SAVED_PLACE)
    strip = Strip.under_level_line(line.altitude_m, line.strip_width_m, line.lowest_ground_m, line.highest_ground_m)
    return Line(
        course, 0.0, course.length, strip, settings, line.block, is_cross=line.kind == "cross_line", name=line.name
    )


def _ready(line: Line, saved_crab: float, vehicle: Vehicle, airspace: Airspace) -> Line:
    """With its leads. More crab than it was laid for skews the scan further, so it must reach further at both ends."""
    skew = abs(math.tan(vehicle.crab(line.track, line.settings.speed))) - abs(math.tan(math.radians(saved_crab)))
    extra = line.strip.width / 2 * skew if line.strip.width / 2 * skew > 0.02 else 0.0
    if airspace.following_height or not line.is_straight_and_level:
        return with_leads(line, vehicle, airspace, extra, extra) or line
    return under_ceiling(lengthened(line, vehicle, airspace, extra, extra) or line, vehicle, airspace)


def _side_by_side(lines: list[Line]) -> list[Line]:
    """Each cross line is a group of its own."""
    return [replace(line, group=-1 - index) if line.is_cross else line for index, line in enumerate(lines)]
