"""From settings to all the lines that are to be flown."""

from dataclasses import replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.order.network import clear_pass
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.following.line import NoAltitudeError
from lidarplan.layout.layout import Layout
from lidarplan.layout.leads import with_leads
from lidarplan.layout.line_time import within_line_time
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.diagnosis.steep_ground import no_altitude
from lidarplan.planning.surroundings import Surroundings
from lidarplan.planning.survey import Survey

LOWERINGS = 3
"""Lower lines have other strips, and so can break the ceiling anew. This many tries settle it."""


def lay_lines(survey: Survey, settings: Settings, vehicle: Vehicle) -> tuple[Settings, list[list[Line]]]:
    """Each block's lines for one member, and its settings.

    The ceiling limits the height over the area. Where a level line also crosses lower ground, it is laid again lower.
    So are all lines at a fixed altitude, where a corridor's curve brings one of them down.
    """
    airspace = survey.surroundings.airspace
    for tries_left in range(LOWERINGS, -1, -1):
        blocks = [_block_lines(survey, settings, number, vehicle) for number in range(len(survey.blocks))]
        excess = max(_over_ceiling(line, airspace) for lines in blocks for line in lines)
        if survey.mission.flight.altitude == "fixed":
            asked = survey.site.terrain.lowest + float(settings.height[0])
            excess = max(excess, asked - min(line.altitude for lines in blocks for line in lines) - 1e-6)
        if excess <= 0 or not tries_left:
            break
        lower = replace(settings, height=survey.layout.height_at_or_below(settings.height - excess - 0.1))
        if survey.violation(lower)[0] > 0 or np.isinf(survey.durations(lower)[0]):
            break
        settings = lower
    return settings, blocks


def completed(blocks: list[list[Line]], layout: Layout, vehicle: Vehicle, surroundings: Surroundings) -> list[Line]:
    """All blocks' lines, each clear in at least one direction, with their cross lines and none too long."""
    mission, airspace = surroundings.mission, surroundings.airspace
    result = []
    for lines in blocks:
        lines = [under_ceiling(line, vehicle, airspace) for line in lines]
        if mission.flight.cross_lines:
            require_clear(lines, vehicle, surroundings)
            tied = layout.with_cross_lines(lines, mission.flight.cross_lines, vehicle, airspace)
            if tied is None:
                raise InfeasibleError(
                    "The keep-out zones or the ground leave no room for the cross lines.",
                    "Ask for more of them, so that each can be shorter, or for none.",
                    "flight.cross_lines",
                )
            lines = [under_ceiling(line, vehicle, airspace) for line in tied]
        result += lines
    limit = mission.aircraft.max_line_time
    return within_line_time(result, vehicle, limit) if limit else result


def require_clear(lines: list[Line], vehicle: Vehicle, surroundings: Surroundings) -> None:
    for line in lines:
        if not any(clear_pass(vehicle, surroundings.airspace, way) for way in (line, line.reversed())):
            raise obstacles.blocked(surroundings, vehicle, line)


def under_ceiling(line: Line, vehicle: Vehicle, airspace: Airspace) -> Line:
    """Where a level run-in would break the ceiling over a valley, it follows the ground."""
    if airspace.ceiling is None or line.is_cleared:
        return line
    if all(clear_pass(vehicle, airspace, way) for way in (line, line.reversed())):
        return line
    if not airspace.holds(line.surveyed.points, line.surveyed.altitudes):
        return line
    return with_leads(line, vehicle, airspace) or line


def _block_lines(survey: Survey, settings: Settings, number: int, vehicle: Vehicle) -> list[Line]:
    try:
        return [replace(line, block=number + 1) for line in survey.lines(settings, number, vehicle)]
    except NoAltitudeError as error:
        raise no_altitude(survey.surroundings, vehicle, error.position, error.height) from None


def _over_ceiling(line: Line, airspace: Airspace) -> float:
    if airspace.ceiling is None or line.is_cleared:
        return 0.0
    return line.altitude - float(airspace.band(line.surveyed.points).top.min()) - 1e-6
