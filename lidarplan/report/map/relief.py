"""Shaded relief, tinted by height."""

from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_rgb
from numpy.typing import NDArray

from lidarplan.arrays import Floats
from lidarplan.report.map.view import View
from lidarplan.report.palette import BLANK, HEIGHTS
from lidarplan.site.terrain import Terrain

PIXELS = 1200
_BEAT = 5
"""Cells of the terrain over which its steps and those of the DEM repeat, at the usual ratio of their sizes."""
TINTS = LinearSegmentedColormap.from_list("heights", HEIGHTS)


@dataclass(frozen=True, eq=False)
class Relief:
    view: View
    pixels: NDArray[np.uint8]
    """RGB, row 0 in the north."""
    has_blanks: bool
    """Whether the terrain's grids leave some of the view out."""


def shaded(terrain: Terrain, view: View) -> Relief:
    """The tints span the area's own range of heights, so every view of a site has the same."""
    step = view.width / PIXELS
    heights = _heights(terrain, view, round(view.height / step))
    known = ~np.isnan(heights)
    tint = TINTS((np.nan_to_num(heights) - terrain.lowest) / max(terrain.highest - terrain.lowest, 1))[..., :3]
    radius = int(_BEAT * terrain.grids[0].cell / step / 2)
    to_south, to_east = (_blurred(np.nan_to_num(np.gradient(heights, step, axis=axis)), radius) for axis in (0, 1))
    # The light is in the north-west, 45° up. Level ground gets 1.
    light = (1 + (to_south + to_east) * 0.5**0.5) / np.sqrt(1 + to_south**2 + to_east**2)
    # Slopes that face the light gain little, or the pale tints would burn out to white.
    shade = np.interp(light, [0, 1, 2**0.5], [0.42, 0.94, 1.03])
    colours = np.where(known[..., None], tint * shade[..., None], to_rgb(BLANK))
    return Relief(view, (255 * colours.clip(0, 1)).round().astype(np.uint8), not known.all())


def _blurred(values: Floats, radius: int) -> Floats:
    """The mean over a square. The light would otherwise show where the terrain's cells beat against the DEM's."""
    side = 2 * radius + 1
    for _ in "xy":
        sums = np.pad(values, ((radius + 1, radius), (0, 0)), "edge").cumsum(axis=0)
        values = (sums[side:] - sums[:-side]).T / side
    return values


def _heights(terrain: Terrain, view: View, rows: int) -> Floats:
    x = view.west + (np.arange(PIXELS) + 0.5) * view.width / PIXELS
    y = view.north - (np.arange(rows) + 0.5) * view.height / rows
    return terrain.surface(x + 1j * y[:, None])
