"""The lines in the coordinate system of `output.crs`."""

from pathlib import Path

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.export.route.waypoints import position
from lidarplan.plan import LonLat, Plan
from lidarplan.site.crs import WGS84, choose_crs
from lidarplan.site.files.inputs import Inputs
from lidarplan.text import one_line

KEY = "output.crs"
TOLERANCE_M = 1.0


def project(plan: Plan, paths: list[list[LonLat]]) -> tuple[CRS, list[Floats], tuple[str, ...]]:
    """The system, each path as (vertex, x or y), and what may be amiss with them."""
    crs = output_crs(plan.spec.output.crs)
    name = one_line(crs.name)
    lon, lat = np.array([position(at) for path in paths for at in path]).T
    try:
        transformer = Transformer.from_crs(WGS84, crs, always_xy=True)
        x, y = transformer.transform(lon, lat, errcheck=True)
        accuracy = _accuracy(transformer)
        back = transformer.transform(x, y, errcheck=True, direction="INVERSE")
        is_faithful = all(Geod(ellps="WGS84").inv(lon, lat, *back)[2] < TOLERANCE_M)
    except ProjError:
        is_faithful = False
    if not is_faithful:
        raise InputError(f"{name} cannot hold these lines.", "Choose a system made for this place.", key=KEY)
    projected = np.split(np.column_stack([x, y]), np.cumsum([len(path) for path in paths])[:-1])
    for path in projected if crs.is_geographic else ():  # A line across 180° stays whole by running past it.
        path[:, 0] = np.unwrap(path[:, 0], period=2 * np.pi / crs.axis_info[0].unit_conversion_factor)
    warnings = []
    if not _is_made_for(crs, *position(plan.centre)):
        warnings.append(f"The area lies outside the region that {name} is made for. Check {KEY}.")
    # Newer releases of PROJ give no accuracy where there is no shift.
    if crs.datum != CRS(WGS84).datum and not 0 <= accuracy <= TOLERANCE_M:
        known = f"good to {accuracy:g} m" if accuracy > 0 else "of unknown accuracy"
        warnings.append(f"The datum shift from WGS 84 to {name} is {known}.")
    return crs, projected, tuple(warnings)


def output_crs(text: str | None) -> CRS:
    """As strictly as an input's. Its warnings are for inputs, and are dropped."""
    crs = choose_crs(WGS84, text, KEY, Inputs(Path()))
    assert crs is not None
    return crs.to_2d()


def _accuracy(transformer: Transformer) -> float:
    """Of the last transformation, in metres. Negative where PROJ does not know it."""
    try:
        return transformer.get_last_used_operation().accuracy
    except ProjError:  # There was nothing to do.
        return transformer.accuracy


def _is_made_for(crs: CRS, lon: float, lat: float) -> bool:
    """With a degree to spare, since surveys often reach over a zone's edge."""
    if crs.area_of_use is None:
        return True
    west, south, east, north = crs.area_of_use.bounds
    width = east - west if east > west else east - west + 360
    return south - 1 <= lat <= north + 1 and (lon - west + 1) % 360 <= width + 2
