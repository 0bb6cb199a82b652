"""Keep-out zones, and the ways round them."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Flags, Floats, Points
from lidarplan.site.site import Zone

BERTH = 2.0
"""Metres kept from a zone's edge, for rounding and for arcs that bulge past their chords."""


class KeepOut:
    def __init__(self, zones: Sequence[Zone]) -> None:
        self.zones = zones
        self._shape = shapely.union_all([zone.shape for zone in zones]).buffer(BERTH, quad_segs=2)
        shapely.prepare(self._shape)
        self._graphs: dict[float, tuple[Points, Floats]] = {}
        self._widened: dict[float, shapely.Geometry] = {}
        self._berths: dict[float, BaseGeometry] = {}

    def entered_by(self, points: Points) -> bool:
        if not self.zones:
            return False
        return bool(self._shape.intersects(_path(points)))

    def names_near(self, points: Points, distance: float = 0.0) -> list[str]:
        """Nearest first."""
        near = sorted((zone.shape.distance(_path(points)), zone.name) for zone in self.zones)
        return [name for gap, name in near if gap <= distance + BERTH]

    def widened_by(self, distance: float) -> BaseGeometry:
        """All that a path may not enter, and this much more."""
        if distance not in self._berths:
            self._berths[distance] = self._shape.buffer(distance, quad_segs=4)
            shapely.prepare(self._berths[distance])
        return self._berths[distance]

    def within(self, points: Points, distance: float) -> Flags:
        """Whether each point may be this near to a zone. It errs towards yes, and is quick for many points."""
        reach = 2 ** (math.ceil(2 * math.log2(distance)) / 2)
        if reach not in self._widened:
            self._widened[reach] = self._shape.simplify(reach / 10).buffer(1.25 * reach, quad_segs=2)
            shapely.prepare(self._widened[reach])
        return np.asarray(shapely.intersects_xy(self._widened[reach], points.real, points.imag))

    def crossed(self, starts: Points, ends: Points) -> Flags:
        """Whether each straight enters a zone."""
        return _crosses(self._shape, starts, ends)

    def way_round(self, start: complex, end: complex, berth: float) -> Points:
        """The corners of the shortest way that gives the zones this berth; empty if there is none, or no need."""
        corners, hops = self._graph(berth)
        first = np.where(self.crossed(np.array(start), corners), np.inf, np.abs(corners - start))
        last = np.where(self.crossed(corners, np.array(end)), np.inf, np.abs(corners - end))
        distance, previous = first, np.full(len(corners), -1)
        while True:
            through = distance[:, None] + hops
            shorter = through.min(axis=0) < distance - 1e-6
            if not shorter.any():
                break
            previous[shorter] = through.argmin(axis=0)[shorter]
            distance = np.where(shorter, through.min(axis=0), distance)
        way = [int(np.argmin(distance + last))] if np.isfinite(distance + last).any() else []
        while way and previous[way[-1]] >= 0:
            way.append(previous[way[-1]])
        return corners[way[::-1]]

    def _graph(self, berth: float) -> tuple[Points, Floats]:
        """The corners of the widened zones, and the length of each hop between two that see each other."""
        berth = float(f"{berth:.2g}")
        if berth not in self._graphs:
            rough = self._shape.simplify(berth / 4)
            widened = rough.buffer(berth, join_style="mitre", mitre_limit=2).simplify(berth / 4)
            corners = np.unique(shapely.get_coordinates(widened) @ np.array([1, 1j]))
            inner = self._shape.buffer(berth / 4, quad_segs=2)
            shapely.prepare(inner)
            hidden = _crosses(inner, corners[:, None], corners)
            self._graphs[berth] = corners, np.where(hidden, np.inf, np.abs(corners[:, None] - corners))
        return self._graphs[berth]


def _path(points: Points) -> shapely.Geometry:
    xy = np.column_stack([points.real, points.imag])
    return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])


def _crosses(shape: shapely.Geometry, starts: Points, ends: Points) -> Flags:
    pairs = np.stack(np.broadcast_arrays(starts, ends), axis=-1)
    if shapely.is_empty(shape):
        return np.zeros(pairs.shape[:-1], bool)
    return np.asarray(shapely.intersects(shape, shapely.linestrings(np.stack([pairs.real, pairs.imag], axis=-1))))
