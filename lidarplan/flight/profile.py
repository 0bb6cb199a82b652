"""The altitudes along a way: the quickest and smoothest profile through a band, with few kinks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.airspace import SLACK, Band
from lidarplan.flight.path import Course, distances_along

LEVELS = np.array([0.0, 0.08, 0.25, 0.42, 0.58, 0.75, 0.92, 1.0])
"""The altitudes that a kink may have, as shares of the band."""
KINK = 1.0
"""Seconds that a kink is taken to cost, so that none is made for less."""
RIM = 0.3
"""Seconds more for a kink on the very floor or top, which leaves no room for an autopilot's errors."""
PER_METRE = 0.01
"""Seconds for each metre up or down. Of equally quick profiles the flattest wins."""
KINK_EVERY = 6
"""Stations between the places at which a kink is tried where the band is roomy. Trying all is five times slower."""
LOOK_AHEAD = 300
"""Stations that one straight may span in the search, which bounds its time. Longer ones are joined afterwards."""
HEADROOM = 60.0
"""Metres above the highest floor at which a band without a top is cut off."""


@dataclass(frozen=True)
class Climbing:
    """What a vehicle makes of a sloping straight. Slopes are metres of altitude for each unit of the stations."""

    steepest_climb: float
    steepest_descent: float
    delay: Callable[[Floats, Floats], Floats] = lambda run, rise: np.zeros(1)
    """The seconds that a straight takes beyond those of level flight."""

    def both_ways(self) -> "Climbing":
        """For a line whose direction is not yet known."""
        steepest = min(self.steepest_climb, self.steepest_descent)
        return Climbing(steepest, steepest, lambda run, rise: (self.delay(run, rise) + self.delay(run, -rise)) / 2)


@dataclass(frozen=True, eq=False)
class Profile:
    stations: Floats
    altitudes: Floats

    def on(self, points: Points) -> Course:
        """Along the way through these points, for stations in metres from its start."""
        distances = distances_along(points)
        # A bend within a centimetre of a kink is that kink.
        after = np.searchsorted(self.stations, distances).clip(1, len(self.stations) - 1)
        apart = np.minimum(distances - self.stations[after - 1], self.stations[after] - distances) > 0.01
        stations = np.concatenate([self.stations, distances[apart]])
        altitudes = np.concatenate([self.altitudes, np.interp(distances[apart], self.stations, self.altitudes)])
        order = np.argsort(stations, kind="stable")
        return Course(np.asarray(np.interp(stations[order], distances, points), complex), altitudes[order])


def within_reach(band: Band, climbing: Climbing) -> Band:
    """The part of a band from which the rest can be flown: the floor rises early before a hill, and sinks late after.

    Where its floor is above its top, no profile passes.
    """
    if math.isinf(climbing.steepest_climb):
        return band
    up, down = climbing.steepest_climb * band.stations, climbing.steepest_descent * band.stations
    floor = np.maximum(
        np.maximum.accumulate(band.floor + down) - down, np.maximum.accumulate((band.floor - up)[::-1])[::-1] + up
    )
    top = np.minimum(
        np.minimum.accumulate(band.top - up) + up, np.minimum.accumulate((band.top + down)[::-1])[::-1] - down
    )
    return Band(band.stations, floor, top)


def pinned(band: Band, start: float | None, end: float | None) -> Band:
    """With a station more at an end, which allows only the given altitude."""
    stations, floor, top = band.stations, band.floor, band.top
    if start is not None:
        stations, floor, top = np.r_[stations[0], stations], np.r_[start, floor], np.r_[start, top]
    if end is not None:
        stations, floor, top = np.r_[stations, stations[-1]], np.r_[floor, end], np.r_[top, end]
    return Band(stations, floor, top)


def profile_through(band: Band, climbing: Climbing) -> Profile | None:
    """None where there is no way through."""
    known = band.floor[np.isfinite(band.floor)]
    if not known.size or band.floor.max() == math.inf:
        return None
    top = np.where(np.isinf(band.top), known.max() + HEADROOM, band.top)
    band = within_reach(Band(band.stations, np.maximum(band.floor, np.minimum(known.min(), top)), top), climbing)
    if (band.floor > band.top + SLACK).any():
        return None
    if band.floor.max() <= band.top.min():
        return Profile(band.stations[[0, -1]], np.full(2, (band.floor.max() + band.top.min()) / 2))
    levels = band.floor[:, None] + np.maximum(band.top - band.floor, 0)[:, None] * LEVELS
    kinks, chosen = _cheapest_kinks(band, levels, climbing)
    return _with_straight_ends(band, _without_needless_kinks(band, kinks, levels[kinks, chosen]))


