"""Routes what is left of a saved plan, with the same lines, names and settings."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lidarplan import plan
from lidarplan.errors import InfeasibleError, InputError
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.air import Air
from lidarplan.model.settings import Settings
from lidarplan.planning.finalists import best_routed
from lidarplan.planning.fly import Flight, connector_for, routed
from lidarplan.planning.record import achieved
from lidarplan.planning.record.assemble import assemble
from lidarplan.planning.survey import surveys
from lidarplan.progress import Progress
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission
from lidarplan.spec.values.section import suggest

ROUNDING = 1e-4
"""A saved plan's figures are rounded, so a limit that bound them may seem broken by this share."""


def plan_remainder(mission: Mission, site: Site, earlier: plan.Plan, progress: Progress) -> plan.Plan:
    saved = {line.name: line for line in sorted([*earlier.lines, *earlier.flown_lines], key=lambda line: line.name)}
    done = _done(mission, earlier, saved)
    survey, settings = surveys(mission, site)[-1], _settings(mission, earlier.settings)
    connector = connector_for(survey, earlier.settings.speed_mps)
    left = [line for name, line in saved.items() if name not in done]
    lines = _side_by_side([_for_crab(_local(site.frame, line), line.crab_deg, connector.air) for line in left])
    flight = Flight(survey, settings, routed(survey, connector, lines))
    remainder = assemble(best_routed([flight], progress) if mission.flight.order == "optimal" else flight)

    flown = [line for name, line in saved.items() if name in done]
    kept = {"blocks": earlier.blocks, "flown_lines": flown, "warnings": [*remainder.warnings, *_carried(mission, done)]}
    surveyed = [line for line in lines if not line.is_cross]
    if not surveyed:
        return remainder.model_copy(update={**kept, "constraints": earlier.constraints, "quality": earlier.quality})
    rows = list(achieved.constraint_rows(achieved.scan_of(mission, settings, surveyed), ROUNDING))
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


def _settings(mission: Mission, saved: plan.Settings) -> Settings:
    rate = saved.pulse_rate_hz
    modes = [i for i, mode in enumerate(mission.sensor.pulse_rates) if mode.rate.min - 1 <= rate <= mode.rate.max + 1]
    if not modes:
        raise InputError(
            f"The saved plan's {rate / 1000:g} kHz is not among them.", "Use the same sensor.", "sensor.pulse_rates"
        )
    height, speed, angle, scan_rate, rates, shift = np.array(
        [[saved.height_m], [saved.speed_mps], [saved.half_angle_deg], [saved.scan_rate_hz], [rate], [0.0]]
    )
    return Settings(height, speed, np.array([[saved.heading_deg]]), angle, scan_rate, rates, np.array(modes[:1]), shift)


def _local(frame: Frame, line: plan.Line) -> Line:
    start, end = frame.to_local(np.array([[line.start.lon, line.start.lat], [line.end.lon, line.end.lat]])) @ [1, 1j]
    ground = line.altitude_m, line.strip_width_m, line.lowest_ground_m, line.highest_ground_m
    return Line(complex(start), complex(end), *ground, line.block, is_cross=line.kind == "cross_line", name=line.name)


def _for_crab(line: Line, saved_crab: float, air: Air) -> Line:
    """More crab than the line was laid for skews the scan further, so it must reach further at both ends."""
    extra = line.width / 2 * (air.skew(line.track) - abs(math.tan(math.radians(saved_crab))))
    return (
        replace(line, start=line.start - extra * line.track, end=line.end + extra * line.track)
        if extra > 0.02
        else line
    )


def _side_by_side(lines: list[Line]) -> list[Line]:
    """Each cross line is a bundle of its own."""
    return [replace(line, bundle=-1 - index) if line.is_cross else line for index, line in enumerate(lines)]
