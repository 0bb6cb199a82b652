"""Cuts lines and polygons at 180°, so that no map draws them around the world."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from lidarplan.plan import LonLat, Polygons

Vertex = tuple[float, float, float]
"""Longitude, latitude and altitude."""


def wrap(lon: float) -> float:
    """The same longitude from -180° up to, but not including, 180°."""
    return lon if -180 <= lon < 180 else (lon + 180) % 360 - 180


def cut_path(points: Sequence[LonLat], altitudes: Sequence[float]) -> list[list[Vertex]]:
    """The pieces of a path on either side. Each crossing ends one piece and starts the next."""
    vertices = [(wrap(lon), lat, z) for (lon, lat), z in zip(points, altitudes, strict=True)]
    pieces = [[vertices[0]]]
    for (lon, lat, z), after in pairwise(vertices):
        if abs(after[0] - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            share = (edge - lon) / (after[0] + 2 * edge - lon)
            crossing = (lat + share * (after[1] - lat), z + share * (after[2] - z))
            if share > 0:
                pieces[-1].append((edge, *crossing))
            pieces.append([(-edge, *crossing)] if share < 1 else [])
        pieces[-1].append(after)
    return [piece for piece in pieces if len(piece) > 1]


def cut_polygons(polygons: Polygons) -> shapely.MultiPolygon:
    """Polygons within ±180°, outer rings anticlockwise and holes clockwise."""
    parts = []
    for outer, *holes in polygons:
        if all(np.ptp(np.array(ring)[:, 0]) < 180 and np.abs(ring).max() <= 180 for ring in (outer, *holes)):
            parts.append(shapely.Polygon(outer, holes))
        else:
            shape = _filled(outer).difference(shapely.union_all([_filled(hole) for hole in holes]))
            parts += [part for part in shapely.get_parts(shape) if isinstance(part, shapely.Polygon)]
    return shapely.orient_polygons(shapely.MultiPolygon(parts))


def _filled(ring: list[LonLat]) -> BaseGeometry:
    lons, lats = np.array(ring).T
    lons = np.unwrap(lons, period=360)
    corners = list(zip(lons, lats, strict=True))
    if abs(lons[-1] - lons[0]) > 180:  # The ring goes round a pole.
        pole = np.copysign(90, lats[0])
        corners += [(lons[-1], pole), (lons[0], pole)]
    shape = shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)
    world = shapely.box(-180, -90, 180, 90)
    pieces = shapely.get_parts([translate(shape, shift).intersection(world) for shift in (-360, 0, 360)])
    return shapely.union_all([piece for piece in pieces if piece.area > 0])
