"""The lines as a GIS layer in the user's coordinate system: one feature each, with its settings."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from lidarplan.errors import InputError
from lidarplan.export.gis.projection import project
from lidarplan.export.gis.sheets import line_rows
from lidarplan.export.route.shapes import line_legs
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import Cell
from lidarplan.plan import Plan
from lidarplan.text import altitude, one_line

FIXED_DATE = "1980-01-01"
"""Stands for the day of writing, so that the same plan gives the same bytes."""
WHOLE_NUMBERS = ("sortie", "order", "block", "altitude_ft")


def line_layer(plan: Plan, file: str, renamed: Mapping[str, str], **options: object) -> Bundle:
    """A plan of straight and level lines gives two points a line, in 2D. Any other gives whole paths, in 3D."""
    legs, is_plain = line_legs(plan).values(), plan.format == 1
    ends = [[(at.lon, at.lat) for at in (line.start, line.end)] for line in plan.lines]
    crs, paths, warnings = project(plan, ends if is_plain else [leg.points for leg in legs])
    if not is_plain:
        paths = [np.c_[path, list(map(altitude, leg.altitudes_m))] for path, leg in zip(paths, legs, strict=True)]
    rows = line_rows(plan)
    columns = {renamed.get(key, key): _column(key, [row[key] for row in rows]) for key in rows[0]}
    clock = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": f"{FIXED_DATE}T00:00:00.000Z"})
    try:
        with tempfile.TemporaryDirectory() as scratch:
            pyogrio.raw.write(
                str(Path(scratch, file)),
                shapely.to_wkb([shapely.LineString(path) for path in paths]),
                list(columns.values()),
                list(columns),
                geometry_type="LineString" if is_plain else "LineString Z",
                crs=crs.to_wkt(),
                **options,
            )
            return Bundle({path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}, warnings)
    except (OSError, DataLayerError, DataSourceError) as error:
        raise InputError(f"Cannot make {file}: {error}.", "Check that the temporary folder has room.") from error
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": clock})


def _column(key: str, values: list[Cell]) -> NDArray[Any]:
    if isinstance(values[0], str):
        return np.array([one_line(str(value)) for value in values], dtype=object)
    return np.array(values, dtype=np.int32 if key in WHOLE_NUMBERS else np.float64)
