"""The path's height above the ground right beneath it."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.site.terrain import Terrain
from lidarplan.verify.path.clearance import Pass
from lidarplan.verify.track import Track

_SAMPLES_PER_CELL = 4


def highest_passes(tracks: Sequence[Track], terrain: Terrain, allowed_doubt: float = inf) -> list[Pass]:
    """Each track's greatest height above the smooth surface, highest first. Bare ground may be at its lowest.

    The grids only sample the DEM's surface. Where it may lie lower by more than `allowed_doubt`, the rest counts.
    """
    passes = []
    for track in tracks:
        if terrain.grids:
            points, altitudes = _samples(track, terrain)
            points, altitudes = np.append(points, track.points), np.append(altitudes, track.altitudes)
            heights = altitudes - terrain.surface(points) + np.maximum(terrain.surface_doubt(points) - allowed_doubt, 0)
        else:
            points, heights = track.points, track.altitudes - terrain.lowest
        if not np.isnan(heights).all():
            passes.append(Pass(float(np.nanmax(heights)), complex(points[np.nanargmax(heights)]), track))
    return sorted(passes, key=lambda one: -one.height)


def unchecked_length(tracks: Sequence[Track], terrain: Terrain) -> float:
    """The length of the path over ground of unknown height."""
    total = 0.0
    for track in tracks if terrain.grids else ():
        points, _ = _samples(track, terrain)
        total += float(track.distances[-1] * np.isnan(terrain.ground(points.real, points.imag)[1]).mean())
    return total


def _samples(track: Track, terrain: Terrain) -> tuple[Points, Floats]:
    """Evenly spaced points of the track, and its altitudes there."""
    distances = track.distances
    count = max(ceil(_SAMPLES_PER_CELL * distances[-1] / terrain.finest_cell), 1)
    along = (np.arange(count) + 0.5) * distances[-1] / count
    return np.asarray(np.interp(along, distances, track.points), complex), np.interp(along, distances, track.altitudes)
