"""Picks the reader for a file of shapes."""

import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from lidarplan.errors import InputError
from lidarplan.site.files.archive import is_archive, unpack
from lidarplan.site.files.inputs import head, reading, refuse_pointer, sidecars
from lidarplan.site.files.text import decode, parse_xml
from lidarplan.site.limits import check_bytes
from lidarplan.site.vector.formats.geojson import read_geojson, read_json_documents
from lidarplan.site.vector.formats.gml import read_gml
from lidarplan.site.vector.formats.gpx import read_gpx
from lidarplan.site.vector.formats.kml import read_kml
from lidarplan.site.vector.formats.qgroundcontrol import read_plan
from lidarplan.site.vector.layer import Layer, unread
from lidarplan.site.vector.lists.vertex_list import read_vertex_list
from lidarplan.site.vector.lists.wkt import read_wkt

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_USUAL = (".shp", ".gpkg", ".kml", ".geojson")
"""In an archive that holds one of these, the other files are not taken for the area: they are often copies."""
_OTHERS = (".kmz", ".zip", ".gpx", ".gml", ".dxf", ".plan", ".poly", ".wkt", ".csv")
_NOTES = (".json", ".xml", ".txt")
"""These hold a description more often than shapes."""
_FOREIGN = (".tab", ".mif", ".dwg", ".dgn", ".gdbtable", ".mdb", ".fgb", ".sqlite", ".parquet", ".topojson", ".osm")
_NOT_READ = (*_FOREIGN, ".xlsx", ".xls", ".ods", ".air", ".7z", ".rar", ".gz", ".tar")
_DEEPEST = 2
"""Archives within archives."""
_CONVERT = "Save it as GeoPackage or GeoJSON."


def files_of(path: Path) -> list[Path]:
    """The file, and the sidecars that are read with it."""
    suffixes = {".shp": _SIDECARS, ".dxf": (".prj",)}.get(path.suffix.lower())
    return [path, *sidecars(path, suffixes)] if suffixes else [path]


def read_layers(path: Path, depth: int = 0) -> list[Layer]:
    check_bytes(sum(file.stat().st_size for file in files_of(path)))
    refuse_pointer(path)
    if is_archive(path):
        return _read_archive(path, depth)
    suffix = path.suffix.lower()
    if suffix in (".shp", ".gpkg", ".dxf"):
        from lidarplan.site.vector.formats import dxf, gis  # These load GDAL, which the other formats do without.

        if suffix == ".gpkg":
            return gis.read_geopackage(path)
        return gis.read_shapefile(files_of(path)) if suffix == ".shp" else dxf.read_dxf(files_of(path))
    if suffix in _SIDECARS:
        raise InputError("it is only a part of a shapefile.", "Name the .shp file.")
    # A table may be called .tab too.
    if suffix in _FOREIGN and (suffix != ".tab" or head(path, 6).lower() == b"!table"):
        raise InputError(f"{suffix} files are not read.", _CONVERT)
    return _read_text(decode(path.read_bytes()).rstrip("\0\x1a"), path)


def _read_text(text: str, path: Path) -> list[Layer]:
    suffix, name, start = path.suffix.lower(), path.stem, text.lstrip()
    if not start:
        raise InputError("it is empty.", "Export it again.")
    if re.match(r"\x1e|(\[\s*)?{", start) or suffix in (".json", ".geojson", ".plan"):
        return _read_json(text, name)
    if start[0] == "<":
        return _read_xml(text, name)
    # Lists of these kinds have circles, arcs or insides that a list of vertices would lose.
    if start.startswith("QGC WPL") or suffix == ".fen":
        raise InputError("it is an autopilot's list of waypoints or fences.", "Save it as a QGroundControl .plan.")
    if re.search(r"^AC +\w+\s+(.*\n){0,9}AN ", text, re.MULTILINE):
        raise InputError("it is airspace in the OpenAir format, which is not read.", _CONVERT)
    # Mission Planner writes latitude first. Osmosis's .poly, which ends in END, has longitude first.
    is_mission_planner = suffix == ".poly" and not text.rstrip().endswith("END")
    return read_wkt(text, name) or read_vertex_list(text, name, "lat-lon" if is_mission_planner else None)


def _read_json(text: str, name: str) -> list[Layer]:
    try:
        match documents := read_json_documents(text):
            case [{"fileType": "Plan"} as plan]:
                return read_plan(plan, name)
            case _:
                return read_geojson(documents, name)
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError) as error:
        cause = "it is JSON, but neither GeoJSON, ED-269 zones nor a QGroundControl plan."
        raise InputError(cause, "Save it as GeoJSON.") from error


def _read_xml(text: str, name: str) -> list[Layer]:
    root = parse_xml(text)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return read_kml(root, name)
    if root.tag == "gpx":
        return read_gpx(root, name)
    if "opengis.net/gml" in text or "<gml:" in text:
        return read_gml(root, name)
    raise InputError(f"it is XML of the kind <{root.tag}>, not KML, GPX or GML.", _CONVERT)


def _read_archive(path: Path, depth: int) -> list[Layer]:
    """A KMZ or a zip. Only files of known kinds are unpacked."""
    if path.suffix.lower() in (".xlsx", ".ods"):
        raise InputError("it is a spreadsheet.", "Save it as CSV.")
    if depth > _DEEPEST:
        raise InputError("it lies within too many archives.", "Unpack it.")
    readable = (*_USUAL, *_OTHERS, *_NOTES)
    wanted = (*readable, *_SIDECARS, ".gpkg-wal", ".gpkg-journal")
    with TemporaryDirectory() as folder:
        members = unpack(path, Path(folder), lambda name: name.suffix.lower() in wanted, check_bytes)
        files = [file for file in members.values() if file and file.suffix.lower() in readable]
        has_usual = any(file.suffix.lower() in _USUAL for file in files)
        layers = [layer for file in files for layer in _read_member(file, has_usual, len(files) == 1, depth)]
    if not layers:
        raise InputError(
            "the archive holds no shapes in a format that is read.",
            "Unpack it, and name the file. Save a spreadsheet as CSV, and a file geodatabase as GeoPackage.",
        )
    links = {f"the link to {name}" for name in members}  # Those of a KMZ to its own files, which were read.
    layers = [layer for layer in layers if layer.name not in links]
    shapefiles = {name.with_suffix("") for name in members if name.suffix.lower() == ".shp"}
    parts = [name for name in members if name.suffix.lower() == ".shx" and name.with_suffix("") not in shapefiles]
    return layers + [unread(name.name) for name in members if name.suffix.lower() in _NOT_READ or name in parts]


def _read_member(file: Path, has_usual: bool, is_alone: bool, depth: int) -> list[Layer]:
    suffix = file.suffix.lower()
    try:
        with reading(file.name):
            layers = read_layers(file, depth + 1)
    except InputError:
        if suffix in _NOTES and not re.search(r'coordinates["\s>]|posList>|\nDP ', decode(file.read_bytes())):
            return []
        if suffix in _USUAL or is_alone:
            raise
        return [unread(file.name)]
    if has_usual and suffix not in _USUAL:
        return [replace(layer, role="zones") if layer.role == "any" else layer for layer in layers]
    return layers
