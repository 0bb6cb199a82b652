"""Heights above sea level and above the ellipsoid: the EGM96 geoid, and what the name of a datum says.

pyproj is not asked. Without a grid of its own it returns heights unchanged, and gives no warning.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lidarplan.arrays import Floats
from lidarplan.errors import InputError

GRID = Path(__file__).with_name("egm96.tif")
_STEP_DEG = 0.25

_ELLIPSOID = r"(the )?((wgs ?84|grs ?(19)?80|nad ?83|etrs ?89|itrf ?\d*|gda ?\d+) )?(ellipsoid(al)?|hae)( .*)?|wgs ?84"
_SEA_LEVEL = r"""
    (mean\ )?sea\ level | a?msl | m?asl | orthometric | geoid\ ?\d*[a-z]? | egm\ ?\d+ | evrf\ ?\d+
    | navd\ ?(19)?88 | ngvd\ ?(19)?29 | prvd02 | vivd09 | guvd04 | nmvd03 | asvd02 | cgvd\ ?\d+a? | srvn16
    | odn | newlyn | malin\ head | belfast | nap | ostend | ngf | ign\ ?(19)?(69|78) | dhhn\ ?\d+ | nhn | gha
    | dvr\ ?90 | nn\ ?(54|2000) | rh\ ?(70|2000) | n60 | n2000 | ish2004 | baltic | eh2000 | las07 | latvia\ 2000 | eoma
    | ln02 | lhn95 | alicante | cascais | genoa | trieste | hvrs71 | svs20[01]0 | bgs2005 | antalya | piraeus
    | ahd | avws | nzvd\ ?\d+ | jgd20\d\d | yellow\ sea | twvd | kvd1964 | hkpd | shd | sa\ lld | inageoid2020
"""
"""Names of datums that were set at mean sea level or near it. Chart datums, lake levels and site datums are not."""
_DOUBT = r"\b(or|not|unknown|local|site|chart|plus|minus)\b"


@dataclass(frozen=True)
class Datum:
    """What heights are measured from. The conversions take degrees and metres, in arrays of one shape."""

    name: str
    kind: Literal["sea level", "ellipsoid", "unknown"]
    caveat: str = ""
    """A sentence on the error of converting between it and the other kind. Empty where the datum is unknown."""

    @property
    def may_be_ellipsoid(self) -> bool:
        """Also true of an ellipsoid that cannot be converted, such as Bessel's."""
        return self.kind == "ellipsoid" or "ellips" in self.name.lower()

    def to_sea_level(self, lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Floats:
        """Heights on a sea-level datum stay as they are; ellipsoidal ones become heights above EGM96."""
        return np.asarray(np.asarray(height, float) - self._below_sea_level(lon, lat))

    def to_ellipsoid(self, lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Floats:
        return self.to_sea_level(lon, lat, height) + undulation(lon, lat)

    def from_sea_level(self, lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Floats:
        return np.asarray(np.asarray(height, float) + self._below_sea_level(lon, lat))

    def from_ellipsoid(self, lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Floats:
        return self.from_sea_level(lon, lat, height) - undulation(lon, lat)

    def _below_sea_level(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        if self.kind == "unknown":
            raise InputError(
                f"heights above {self.name} cannot be converted: it is neither sea level nor the ellipsoid, "
                "as far as lidarplan knows.",
                "Name it: EGM96, EGM2008, NAVD88, mean sea level or WGS 84 ellipsoid, for example.",
                "terrain.datum",
            )
        return undulation(lon, lat) if self.kind == "ellipsoid" else np.zeros(np.shape(lon))


def datum_of(name: str) -> Datum:
    """Reads a plan's `terrain.datum`. Tiles on several datums are named "A or B".

    >>> [datum_of(name).kind for name in ("NAVD88", "the WGS 84 ellipsoid", "the DEM's datum")]
    ['sea level', 'ellipsoid', 'unknown']
    """
    kinds = {_kind(part) for part in name.split(" or ")}
    if kinds == {"ellipsoid"}:
        return Datum(name, "ellipsoid", f"Sea level is the EGM96 geoid, and {name} is taken for that of WGS 84.")
    if kinds != {"sea level"}:
        return Datum(name, "unknown")
    if " or " not in name and re.search(r"egm[ _-]?(19)?96", name, re.IGNORECASE):
        return Datum(name, "sea level", "The EGM96 grid is within 0.06 m of NGA's six test points.")
    if " or " not in name and re.search(r"egm[ _-]?(20)?08", name, re.IGNORECASE):
        # The figures are those of P. Guth's MICRODEM manual, US Naval Academy, on its page about the EGM geoids.
        return Datum(
            name, "sea level", f"{name} is taken for EGM96. They differ by about 0.5 m RMS, and by 10 m at the worst."
        )
    return Datum(
        name,
        "sea level",
        f"Heights above {name} are taken for heights above EGM96, with an error that is not known here. "
        "For scale, EGM96 and EGM2008 differ by about 0.5 m RMS, and by 10 m at the worst.",
    )


def _kind(name: str) -> str:
    words = " ".join(re.sub(r"[\W_]", " ", _spelt_out(name)).lower().split())
    words = re.sub(r"^(heights? )?above ", "", words)
    sea_level = re.search(rf"\b({_SEA_LEVEL})\b", words, re.VERBOSE)
    if re.search(_DOUBT, words) or (sea_level and "ellips" in words):
        return "unknown"
    if re.fullmatch(_ELLIPSOID, words):
        return "ellipsoid"
    return "sea level" if sea_level else "unknown"


def _spelt_out(name: str) -> str:
    """The name of an EPSG code's vertical system. Any other text stays."""
    if not re.fullmatch(r"epsg:\d+(\+\d+)?", name.strip(), re.IGNORECASE):
        return name
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS(name.strip())
    except CRSError:
        return name
    if crs.is_vertical:
        vertical = (crs.sub_crs_list or [crs])[-1].name
        return name if "depth" in vertical else vertical
    return f"{crs.ellipsoid.name} ellipsoid" if crs.ellipsoid and len(crs.axis_info) == 3 else name


def undulation(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Metres from the WGS 84 ellipsoid up to the EGM96 geoid. Degrees in, of any one shape; that shape out.

    An ellipsoidal height is the height above sea level plus this.

    >>> undulation([-90.22, 133.87], [38.63, -23.62]).round(1)
    array([-31.6,  15.9])
    """
    grid = _grid()
    rows, columns = grid.shape
    down = (90 - np.asarray(lat, float)) / _STEP_DEG
    east = (np.asarray(lon, float) + 180) / _STEP_DEG
    row, column = np.clip(np.floor(down).astype(int), 0, rows - 2), np.floor(east).astype(int)
    down, east = down - row, east - column
    left, right = column % columns, (column + 1) % columns  # The grid does not repeat its first column at 180° east.
    north = grid[row, left] * (1 - east) + grid[row, right] * east
    south = grid[row + 1, left] * (1 - east) + grid[row + 1, right] * east
    return np.asarray(north * (1 - down) + south * down)


@cache
def _grid() -> Floats:
    """Metres, at points from 90° north and 180° west."""
    import rasterio

    with rasterio.open(GRID) as file:
        return np.asarray(file.read(1) * file.scales[0])