def _kink_stations(band: Band) -> Ints:
    """Enough of the stations for a profile near the band's middle to pass."""
    middle, depth = band.floor + LEVELS[3] * (band.top - band.floor), band.top - band.floor
    is_kink = np.arange(len(middle)) % (KINK_EVERY if len(middle) > 4 * KINK_EVERY else 1) == 0
    is_kink[[1, -2, -1]] = True
    while True:
        kinks = np.flatnonzero(is_kink)
        strays = np.abs(np.interp(band.stations, band.stations[kinks], middle[kinks]) - middle) > depth / 4
        stretches = np.flatnonzero(np.add.reduceat(strays & ~is_kink, kinks))
        if not stretches.size:
            return kinks
        is_kink[(kinks[stretches] + kinks[stretches + 1]) // 2] = True


def _cheapest_kinks(band: Band, levels: Floats, climbing: Climbing) -> tuple[Ints, Ints]:
    """The shortest path over `levels`, shaped (stations, levels): the station and the level of each of its vertices."""
    stations = _kink_stations(band)
    levels = levels[stations]
    kink_cost = KINK + RIM * ((LEVELS == 0) | (LEVELS == 1))
    cost = np.full(levels.shape, np.inf)
    cost[0] = kink_cost
    came_from = np.zeros((*levels.shape, 2), np.intp)
    for kink, station in enumerate(stations[:-1].tolist()):
        passed = slice(station + 1, station + 1 + LOOK_AHEAD)
        run = np.maximum(band.stations[passed] - band.stations[station], 1e-9)
        here = levels[kink][:, None]
        # The slopes that pass all stations so far, shaped (level here, station ahead).
        least = np.maximum.accumulate((band.floor[passed] - here - SLACK) / run, axis=1)
        most = np.minimum.accumulate((band.top[passed] - here + SLACK) / run, axis=1)
        last_seen = station + np.count_nonzero((least <= most).any(axis=0))
        ahead = slice(kink + 1, stations.searchsorted(last_seen, side="right"))
        seen = stations[ahead] - station - 1
        run = run[seen, None]
        least = np.maximum(least[:, seen, None], -climbing.steepest_descent - 2 * SLACK / run)
        most = np.minimum(most[:, seen, None], climbing.steepest_climb + 2 * SLACK / run)

        # From here on, shaped (level here, kink ahead, level ahead).
        rise = levels[ahead] - here[:, :, None]
        slope = rise / run
        through = cost[kink][:, None, None] + climbing.delay(run, rise) + PER_METRE * np.abs(rise)
        through[(slope < least) | (slope > most)] = np.inf
        best = through.min(axis=0) + kink_cost
        better = best < cost[ahead]
        cost[ahead][better] = best[better]
        came_from[ahead][better, 0] = kink
        came_from[ahead][better, 1] = through.argmin(axis=0)[better]

    backwards = [(len(stations) - 1, int(np.argmin(cost[-1])))]
    while backwards[-1][0]:
        backwards.append(tuple(came_from[backwards[-1]].tolist()))
    kinks, chosen = np.array(backwards[::-1]).T
    return stations[kinks], chosen


def _without_needless_kinks(band: Band, kinks: Ints, altitudes: Floats) -> Profile:
    """A straight in place of two is never steeper or slower than they are."""
    kept = [0]
    for index in range(1, len(kinks) - 1):
        ends = [kept[-1], index + 1]
        first, last = kinks[ends]
        piece = Band(*(values[first : last + 1] for values in (band.stations, band.floor, band.top)))
        share = (piece.stations - piece.stations[0]) / max(piece.stations[-1] - piece.stations[0], 1e-9)
        if not piece.holds(altitudes[ends[0]] + share * (altitudes[ends[1]] - altitudes[ends[0]])):
            kept.append(index)
    kept.append(len(kinks) - 1)
    return Profile(band.stations[kinks[kept]], altitudes[kept])


def _with_straight_ends(band: Band, profile: Profile) -> Profile:
    """An end may lie between the levels that were tried, and then needs no kink before it."""
    for step in 1, -1:
        stations, altitudes = profile.stations[::step], profile.altitudes[::step]
        if len(stations) > 2 and (run := stations[2] - stations[1]) and abs(run) > 2 * abs(stations[1] - stations[0]):
            end = altitudes[1] + (stations[0] - stations[1]) * (altitudes[2] - altitudes[1]) / run
            shorter = Profile(np.delete(stations, 1)[::step], np.r_[end, altitudes[2:]][::step])
            if band.holds(np.interp(band.stations, shorter.stations, shorter.altitudes)):
                profile = shorter
    return profile
