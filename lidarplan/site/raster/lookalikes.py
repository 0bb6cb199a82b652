"""Rasters that can pass for a DEM: hillshades, masks, quality layers and the like."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import ColorInterp

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.raster.files.raster import Raster

_LAYERS = {
    "a hillshade": "hillshade hillshaded hs shade shaded shading schummerung ombrage browse",
    "a map of slopes": "slope aspect roughness curvature",
    "a mask": "mask msk datamask bitmask matchtag wbm swb edm flm",
    "a quality layer": "num stk hem qa qc quality count err error uncertainty accuracy confidence mad",
    "an image": "intensity ortho orthophoto ql quicklook thumbnail",
    "heights above the ground": "chm ndsm ndom",
}
"""Words in the names that ASTER, ALOS, Copernicus, ArcticDEM and GIS programs give such layers."""
_HEIGHTS = {"dem", "dtm", "dsm", "dgm", "dom", "mnt", "mdt", "elevation", "elev", "height", "heights"}
_LEVEL_GREYS = 180, 181
"""Level ground in a hillshade with the sun at the usual 45°: 255 sin 45°, counted from 0 or from 1."""
_FAR, _ROUGH_STEP, _ROUGH_GROWTH = 16, 4.0, 5.0
"""From one cell to 16 cells apart, the mean difference grew 5.6 to 12 times in ten DEMs of hills, and 1.6 to 4.3 times
in nine of their hillshades. Noise on a plain grows as little, but its steps are under 4 m."""
_RAW_VALUES = "Give the DEM that it was made from."


def layer_named(name: str) -> str | None:
    """What a name says that a raster is, if not heights. Its last telling word counts.

    >>> layer_named("ASTGTMV003_N47E010_num"), layer_named("north_slope_dem")
    ('a quality layer', None)
    """
    for word in reversed(re.findall(r"[a-z]+", name.lower())):
        if word in _HEIGHTS:
            return None
        if kind := next((kind for kind, words in _LAYERS.items() if word in words.split()), None):
            return kind
    return None


def check_bands(raster: Raster, has_unit: bool, inputs: Inputs) -> None:
    bands = raster.colours
    if ColorInterp.red in bands or (raster.is_bytes and (len(bands) > 1 or ColorInterp.palette in bands)):
        raise InputError(
            "it is a colour image, not a grid of heights.", "Export the DEM's raw values, not a rendering."
        )
    if raster.is_bytes and not has_unit and raster.scale == 1:
        cause = "it holds only whole numbers from 0 to 255, as a grey image or a hillshade does."
        remedy = "Export the DEM's raw values. Only if a map shows these numbers to be the heights, set terrain.unit."
        raise InputError(cause, remedy)
    if len(bands) > 1 and raster.band == 1:
        inputs.warn(f"terrain.dem: of the DEM's {len(bands)} bands, the first was taken for the heights.")


@dataclass
class Values:
    """What the cells of one raster that were read look like."""

    lowest: float = np.inf
    highest: float = -np.inf
    is_whole: bool = True
    counts: NDArray[np.intp] = field(default_factory=lambda: np.zeros(361, np.intp))
    steps: NDArray[np.float64] = field(default_factory=lambda: np.zeros(3))
    """The summed differences of cells next to each other and `_FAR` apart, and how many there were."""

    def add(self, raw: NDArray[np.float32]) -> None:
        """`raw` has NaN for no data."""
        self.lowest = float(np.fmin.reduce(raw, axis=None, initial=self.lowest))
        self.highest = float(np.fmax.reduce(raw, axis=None, initial=self.highest))
        if self.lowest < -1 or self.highest > 360:  # No shade, class or angle is.
            return
        for rows in raw[:: len(raw) // 200 + 1], raw.T[:: len(raw.T) // 200 + 1]:
            known = rows[rows >= 0]
            self.is_whole &= not (known % 1).any()
            self.counts += np.bincount(known.astype(np.intp), minlength=361)
            near, far = np.abs(np.diff(rows)[:, _FAR - 1 :]), np.abs(rows[:, _FAR:] - rows[:, :-_FAR])
            both = ~np.isnan(near + far)
            self.steps += near[both].sum(), far[both].sum(), both.sum()

    def looks_like(self) -> str | None:
        if not -1 <= self.lowest < self.highest <= 360:
            return None
        near, far, count = self.steps
        if self.is_whole and (self.highest <= 10 or (not self.counts[2:255].any() and self.highest == 255)):
            return "a mask or a quality layer"
        if self.highest <= 1:
            return "a shading or a mask from 0 to 1"
        is_grey = self.is_whole and self.highest <= 255 and np.count_nonzero(self.counts) > 5
        if is_grey and self.counts.argmax() in _LEVEL_GREYS:
            return "a hillshade"
        if near > _ROUGH_STEP * count and far < _ROUGH_GROWTH * near:
            return "a hillshade or an image"
        return None


def tell_lookalike(raster: Raster, values: Values, inputs: Inputs) -> None:
    """Refuses bytes that look like something else. All other signs can mislead, so they are warnings."""
    if values.lowest > values.highest:
        return
    named = layer_named(raster.description) or layer_named(PurePosixPath(raster.name).stem)
    seen = values.looks_like() if raster.scale == 1 else None
    span = f"from {values.lowest:.6g} to {values.highest:.6g}"
    if raster.is_bytes and seen and "hillshade" in seen:
        cause = f"its values, whole numbers {span}, look like {seen} and not like heights."
        raise InputError(cause, f"{_RAW_VALUES} If they are heights, save them as 16-bit numbers.")
    if seen:
        sign = f"its values, {span}, look like {seen}"
    elif named:
        sign = f"its name is that of {named}"
    elif raster.is_bytes and raster.scale == 1:
        sign = "it can hold only whole numbers from 0 to 255, as a hillshade or a mask does"
    else:
        return
    inputs.doubt(f"terrain.dem: {raster.name} may be no heights: {sign}. If so, the plan is not safe. Check it.")
