"""GeoJSON, and Europe's drone zones: ED-318, which adds circles to it, and the older ED-269."""

import json
import re
from collections.abc import Iterator
from typing import Any

from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.vector.layer import Circle, Feature, Layer, circle, line, polygon, vertices

_ZONE_LISTS = ("features", "UASZoneList", "UASZones")
_BETWEEN = re.compile(r"[\s\x1e]*")
_ESCAPE = re.compile(r'(\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})|\\')
_LAST_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[]}])')


def read_json_documents(text: str) -> list[Any]:
    """The file's one document, or the one on each line. A stray backslash or a last comma moves no vertex."""
    try:
        return list(_documents(text))
    except json.JSONDecodeError as error:
        escaped = _ESCAPE.sub(lambda found: found[1] or r"\\", text)
        try:
            return list(_documents(_LAST_COMMA.sub(lambda found: found[1] or "", escaped)))
        except json.JSONDecodeError:
            cause = f"it is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
            raise InputError(cause, "Mend it, or export it again.") from error


def _documents(text: str) -> Iterator[Any]:
    decoder, end = json.JSONDecoder(strict=False), 0
    while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
        document, end = decoder.raw_decode(text, gap.end())
        yield from document if isinstance(document, list) else [document]


def read_geojson(documents: list[Any], name: str) -> list[Layer]:
    """Each collection is a layer, and all else is one."""
    layers, loose = [], []
    for document in documents:
        if lists := [document[key] for key in _ZONE_LISTS if key in document]:
            items = [item for each in lists for item in each]
            layers.append(_layer(str(document.get("name") or name), items, document.get("crs")))
        else:
            loose.append(document)
    return [*layers, _layer(name, loose, loose[0].get("crs"))] if loose else layers


def _layer(name: str, items: list[Any], crs: Any) -> Layer:
    features, warnings = [], []
    for item in items:
        if isinstance(volumes := item.get("geometry"), list):  # ED-269
            attributes = {key: value for key, value in item.items() if key != "geometry"}
            geometries = [volume["horizontalProjection"] for volume in volumes]
            if any(_is_circle_beside_feet(volume) for volume in volumes):
                warnings = ["circles whose heights are in feet may have their radius in feet. It was taken for metres."]
        elif "geometry" in item:
            attributes, geometries = dict(item.get("properties") or {}), [item["geometry"]]
        else:
            attributes, geometries = {}, [item]
        features.append(_feature([part for each in geometries for part in _single(each)], attributes))
    return Layer(name, features, _legacy_crs(crs), warnings=warnings)


def _is_circle_beside_feet(volume: Any) -> bool:
    """Readers of ED-269 differ on whether `uomDimensions` governs the radius. Metres give the larger zone."""
    return "radius" in volume["horizontalProjection"] and str(volume.get("uomDimensions")).upper() == "FT"


def _single(geometry: Any) -> list[Any]:
    if geometry is None:
        return []
    if geometry["type"].lower() == "geometrycollection":
        return [part for member in geometry["geometries"] for part in _single(member)]
    return [geometry]


def _feature(geometries: list[Any], attributes: dict[str, Any]) -> Feature:
    parts: list[BaseGeometry] = []
    circles: list[Circle] = []
    for geometry in geometries:
        kind, extent = geometry["type"].lower(), geometry.get("extent")
        if isinstance(extent, dict):  # ED-318
            if kind != "point" or str(extent.get("subType")).lower() != "circle":
                raise InputError(f"a {kind} has an extent that is no circle round a point.", "Draw it as a polygon.")
            circles.append(circle(geometry["coordinates"], extent.get("radius")))
        elif kind == "circle" and "center" in geometry:  # ED-269
            circles.append(circle(geometry["center"], geometry.get("radius")))
        elif kind == "circle" and "radius" not in geometry | attributes:
            raise InputError("a circle has no radius.", "Mend it, or draw it as a polygon.")
        else:
            parts += _parts(geometry, "point" if kind == "circle" else kind)
            attributes |= {key: value for key, value in geometry.items() if key.startswith("radius")}
    # ED-318 gives a name in each language.
    texts = {key: _first_text(value) for key, value in attributes.items()}
    return Feature(parts, texts, circles)


def _first_text(value: Any) -> Any:
    match value:
        case [{"text": text}, *_]:
            return text
    return value


def _legacy_crs(member: Any) -> str | None:
    """The `crs` member that GeoJSON had until 2016, and that GIS programs still write."""
    if not member or isinstance(member, str):
        return member or None
    properties = member["properties"]
    if "href" in properties:
        raise InputError("its `crs` is a link, and links are not followed.", "Remove it, and set `crs` in the spec.")
    return str(properties["name"]) if "name" in properties else f"EPSG:{properties['code']}"


def _parts(geometry: Any, kind: str) -> list[BaseGeometry]:
    if kind.removeprefix("multi") not in ("polygon", "linestring", "point"):
        remedy = "Its types are FeatureCollection, Feature, Polygon, MultiPolygon and the like."
        raise InputError(f"GeoJSON has no geometry of the type {geometry['type'][:60]!r}.", remedy)
    members = [
        member for member in (geometry["coordinates"] if "multi" in kind else [geometry["coordinates"]]) if member
    ]
    match kind.removeprefix("multi"):
        case "polygon":
            return [polygon([vertices(ring) for ring in rings]) for rings in members]
        case "linestring":
            return [line(vertices(rows)) for rows in members]
        case _:
            return [line(vertices([row])) for row in members]
