"""Tiles that cover the same ground and disagree about its height."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.raster.resample import Patch
from lidarplan.site.raster.tile import Tile
from lidarplan.site.reach import Box

_SAMPLES, _FEWEST = 150, 5
"""Points along each side of a box, and in an overlap that is judged."""
_OFFSET, _LOCAL_ERROR = 10.0, 30.0
"""Metres by which two DEMs may differ throughout, and in a tenth of their overlap. SRTM's stated error is 16 m at 90 %;
a wrong unit or an ellipsoid adds more nearly everywhere."""
_MOST_TOLD = 5


class Overlaps:
    """Compares each tile, at a lattice of points in each box, with the first tile that had a height there."""

    def __init__(self, boxes: Sequence[Box]) -> None:
        axes = [(np.linspace(w, e, _SAMPLES), np.linspace(s, n, _SAMPLES)) for w, s, e, n in boxes]
        self._points = np.vstack([np.reshape(np.meshgrid(*pair), (2, -1)).T for pair in axes])
        self._heights, self._owners = np.full(len(self._points), np.nan), np.full(len(self._points), -1)
        self._tiles: dict[Tile, int] = {}
        self._differences: dict[tuple[int, int], list[Floats]] = defaultdict(list)

    def add(self, patch: Patch) -> None:
        number = self._tiles.setdefault(patch.tile, len(self._tiles))
        within = (self._points >= patch.outline.min(axis=0)) & (self._points <= patch.outline.max(axis=0))
        near = np.flatnonzero(within.all(axis=1))
        pixels = patch.to_pixels(self._points[near])
        on_patch = ((pixels >= 0) & (pixels < patch.low.shape[::-1])).all(axis=1)
        columns, rows = pixels[on_patch].astype(np.intp).T
        heights = patch.low[rows, columns]
        near, heights = near[on_patch][~np.isnan(heights)], heights[~np.isnan(heights)]
        owners = self._owners[near]
        for owner in np.unique(owners[owners >= 0]).tolist():
            self._differences[owner, number].append((heights - self._heights[near])[owners == owner])
        self._heights[near[owners < 0]], self._owners[near[owners < 0]] = heights[owners < 0], number

    def tell(self, inputs: Inputs) -> None:
        tiles, found = list(self._tiles), []
        for (first, second), parts in self._differences.items():
            differences, pair = np.concatenate(parts), (tiles[first], tiles[second])
            # The two cells under a point have their centres up to a cell apart, on a slope of perhaps 1 in 2.
            slack = max(tile.cell_sides().max() for tile in pair) / 2
            offset, local = abs(np.median(differences)), np.quantile(np.abs(differences), 0.9)
            if len(differences) >= _FEWEST and (offset > _OFFSET + slack / 4 or local > _LOCAL_ERROR + slack):
                found.append((local, pair[0].raster.name, pair[1].raster.name))
        for metres, one, other in sorted(found, reverse=True)[:_MOST_TOLD]:
            inputs.doubt(
                f"terrain.dem: {one} and {other} overlap and differ by some {metres:,.0f} m. The higher counts for "
                "clearance and the lower for density. Check that both hold heights, in the same unit and datum."
            )
