"""The passes along one piece of a corridor: as few side by side as each stretch of it needs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.airspace import SLACK, Band
from lidarplan.flight.line import Line
from lidarplan.flight.path import distances_along
from lidarplan.flight.profile import within_reach
from lidarplan.layout.corridor.curves import curvature_of_chords
from lidarplan.layout.following.line import Layer, NoAltitudeError

MORE_PASSES = 7
"""Than on level ground, that a slope may need."""
WAY_BACK = 0.5
"""An even number of passes ends where it began. The router can often use that, so it counts as half a pass more."""


class Stretch(NamedTuple):
    """Stations between which the same passes lie side by side."""

    first: int
    last: int
    passes: int


@dataclass(frozen=True)
class Costs:
    pace: float
    turn: float
    """Seconds for each line."""
    radius: float
    """Of the tightest curve."""
    run_on: float
    """Metres that a line runs on beyond its ground."""
    level_within: float | None
    """For level lines, the depth of band that rounding their altitude needs."""


class Passes:
    def __init__(self, layer: Layer, costs: Costs, fewest: int, area: shapely.Geometry) -> None:
        """Raises NoAltitudeError where no number of passes will do."""
        self._layer, self._costs, self._area = layer, costs, area
        self._distances = distances_along(layer.ribbon.spine)
        self._clock = np.cumsum(np.gradient(self._distances) * layer.ribbon.slowness) * costs.pace
        self._sharpness = curvature_of_chords(layer.ribbon.spine)
        self.stretches: list[Stretch] = []
        self.seconds = 0.0
        holds_area = np.concatenate([[False], layer.ribbon.is_area.any(axis=0), [False]])
        for first, end in np.flatnonzero(np.diff(holds_area)).reshape(-1, 2).tolist():
            if end - first > 1:
                self._divide(first, end - 1, fewest)

    def lines(self) -> tuple[list[list[Line]], float]:
        """Of each stretch, from right to left; and the m² that they leave short of the density outside curves."""
        ribbon, run_on = self._layer.ribbon, self._costs.run_on
        stretches, thin = [], 0.0
        for first, last, passes in self.stretches:
            own = ribbon.part(first, last, beyond=2 * (self._layer.lead + run_on))
            layer, lines = replace(self._layer, ribbon=own), []
            for rows, offset in self._strips(passes):
                if (stations := np.flatnonzero(own.is_area[rows].any(axis=0))).size < 2:
                    continue
                distances = distances_along(own.way(offset))
                begin, end = float(distances[stations[0]] - run_on), float(distances[stations[-1]] + run_on)
                lines.append(line := layer.line(rows, offset, begin, end))
                altitudes = np.interp(distances - begin + line.laser_on, line.course.distances, line.course.altitudes)
                nodes, areas = own.thin_nodes(rows, offset, altitudes, layer.sight.dense_depth)
                thin += float(areas[shapely.contains_xy(self._area, nodes.real, nodes.imag)].sum())
            stretches.append(lines)
        return stretches, thin

    def _strips(self, passes: int) -> Iterator[tuple[slice, float]]:
        offsets = self._layer.ribbon.offsets
        edges = np.linspace(0, len(offsets) - 1, passes + 1).round().astype(int).tolist()
        for first, last in pairwise(edges):
            yield slice(first, last + 1), float(offsets[first] + offsets[last]) / 2

    def _divide(self, first: int, last: int, fewest: int) -> None:
        """Into the stretches that take the least time: a shortest path over the places where one may end."""
        costs, distances = self._costs, self._distances
        shortest = max(costs.turn / costs.pace, self._layer.sight.reach)
        places = np.linspace(
            distances[first], distances[last], int((distances[last] - distances[first]) / shortest) + 2
        )
        ends = np.unique(distances.searchsorted(places - 1e-6).clip(first, last))
        bands = self._bands(ends, fewest)

        total, came_from = np.zeros(len(ends)), [Stretch(0, 0, 0)] * len(ends)
        for end in range(1, len(ends)):
            total[end] = np.inf
            for passes, (floor, top) in bands.items():
                # For the stretches that end here, the shortest first.
                floors = np.maximum.accumulate(floor[:, end - 1 :: -1], axis=1)
                is_open = (np.minimum.accumulate(top[:, end - 1 :: -1], axis=1) + SLACK >= floors).min(axis=0)
                one_pass = self._clock[ends[end]] - self._clock[ends[end - 1 :: -1]]
                flown = passes + WAY_BACK * (passes % 2 == 0)
                through = total[end - 1 :: -1] + flown * one_pass + passes * costs.turn
                best = int(np.argmin(np.where(is_open, through, np.inf)))
                if is_open[best] and through[best] < total[end]:
                    total[end], came_from[end] = through[best], Stretch(end - 1 - best, end, passes)
        stretches, end = [], len(ends) - 1
        while end:
            stretches.append(Stretch(int(ends[came_from[end].first]), int(ends[end]), came_from[end].passes))
            end = came_from[end].first
        self.stretches += stretches[::-1]
        self.seconds += float(total[-1])

    def _bands(self, ends: Ints, fewest: int) -> dict[int, tuple[Floats, Floats]]:
        """For each number of passes, the highest floor and the lowest top of each pass between each two ends."""
        ribbon = self._layer.ribbon
        bands, is_open = {}, np.zeros(len(ends) - 1, bool)
        for passes in range(fewest, min(fewest + MORE_PASSES, len(ribbon.offsets) - 1) + 1):
            floor, top = np.array([self._band(*strip) for strip in self._strips(passes)]).transpose(1, 0, 2)
            highest = np.maximum(np.maximum.reduceat(floor, ends, axis=1)[:, :-1], floor[:, ends[1:]])
            lowest = np.minimum(np.minimum.reduceat(top, ends, axis=1)[:, :-1], top[:, ends[1:]])
            bands[passes] = highest, lowest
            is_open |= (highest <= lowest + SLACK).all(axis=0)
            if is_open.all():
                return bands
        shut = int(np.argmin(is_open))
        station = ends[shut] + np.argmax((floor > top)[:, ends[shut] : ends[shut + 1] + 1].sum(axis=0))
        raise NoAltitudeError(complex(ribbon.spine[station]), self._layer.sight.height)

    def _band(self, rows: slice, offset: float) -> tuple[Floats, Floats]:
        """A floor and a top, such that a stretch can be flown if its highest floor is under its lowest top."""
        layer, costs = self._layer, self._costs
        covering = layer.ribbon.band(rows, offset, layer.sight)
        clear = layer.airspace.band(layer.ribbon.way(offset), covering.stations)
        is_flown = layer.ribbon.is_area.any(axis=0)
        floor = np.where(is_flown, np.maximum(covering.floor, clear.floor), -np.inf)
        top = np.where(is_flown, np.minimum(covering.top, clear.top), np.inf)
        # On the inside of a curve a pass bends more tightly than the spine.
        floor[np.abs(self._sharpness) * costs.radius > 1 - self._sharpness * offset] = np.inf
        if costs.level_within is None:
            top = within_reach(Band(covering.stations, floor, top), layer.climbing).top
            return np.where(floor > top + SLACK, np.inf, 0.0), np.zeros(len(top))
        # A level line takes its leads and its end at the same altitude.
        lead = layer.lead + costs.run_on
        for shift in np.linspace(-lead, lead, int(2 * lead / covering.stations[1]) + 2):
            near = covering.stations.searchsorted(covering.stations + shift).clip(0, len(floor) - 1)
            floor, top = np.maximum(floor, clear.floor[near]), np.minimum(top, clear.top[near])
        return floor + costs.level_within, top
