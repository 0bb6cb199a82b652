"""What a raster's numbers mean: whether they are heights, in which unit, and above what."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.enums import MaskFlags
from rasterio.io import DatasetReader
from rasterio.windows import Window

from lidarplan.errors import InputError
from lidarplan.site.crs import unit_length
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.raster.files.raster import Raster
from lidarplan.site.raster.lookalikes import check_bands

Heights = NDArray[np.float32]

_METRES = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_SPELLINGS = {
    "m": r"m|met(er|re)s?|masl",
    "ft": r"(international)?(ft|foot|feet)",
    "us-ft": r"us(survey)?(ft|foot|feet)|(ft|foot|feet)us",
    "dm": r"dm|decimet(er|re)s?",
    "cm": r"cm|centimet(er|re)s?",
    "mm": r"mm|millimet(er|re)s?",
}
_LOWEST_LAND, _HIGHEST_LAND = -500.0, 9000.0
_LOW_MARKERS, _HIGH_MARKERS = (-999, -9999, -32767, -32768), (9999, 32767, 65535, 99999)
"""What programs write for no data, often without declaring it."""
_DOUBTFUL_MARKERS = (0, -1, -99)
"""Also written for no data, but land has these heights too."""
_CLIFF = 30.0
"""Metres from one cell to the next. Few shores are that steep for most of their length."""
_SET_UNIT = "Set terrain.unit to m, ft, us-ft, dm, cm or mm."


@dataclass(frozen=True)
class Vertical:
    unit: str
    datum: str | None


def find_vertical(raster: Raster, crs: CRS, given_unit: str | None, inputs: Inputs) -> Vertical:
    """The unit and the datum of a raster's heights. `crs` is the system that it is read in."""
    own_crs = CRS(raster.crs) if raster.crs else crs
    vertical = next((each for each in (crs, own_crs) if len(each.axis_info) == 3), None)
    if vertical and vertical.axis_info[2].direction == "down":
        raise InputError("it holds depths, not heights.", "Give a DEM of the land.")
    labels = [raster.unit, vertical.axis_info[2].unit_name if vertical else None]
    stated = [_unit(label) for label in labels if label and label.lower() not in ("unknown", "unspecified")]
    check_bands(raster, bool(given_unit or stated), inputs)
    return Vertical(_choose_unit(stated, given_unit, crs, inputs), _datum(vertical) or raster.datum)


def read_values(dataset: DatasetReader, raster: Raster, window: Window) -> Heights:
    """The cells as they are stored, with NaN for what is declared no data."""
    with np.errstate(over="ignore", invalid="ignore"):
        raw: Heights = dataset.read(raster.band, window=window).astype(np.float32, copy=False)
        if MaskFlags.all_valid not in dataset.mask_flag_enums[raster.band - 1]:
            raw[dataset.read_masks(raster.band, window=window) == 0] = np.nan
        for marker in set(raster.nodata) - {dataset.nodatavals[raster.band - 1]}:
            raw[raw == np.float32(marker)] = np.nan
    return raw


def to_heights(raw: Heights, raster: Raster, unit: str, inputs: Inputs) -> Heights:
    """Metres, with NaN for no data, declared or not. It may return `raw` itself."""
    with np.errstate(over="ignore", invalid="ignore"):
        scale, offset = raster.scale * _METRES[unit], raster.offset * _METRES[unit]
        heights: Heights = raw if (scale, offset) == (1, 0) else (raw * np.float64(scale) + offset).astype(np.float32)
    lowest, highest = np.fmin.reduce(heights, axis=None), np.fmax.reduce(heights, axis=None)
    if lowest < _LOWEST_LAND or highest > _HIGHEST_LAND or np.fmin.reduce(raw, axis=None) <= max(_LOW_MARKERS):
        too_high = heights > _HIGHEST_LAND
        void = (
            (heights < _LOWEST_LAND)
            | np.isin(raw, _LOW_MARKERS)
            | too_high & (np.isin(raw, _HIGH_MARKERS) | (raw > 1e8))
        )
        if (too_high & ~void).any():
            cause = (
                f"read in {unit}, it has ground at {heights[too_high & ~void].max():,.0f} m, higher than any on Earth."
            )
            raise InputError(cause, f"{_SET_UNIT} If that value means no data, declare it in the file.", "terrain.unit")
        if void.any():
            inputs.warn("terrain.dem: values that no land has, such as -9999, were taken as no data.")
            heights[void] = np.nan
    _warn_of_filler(raw, heights, inputs)
    return heights


def _warn_of_filler(raw: Heights, heights: Heights, inputs: Inputs) -> None:
    """Clipping and mosaicking fill with 0, and such a collar differs from the sea only by the cliff all round it."""
    for marker in _DOUBTFUL_MARKERS:
        if not (marked := raw == marker).any():
            continue
        steps = []
        for mask, values in ((marked, heights), (marked.T, heights.T)):
            edge = mask[1:] != mask[:-1]
            steps.append(np.abs(values[1:][edge] - values[:-1][edge]))
        rim = np.concatenate(steps)
        if (rim > _CLIFF).sum() > (rim <= _CLIFF).sum():
            inputs.doubt(
                f"terrain.dem: cells of exactly {marker} lie at the foot of cliffs, and were taken as ground. If they "
                f"mean no data, the plan is not safe: declare it in the file, as with gdal_edit -a_nodata {marker}."
            )


def _unit(label: str) -> str:
    """Our name for a unit; one that is not known keeps its own."""
    letters = re.sub(r"[\W_]", "", label).lower()
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, letters)), label)


def _choose_unit(stated: list[str], given: str | None, crs: CRS, inputs: Inputs) -> str:
    kinds = {unit.removeprefix("us-") for unit in stated}  # The two feet differ by 2 mm in a kilometre.
    if given:
        if other := kinds - {given.removeprefix("us-")}:
            inputs.doubt(f"terrain.unit: the DEM states {min(other)}, but was read in {given}, as the spec says.")
        return given
    if len(kinds) > 1 or not kinds <= _METRES.keys():
        raise InputError(f"it gives its heights' unit as {' and as '.join(stated)}.", _SET_UNIT, "terrain.unit")
    if not stated and crs.is_projected and unit_length(crs) != 1:
        cause = f"its grid is in {crs.axis_info[0].unit_name}, and it does not state the unit of its heights."
        raise InputError(cause, _SET_UNIT, "terrain.unit")
    return stated[-1] if stated else "m"


def _datum(vertical: CRS | None) -> str | None:
    if vertical and not vertical.is_compound:
        return f"the {vertical.ellipsoid.name if vertical.ellipsoid else ''} ellipsoid"
    if vertical and not re.match("unknown|unnamed|$", name := vertical.sub_crs_list[-1].name, re.IGNORECASE):
        return re.sub(r" height\b.*", "", name) if "ellips" not in name.lower() else name
    return None
