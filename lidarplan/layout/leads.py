"""Leads that follow the ground, for a line whose run-in cannot be level."""

from dataclasses import replace

import numpy as np

from lidarplan.flight.airspace import Airspace, Band
from lidarplan.flight.line import Line
from lidarplan.flight.path import SAME_PLACE, Course
from lidarplan.flight.profile import profile_through
from lidarplan.flight.vehicles.vehicle import Vehicle


def with_leads(
    line: Line, vehicle: Vehicle, airspace: Airspace, before: float = 0.0, after: float = 0.0
) -> Line | None:
    """A line that is itself clear, made longer by these metres; None where the ground leaves no way on from an end."""
    surveyed = line.surveyed
    lead_in = _onward(surveyed.reversed(), before + vehicle.lead, vehicle, airspace)
    lead_out = _onward(surveyed, after + vehicle.lead, vehicle, airspace)
    if lead_in is None or lead_out is None:
        return None
    course = Course.join([lead_in.reversed(), surveyed, lead_out]).without_idle_vertices()
    start = lead_in.length - before
    return replace(line, course=course, laser_on=start, laser_off=start + before + line.length + after, is_cleared=True)


def lengthened(line: Line, vehicle: Vehicle, airspace: Airspace, before: float, after: float) -> Line | None:
    if not before and not after:
        return line
    if line.is_cleared:
        return with_leads(line, vehicle, airspace, before, after)
    start, end = line.start - before * line.track, line.end + after * line.track
    course = Course(np.array([start, end]), np.full(2, line.altitude))
    return replace(line, course=course, laser_on=0.0, laser_off=course.length)


def _onward(course: Course, length: float, vehicle: Vehicle, airspace: Airspace) -> Course | None:
    """Straight on from a course's end: at its last slope if that will do, since a kink there would cost time."""
    if length < SAME_PLACE:
        return Course(course.points[-1:], course.altitudes[-1:])
    end, altitude = course.pose_at(course.length), float(course.altitudes[-1])
    way = np.array([end.position, end.ahead(length).position])
    slope = (altitude - course.altitudes[-2]) / (course.length - course.distances[-2])
    # The end itself is known to be clear, and a station close behind it answers for the ground from there on.
    even = airspace.band(way).stations
    for band in airspace.bands(way, np.insert(even, 1, even[1] / 4)):
        band = Band(band.stations, np.r_[altitude, band.floor[1:]], np.r_[altitude, band.top[1:]])
        if band.holds(altitude + slope * band.stations):
            return Course(way, np.array([altitude, altitude + slope * length]))
        if profile := profile_through(band, vehicle.climbing(end.track).both_ways()):
            return profile.on(way)
    return None
