"""Shapefiles and GeoPackages, through GDAL.

GDAL picks its driver by a file's content, and some drivers fetch what the content points to. So it is given only
files that are first shown to be of a kind that holds its own shapes, and never any text from the spec.
"""

import shutil
import sqlite3
import warnings
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import GEOSException

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import head, settled_copy
from lidarplan.site.vector.layer import Feature, Layer, check_finite, single_parts, unread

_SHX_HEADER, _SHX_RECORD = 100, 8


def read_shapefile(files: list[Path]) -> list[Layer]:
    """`files` is the .shp and then its sidecars."""
    if head(files[0], 4) != b"\0\0\x27\x0a":
        raise InputError("it is not a shapefile.", "Export it again.")
    by_suffix = {file.suffix.lower(): file for file in files}
    if ".shx" not in by_suffix:
        raise InputError("its .shx file is missing.", "Keep the .shp, .shx, .dbf and .prj files together.")
    for file in files[0], by_suffix[".shx"]:
        if file.stat().st_size < 2 * int.from_bytes(head(file, 28)[24:], "big"):
            raise InputError(f"{file.name} is cut off.", "Fetch or export it again.")
    notes = []
    # GDAL stops at the table's last row, and so would drop the shapes after it.
    count = (by_suffix[".shx"].stat().st_size - _SHX_HEADER) // _SHX_RECORD
    if ".dbf" in by_suffix and _rows_in(by_suffix[".dbf"]) < count:
        del by_suffix[".dbf"]
        notes = ["its .dbf file is damaged, so its shapes were read with no attributes."]
    # Copies under plain names: pyogrio takes marks such as ! in a path for parts of a URL.
    with TemporaryDirectory() as folder:
        copies = [shutil.copyfile(file, Path(folder, "layer" + suffix)) for suffix, file in by_suffix.items()]
        layers = read_plain_file(copies[0])
    return [replace(layer, name=files[0].stem, warnings=[*notes, *layer.warnings]) for layer in layers]


def _rows_in(table: Path) -> int:
    """The whole rows of a dBASE file."""
    header = head(table, 12)
    stated, start, length = (int.from_bytes(header[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    return min(stated, (table.stat().st_size - start) // max(length, 1))


def read_geopackage(path: Path) -> list[Layer]:
    with settled_copy(path) as copy:
        try:
            with closing(sqlite3.connect(copy)) as database:
                database.text_factory = lambda data: data.decode(errors="replace")
                contents = database.execute("SELECT table_name, data_type FROM gpkg_contents").fetchall()
                virtual = database.execute("SELECT sql FROM sqlite_master WHERE type = 'table' AND rootpage = 0")
                definitions = " ".join(sql.lower() for (sql,) in virtual)
        except sqlite3.Error as error:
            raise InputError(f"it is not a whole GeoPackage: {error}.", "Export it again.") from error
        if any(word in definitions for word in ("virtualogr", "virtualshape", "virtualtext")):
            raise InputError("it has tables that point to other files.", "Export the polygons to a new file.")
        layers = read_plain_file(copy)
    read = {layer.name.lower() for layer in layers}
    others = [name for name, kind in contents if kind in ("features", "vector-tiles") and name.lower() not in read]
    return layers + [unread(f"the layer {name!r}") for name in others]


def read_plain_file(path: Path, encoding: str | None = None) -> list[Layer]:
    """For a copy in a folder of its own, whose kind is known."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of dropped heights and measures, and of rings that are repaired later.
        try:
            return [_layer(path, layer, encoding) for layer, kind in pyogrio.list_layers(path) if kind]
        except (DataSourceError, DataLayerError, GEOSException, NotImplementedError, ValueError) as error:
            reason = str(error).replace(str(path.parent), "").rstrip(".")
            raise InputError(f"it cannot be read: {reason}.", "Export it again.") from error


def _layer(path: Path, name: str, encoding: str | None) -> Layer:
    def read(**options: object) -> Any:
        return pyogrio.raw.read(path, layer=name, force_2d=True, datetime_as_string=True, **options)

    notes = []
    try:
        meta, _, blobs, columns = read(encoding=encoding)
    except (ValueError, LookupError):  # Text that is not in the encoding that the file states.
        meta, _, blobs, columns = read(encoding="ISO-8859-1")
        notes.append("some of its text is damaged, so names may be garbled.")
    shapes = shapely.from_wkb(np.asarray(blobs), on_invalid="fix")
    check_finite(shapely.get_coordinates(shapes))
    values = [column.tolist() for column in columns]
    features = [
        Feature(single_parts(shape), {field: column[row] for field, column in zip(meta["fields"], values, strict=True)})
        for row, shape in enumerate(shapes)
    ]
    return Layer(name, features, meta["crs"], needs_crs=True, warnings=notes)
