"""Text with a point of a regular grid on each line, in any order, as a GeoTIFF."""

import io
import re
import shutil
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine

from lidarplan.arrays import Floats, Ints
from lidarplan.errors import InputError
from lidarplan.site.crs import parse_crs
from lidarplan.site.files.inputs import head, sidecars
from lidarplan.site.files.text import decode

_NUMBER = r'"?[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?"?'
_POINT = re.compile(rf"^[ \t]*{_NUMBER}([ \t,;|]+{_NUMBER}){{2,7}}[ \t,;]*\r?$", re.MULTILINE)
_COLUMNS = r"x|e|lon\w*|east\w*|rechts\w*", r"y|n|lat\w*|north\w*|hoch\w*", r"z|h|alt\w*|height\w*|elev\w*|h(ö|oe)he"
_EMPTIEST = 100
"""Cells of the grid to a point. A strip along a road is sparse, but scattered points fit only a far finer grid."""
_GRID_IT = "Make a GeoTIFF of the points first, as with gdal_grid."


def is_xyz(path: Path) -> bool:
    """Esri and GRASS grids, whose rows can look like points, have a header of several lines."""
    text = decode(head(path, 2000))
    first = _POINT.search(text)
    if not first or "\0" in text[:-2]:
        return False
    above = [line for line in text[: first.start()].splitlines() if line.strip() and not line.startswith(("#", "/"))]
    return len(above) <= 1 and not any(re.search(r"(^|\s)[-+]?\d", line) for line in above)


def convert_xyz(path: Path, target: Path) -> None:
    x, y, z = _points(decode(path.read_bytes())).T
    (columns, west, width), (rows, south, height) = _lattice(x), _lattice(y)
    size = int(rows.max()) + 1, int(columns.max()) + 1
    if size[0] * size[1] > _EMPTIEST * len(z):
        raise InputError("its points do not lie on a regular grid.", _GRID_IT)
    heights = np.full(size, np.nan, np.float32)
    np.fmax.at(heights, (size[0] - 1 - rows, columns), z.astype(np.float32))  # Of two heights, the safe one.
    transform = Affine(width, 0, west - width / 2, 0, -height, south + (size[0] - 0.5) * height)
    crs = next((parse_crs(decode(file.read_bytes())).to_wkt() for file in sidecars(path, (".prj",))), None)
    with rasterio.open(target, "w", "GTiff", size[1], size[0], 1, crs, transform, "float32") as dataset:
        dataset.write(heights, 1)
    for sidecar in sidecars(path, (".aux.xml",)):
        shutil.copyfile(sidecar, target.with_name(f"{target.name}.aux.xml"))


def _points(text: str) -> Floats:
    """East, north and height, as (n, 3)."""
    first = _POINT.search(text)
    assert first
    header = (text[: first.start()].strip().splitlines() or [""])[-1]
    names = [name.strip('"') for name in re.split(r"[\s,;|]+", re.sub(r"\(.*?\)|\[.*?]", "", header).strip("#/ "))]
    named = [next((i for i, name in enumerate(names) if re.fullmatch(kind, name, re.I)), -1) for kind in _COLUMNS]
    has_decimal_comma = "." not in first[0] and len(re.split(r"(?<!,)[ \t;|]+", first[0].strip())) >= 3
    marks = str.maketrans(',;|"\x1a', ("." if has_decimal_comma else " ") + "    ")
    body = io.StringIO(text[first.start() :].translate(marks), newline=None)
    columns = named if min(named) >= 0 else [0, 1, 2]
    try:
        points = np.loadtxt(body, usecols=columns, ndmin=2)
    except ValueError as error:
        reason = str(error).split(";")[0].rstrip(".")
        raise InputError(f"not every line is a point: {reason}.", "Check that the file is whole.") from error
    if not np.isfinite(points[:, :2]).all():
        raise InputError("a coordinate is NaN or infinite.", "Mend or remove that point.")
    return points


def _lattice(values: Floats) -> tuple[Ints, float, float]:
    """Each value's index among evenly spaced ones, the first of those, and their spacing."""
    distinct, which = np.unique(values, return_inverse=True)
    gaps = np.diff(distinct)
    if not len(gaps):
        raise InputError("its points lie on one line.", "Give a DEM that covers the area.")
    # Written coordinates are rounded, so the gaps are counted one by one and the spacing comes from their sum.
    indices = np.r_[0, np.cumsum(np.round(gaps / np.median(gaps[gaps < 1.5 * gaps.min()])))]
    step = (distinct[-1] - distinct[0]) / indices[-1]
    if np.abs(distinct[0] + step * indices - distinct).max() > 0.2 * step or indices[-1] > 1e8:
        raise InputError("its points do not lie on a regular grid.", _GRID_IT)
    return indices.astype(np.intp)[which], float(distinct[0]), float(step)
