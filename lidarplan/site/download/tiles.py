"""A source's tiles, read onto one grid so that no peak is lowered."""

import math
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
import rasterio
from rasterio import Affine
from rasterio._err import CPLE_BaseError
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from lidarplan.arrays import Floats, Ints
from lidarplan.errors import InputError
from lidarplan.progress import Progress
from lidarplan.site.download.remote import Remote
from lidarplan.site.download.sources import Square
from lidarplan.site.raster.heights import Heights

_ALIGNED = 0.01
"""Of a cell. Edges this close are the same edge: 3DEP's corners are stored with rounding."""
_BAD_TILE = "Try again later, or name another --mirror."


@dataclass(frozen=True)
class RemoteTile:
    remote: Remote
    dataset: DatasetReader
    transform: Affine
    """The file's own, moved by a whole turn where the area runs on past 180°."""

    @classmethod
    def open(cls, address: str, square: Square, stack: ExitStack, progress: Progress) -> "RemoteTile":
        """It stays open as long as the stack."""
        remote = Remote(address, stack.enter_context(tempfile.TemporaryFile()), progress)  # noqa: SIM115
        with _decoding(remote), warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = stack.enter_context(rasterio.open("tile.tif", driver="GTiff", opener=remote.open))
            own = dataset.transform
        lon, lat = own.c + own.a * dataset.width / 2, own.f + own.e * dataset.height / 2
        upright = own.a > 0 > own.e and own.b == own.d == 0
        if not (upright and abs(lon - square.true_west - 0.5) <= 0.5 and abs(lat - square.south - 0.5) <= 0.5):
            raise InputError(f"{address}: it does not hold the square degree that its name says.", _BAD_TILE)
        return cls(remote, dataset, Affine(own.a, 0, own.c + square.west - square.true_west, 0, own.e, own.f))

    def raise_onto(self, heights: Heights, grid: Affine) -> None:
        """Lifts each cell of `heights`, whose corner and cells are `grid`, to the highest of ours that it overlaps.

        The grid's cells are no larger than ours, so each overlaps at most two of ours each way.
        """
        own = self.transform
        north_edges = (grid.f + grid.e * np.arange(heights.shape[0] + 1) - own.f) / own.e
        west_edges = (grid.c + grid.a * np.arange(heights.shape[1] + 1) - own.c) / own.a
        to_rows, rows = _overlaps(north_edges, self.dataset.height)
        to_columns, columns = _overlaps(west_edges, self.dataset.width)
        if not rows.size or not columns.size:
            return
        top, left = int(rows.min()), int(columns.min())
        window = Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
        with _decoding(self.remote):
            values = self.dataset.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
        values = np.fmax(values[rows[0] - top], values[rows[1] - top])
        values = np.fmax(values[:, columns[0] - left], values[:, columns[1] - left])
        cells = np.ix_(to_rows, to_columns)
        heights[cells] = np.fmax(heights[cells], values)


def _overlaps(edges: Floats, count: int) -> tuple[Ints, Ints]:
    """`edges`, shape (n + 1,), bound n cells, and are measured in the `count` cells of a tile.

    Returns which m of the n lie on the tile, and the first and the last cell of the tile under each, shape (2, m).
    """
    first, last = np.floor(edges[:-1] + _ALIGNED).astype(int), np.floor(edges[1:] - _ALIGNED).astype(int)
    on_tile = np.flatnonzero((last >= 0) & (first < count))
    return on_tile, np.clip([first[on_tile], last[on_tile]], 0, count - 1)


def common_grid(transforms: list[Affine], box: tuple[float, float, float, float]) -> tuple[Affine, int, int]:
    """The finest tile's own cells, as far as they touch the box: their transform, and the width and height."""
    west, south, east, north = box
    across, down = min(transforms, key=lambda each: each.a), min(transforms, key=lambda each: -each.e)
    left, right = math.floor((west - across.c) / across.a), math.ceil((east - across.c) / across.a)
    top, bottom = math.floor((north - down.f) / down.e), math.ceil((south - down.f) / down.e)
    return Affine(across.a, 0, across.c + left * across.a, 0, down.e, down.f + top * down.e), right - left, bottom - top


@contextmanager
def _decoding(remote: Remote) -> Iterator[None]:
    try:
        with remote.telling_failures():
            yield
    except (RasterioError, CPLE_BaseError) as error:
        raise InputError(f"{remote.address}: it is not a whole GeoTIFF.", _BAD_TILE) from error
