"""A cross line that follows the ground at about the height of the lines that it ties."""

import math
from collections.abc import Sequence

import numpy as np

from lidarplan.flight.airspace import Airspace, Band
from lidarplan.flight.line import Line, Section, Strip
from lidarplan.flight.profile import profile_through
from lidarplan.flight.vehicles.vehicle import Vehicle

LOW = 0.5
"""Of the lines' height. Lower down its swath would tie little, so it stays above this if it can."""
STATIONS_PER_HEIGHT = 10


def following_cross_line(
    start: complex, end: complex, tied: Sequence[Line], vehicle: Vehicle, airspace: Airspace
) -> Line | None:
    """Where the ground is too steep for that, it flies higher, as far as the ceiling allows."""
    height = max(section.height for line in tied for section in line.strip.sections)
    length = abs(end - start)
    track = (end - start) / length
    way = np.array([start - vehicle.lead * track, end + vehicle.lead * track])
    if airspace.keep_out.entered_by(way):
        return None
    whole = length + 2 * vehicle.lead
    stations = np.linspace(0, whole, math.ceil(whole / height * STATIONS_PER_HEIGHT) + 1)
    clear = airspace.band(way, stations)
    ground = airspace.terrain.surface(way[0] + stations * track)
    floor = clear.floor + max(airspace.headroom - airspace.safe.clearance, 0)
    in_reach = np.fmin(clear.top, ground + height)
    for least, most in (np.fmax(floor, ground + LOW * height), in_reach), (floor, in_reach), (floor, clear.top):
        if profile := profile_through(Band(stations, least, most), vehicle.climbing(track).both_ways()):
            on_line = np.abs(stations - whole / 2) <= length / 2 + stations[1]
            heights = (np.interp(stations, profile.stations, profile.altitudes) - ground)[on_line]
            sections = (Section(float(np.fmax.reduce(heights, initial=airspace.headroom)), 0.0, 0.0),)
            lowest, highest = min(line.strip.lowest for line in tied), max(line.strip.highest for line in tied)
            strip = Strip(0.0, lowest, highest, sections)
            settings = tied[0].settings
            return Line(profile.on(way), vehicle.lead, vehicle.lead + length, strip, settings, is_cleared=True)
    return None
