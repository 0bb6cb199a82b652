"""The public DEMs: how their tiles are named, what their heights mean, and whom to credit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from lidarplan.site.reach import Box


@dataclass(frozen=True)
class Square:
    """A square degree, by its south-west corner. `west` may run on past 180°, as an area across that meridian does."""

    south: int
    west: int

    @property
    def true_west(self) -> int:
        return (self.west + 180) % 360 - 180

    @property
    def has_land(self) -> bool:
        """README.md says where the map comes from."""
        with Image.open(Path(__file__).with_name("land.png")) as land:
            return bool(land.getpixel((self.true_west + 180, 89 - self.south)))


@dataclass(frozen=True)
class Source:
    title: str
    host: str
    path: Callable[[Square], str]
    crs: Callable[[Box], str]
    """With the vertical datum, which the tiles themselves do not state."""
    cell_deg: float
    """North to south."""
    overhang_deg: float
    """How far inside its own square a tile may leave the ground to its neighbour."""
    surface: str
    credit: str
    no_tile: str
    """The remedy where a tile of land is missing."""
    voids: str
    """What cells without a height are."""

    def squares(self, box: Box) -> list[Square]:
        west, south, east, north = box
        # The cell that holds an edge of the box may belong to the next tile to the south or the east.
        south, east = max(south - self.cell_deg, -90), east + self.overhang_deg
        return [
            Square(lat, lon)
            for lat in range(math.floor(south), math.ceil(north))
            for lon in range(math.floor(west), math.ceil(east))
        ]


def _copernicus_path(square: Square) -> str:
    """
    >>> _copernicus_path(Square(-1, 181)).split("/")[-1]
    'Copernicus_DSM_COG_10_S01_00_W179_00_DEM.tif'
    """
    lat, lon = square.south, square.true_west
    corner = f"{'S' if lat < 0 else 'N'}{abs(lat):02}_00_{'W' if lon < 0 else 'E'}{abs(lon):03}_00"
    return f"/Copernicus_DSM_COG_10_{corner}_DEM/Copernicus_DSM_COG_10_{corner}_DEM.tif"


def _3dep_path(square: Square) -> str:
    """These are named by their north-west corner.

    >>> _3dep_path(Square(43, -96)).split("/")[-1], _3dep_path(Square(-15, -171)).split("/")[-1]
    ('USGS_13_n44w096.tif', 'USGS_13_s14w171.tif')
    """
    lat, lon = square.south + 1, square.true_west
    corner = f"{'s' if lat < 0 else 'n'}{abs(lat):02}{'w' if lon < 0 else 'e'}{abs(lon):03}"
    return f"/StagedProducts/Elevation/13/TIFF/current/{corner}/USGS_13_{corner}.tif"


def _3dep_crs(box: Box) -> str:
    """NAVD88 in the 48 states. Elsewhere the datums vary, and the file says only mean sea level."""
    west, south, _, _ = box
    return "EPSG:4269+5703" if -126 < west < -66 and 23 < south < 50 else "EPSG:4269+5714"


SOURCES = {
    "copernicus": Source(
        title="Copernicus GLO-30",
        host="https://copernicus-dem-30m.s3.amazonaws.com",
        path=_copernicus_path,
        crs=lambda box: "EPSG:4326+3855",
        cell_deg=1 / 3600,
        overhang_deg=5 / 3600,  # Half of the widest cell, which is next to the poles.
        surface="It is a surface model: trees and buildings are in it, but masts and wires are not.",
        # The licence fixes the wording.
        credit=(
            "produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 "
            "provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in charge "
            "of the Copernicus programme by law or by delegation do not incur any liability for any use of the "
            "Copernicus WorldDEM-30."
        ),
        no_tile="Copernicus withholds Armenia and Azerbaijan. Get a DEM of that ground elsewhere",
        voids="the tiles leave them out",
    ),
    "3dep": Source(
        title="USGS 3DEP, 1/3 arc second",
        host="https://prd-tnm.s3.amazonaws.com",
        path=_3dep_path,
        crs=_3dep_crs,
        cell_deg=1 / 10800,
        overhang_deg=0,
        surface="It is bare earth: trees, buildings and wires are not in it, so allow for them in the clearance.",
        credit="Elevation data of the U.S. Geological Survey, 3D Elevation Program; cut out and joined by lidarplan.",
        no_tile="3DEP covers only the United States. Use --source copernicus",
        voids="3DEP has none for the sea or for land abroad. If they are water, set terrain.water_level",
    ),
}
