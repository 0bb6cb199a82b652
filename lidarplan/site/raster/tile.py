"""One file of a DEM: where its cells lie in the local frame, and its heights a piece at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS
from rasterio.windows import Window

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import choose_crs, from_lonlat, near_longitude, to_lonlat
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.frame import Frame
from lidarplan.site.raster.files.raster import Raster
from lidarplan.site.raster.heights import Vertical, find_vertical
from lidarplan.site.reach import Box
from lidarplan.spec.sections.ground import TerrainSource

_WINDOW_SIDE = 2048
"""Cells. The DEM is read in pieces of this side, or strips of as many cells, so its size does not set the memory."""


@dataclass(frozen=True, eq=False)
class Tile:
    """A pixel is a column and a row, counted from the corner of the first cell."""

    raster: Raster
    crs: CRS
    vertical: Vertical
    matrix: Floats
    """From a pixel to the file's coordinates, as 2 x 3."""
    frame: Frame
    meridian: float
    """The frame's central longitude as a geographic file would write it: it may count from 0 to 360."""

    def to_pixels(self, xy: Floats) -> Floats:
        return self._pixels(self.frame.to_lonlat(xy), self.meridian)

    def to_local(self, pixels: Floats) -> Floats:
        return self.frame.to_local(self.to_lonlat(pixels))

    def to_lonlat(self, pixels: Floats) -> Floats:
        return to_lonlat(self.crs, _apply(self.matrix[:, :2], pixels) + self.matrix[:, 2])

    def holds(self, lon: float, lat: float) -> bool:
        pixel = self._pixels(
            np.array([[lon, lat]]), self.matrix[0] @ (self.raster.size[0] / 2, self.raster.size[1] / 2, 1)
        )
        return bool(((pixel >= 0) & (pixel <= self.raster.size)).all())

    def holds_transposed(self) -> bool:
        """Whether it would hold the frame's centre with its own two coordinates swapped."""
        xy = from_lonlat(self.crs, np.array([[self.frame.lon, self.frame.lat]]))
        return self.holds(*to_lonlat(self.crs, xy[:, ::-1])[0])

    def cell_sides(self) -> Floats:
        """The length on the ground of a cell's two sides, where the tile is nearest to the frame's centre."""
        pixel = np.clip(np.nan_to_num(self.to_pixels(np.zeros((1, 2)))), 0, np.subtract(self.raster.size, 1))
        corners = self.to_local(pixel + np.array([[0, 0], [1, 0], [0, 1]]))
        sides: Floats = np.hypot(*(corners[1:] - corners[0]).T)
        return sides

    def windows(self, box: Box) -> list[Window]:
        """The pieces that hold every cell that touches a box of the local frame."""
        pixels = self.to_pixels(perimeter(box))
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if not len(pixels):
            return []
        left, top = np.clip(np.floor(pixels.min(axis=0)) - 1, 0, self.raster.size).astype(int).tolist()
        right, bottom = np.clip(np.ceil(pixels.max(axis=0)) + 1, 0, self.raster.size).astype(int).tolist()
        width = max(right - left, 1) if self.raster.is_striped else _WINDOW_SIDE
        height = max(_WINDOW_SIDE**2 // width, 1)
        return [
            Window(column, row, min(width, right - column), min(height, bottom - row))
            for row in range(top, bottom, height)
            for column in range(left, right, width)
        ]

    def copies(self) -> Iterator["Tile"]:
        """A geographic tile is tried a turn to either side too: both ends of a global one may lie under a site."""
        for turn in (-360, 0, 360) if self.crs.is_geographic else (0,):
            yield replace(self, meridian=self.meridian + turn)

    def _pixels(self, lonlat: Floats, meridian: float) -> Floats:
        xy = from_lonlat(self.crs, lonlat)
        with np.errstate(invalid="ignore"):
            if self.crs.is_geographic:
                xy[:, 0] = near_longitude(xy[:, 0], meridian)
            return _apply(np.linalg.inv(self.matrix[:, :2]).astype(float), xy - self.matrix[:, 2])


def place_tile(raster: Raster, source: TerrainSource, frame: Frame, inputs: Inputs) -> Tile:
    transform = raster.transform
    matrix = np.reshape(transform[:6], (2, 3))
    crs = choose_crs(raster.crs, source.crs, "terrain.crs", inputs)
    vertical = find_vertical(raster, crs or CRS(4326), source.unit, inputs)
    if transform.is_identity or not np.isfinite(matrix).all() or transform.is_degenerate:
        raise InputError("it does not say where its cells lie.", "Export it as a GeoTIFF, or bring its world file.")
    if crs is None:
        like_degrees = np.abs([matrix[:, 2], matrix @ (*raster.size, 1)]).max() <= 361
        remedy = "EPSG:4326 if these are degrees on WGS 84" if like_degrees else "its code, such as EPSG:32611"
        corner = f"{matrix[0, 2]:.10g}, {matrix[1, 2]:.10g}"
        cause = f"it does not state its coordinate system, and its corner is at {corner}."
        raise InputError(cause, f"Set terrain.crs to {remedy}.", "terrain.crs")
    return Tile(raster, crs, vertical, matrix, frame, frame.lon)


def perimeter(box: Box) -> Floats:
    """Points round a box, near enough to each other to bound it in another projection."""
    outline = shapely.box(*box)
    return shapely.get_coordinates(shapely.segmentize(outline, outline.length / 256))


def _apply(matrix: Floats, points: Floats) -> Floats:
    return points[:, :1] * matrix[:, 0] + points[:, 1:] * matrix[:, 1]
