"""GML 2 and 3 of any schema. Each kind of feature is a layer. No schema or link is fetched."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import has_north_first, parse_crs
from lidarplan.site.vector.layer import Circle, Feature, Layer, circle, line, polygon, unread, vertices
from lidarplan.site.vector.lengths import metres_in
from lidarplan.spec.sections.ground import AxisOrder

_MEMBERS = ("featureMember", "featureMembers", "member", "hasMember")
_POLYGONS = ("Polygon", "PolygonPatch", "Triangle", "Rectangle")
_LINES = ("LineString", "Curve", "LinearRing", "Ring", "Point", "ElevatedCurve", "ElevatedPoint")
_STRAIGHT = ("LineString", "LinearRing", "LineStringSegment", "GeodesicString", "Geodesic", "Point", "ElevatedPoint")
_POSITIONS = ("posList", "pos", "coordinates", "coord")
_ARC_STEP = math.radians(1)
"""The chords then lie within 4 cm of an arc with a radius of 1 km."""
_CONVERT = "Save it as GeoPackage or GeoJSON in a GIS."


@dataclass(frozen=True)
class _Stated:
    """What an element says of its coordinates, or takes over from those round it."""

    system: str | None = None
    dimension: str | None = None

    def within(self, element: Element) -> "_Stated":
        dimension = element.get("srsDimension") or element.get("dimension") or self.dimension
        if (bounds := element.find("boundedBy/*[@srsName]")) is not None:
            return replace(self, system=bounds.get("srsName"))
        return _Stated(element.get("srsName") or self.system, dimension)


def read_gml(root: Element, name: str) -> list[Layer]:
    features: dict[tuple[str, str | None], list[Feature]] = defaultdict(list)
    for element, around in _features(root, _Stated()):
        attributes = {child.tag: (child.text or "").strip() for child in element if not len(child)}
        for system, (parts, circles) in _geometries(element, around).items():
            features[name if element is root else element.tag, system].append(Feature(parts, attributes, circles))
    is_version_2 = root.find(".//posList") is None and root.find(".//pos") is None
    layers = [
        Layer(kind, found, *_placement(system, is_version_2), needs_crs=True)
        for (kind, system), found in features.items()
    ]
    links = [each.tag for each in root.iter() if _is_link(each) and re.search(r"(?i)member|geometry|extent", each.tag)]
    return [*layers, unread(f"the links in <{links[0]}>")] if links else layers


def _features(element: Element, stated: _Stated) -> Iterator[tuple[Element, _Stated]]:
    """The members of a collection and of those within it, or else the element itself."""
    members = [feature for child in element if child.tag in _MEMBERS for feature in child]
    for member in members:
        yield from _features(member, stated.within(element))
    if not members:
        yield element, stated


def _geometries(feature: Element, around: _Stated) -> dict[str | None, tuple[list[BaseGeometry], list[Circle]]]:
    """For each coordinate system."""
    found: dict[str | None, tuple[list[BaseGeometry], list[Circle]]] = defaultdict(lambda: ([], []))
    pending = [(feature, around)]
    while pending:
        element, outer = pending.pop()
        stated = outer.within(element)
        if element.tag in (*_POLYGONS, *_LINES):
            stated = replace(
                stated, system=next(filter(None, (e.get("srsName") for e in element.iter())), outer.system)
            )
            parts, circles = found[stated.system]
            _add_shape(element, stated, parts, circles)
        elif element.tag in (*_POSITIONS, "lowerCorner") and (element.text or "").strip():
            raise InputError(f"its <{feature.tag}> has a shape of a kind that is not read.", _CONVERT)
        elif element.tag != "boundedBy":
            pending += [(child, stated) for child in reversed(element)]
    return found


def _add_shape(element: Element, stated: _Stated, parts: list[BaseGeometry], circles: list[Circle]) -> None:
    is_polygon = element.tag in _POLYGONS
    outer = [side for side in element if side.tag in ("exterior", "outerBoundaryIs")] if is_polygon else [element]
    if outer and (round_one := outer[0].find(".//CircleByCenterPoint")) is not None:
        radius = round_one.find("radius")
        metres = None if radius is None else metres_in(radius.text, radius.get("uom", ""))
        circles.append(circle(_positions(round_one, stated)[0], metres))
    elif is_polygon:
        holes = [side for side in element if side.tag in ("interior", "innerBoundaryIs")]
        parts.append(polygon([_course(side, stated) for side in (*outer, *holes)]))
    else:
        parts.append(line(_course(element, stated)))


def _course(element: Element, outer: _Stated) -> Floats:
    """The vertices of a curve, which may be made of other curves."""
    stated = outer.within(element)
    if element.tag in _STRAIGHT:
        return _positions(element, stated)
    if element.tag in ("Arc", "ArcString", "Circle"):
        return _arcs(_positions(element, stated) @ np.array([1, 1j]), is_whole=element.tag == "Circle")
    if _is_link(element) or any(child.tag in _POSITIONS for child in element):
        raise InputError(
            f"an outline in it has a <{element.tag}> that is a link, or a curve that is not read.", _CONVERT
        )
    course = np.vstack([np.empty((0, 2)), *(_course(child, stated) for child in element)])
    return course[::-1] if element.get("orientation") == "-" else course


def _positions(element: Element, outer: _Stated) -> Floats:
    rows: list[list[str]] = []
    for child in element.iter():
        text = (child.text or "").strip()
        if _is_link(child):
            raise InputError("a vertex in it is a link.", _CONVERT)
        if child.tag == "pos":
            rows.append(text.split())
        elif child.tag == "coord":
            rows.append([child.findtext("X", ""), child.findtext("Y", "")])
        elif child.tag == "coordinates":
            tuples = re.sub(r"\s*,\s*", ",", text).split(child.get("ts", "").strip() or None)
            comma, point = child.get("cs", ",").strip() or None, child.get("decimal", ".")
            rows += [[number.replace(point, ".") for number in each.split(comma)] for each in tuples]
        elif child.tag == "posList":
            rows += _grouped(text.split(), outer.within(child))
    return vertices(rows)


def _grouped(numbers: list[str], stated: _Stated) -> list[list[str]]:
    size = {"2": 2, "3": 3}.get(stated.dimension or "")
    if size is None:  # Writers often leave it out. Heights taken for coordinates would scatter the vertices.
        fitting = [size for size in (2, 3) if numbers and not len(numbers) % size]
        size = min(fitting, key=lambda size: np.ptp(vertices(_runs(numbers, size)), axis=0).max(), default=2)
    if len(numbers) % size:
        raise InputError(f"a posList has {len(numbers)} numbers, which is not {size} for each vertex.", _CONVERT)
    return _runs(numbers, size)


def _runs(numbers: list[str], size: int) -> list[list[str]]:
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]


def _arcs(points: Floats, is_whole: bool) -> Floats:
    """Chords along the arcs through each three points, which are complex numbers."""
    if len(points) < 3 or len(points) % 2 == 0:
        raise InputError("an arc in it does not have three points.", _CONVERT)
    course = [points[0]]
    for start, middle, end in zip(points[:-2:2], points[1::2], points[2::2], strict=True):
        ratio = (end - start) / (middle - start) if middle != start else 0j
        if abs(ratio.imag) > 1e-9 or start == end:
            share = 0.5 if start == end else (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
            centre = start + (middle - start) * share
            sweep = np.angle((end - centre) / (start - centre)) % math.tau
            if is_whole or start == end:
                sweep, end = math.tau, start
            elif ratio.imag < 0:  # Clockwise.
                sweep -= math.tau
            angles = np.linspace(0, sweep, math.ceil(abs(sweep) / _ARC_STEP) + 1)[1:-1]
            course += list(centre + (start - centre) * np.exp(1j * angles))
        course.append(end)
    return np.column_stack([np.real(course), np.imag(course)])


def _placement(system: str | None, is_version_2: bool) -> tuple[str | None, AxisOrder | None]:
    """A URN or an address means the system's own order of axes. Writers differ on what a bare code means."""
    if system is None:
        return None, None
    if german := re.match(r"urn:adv:crs:ETRS89_UTM(3\d)", system):
        return f"EPSG:258{german[1]}", "lon-lat"
    code = re.fullmatch(r".*epsg.*[:/#](\d+)", system.strip(), re.IGNORECASE)
    name = f"EPSG:{code[1]}" if code and "," not in system and "compound" not in system else system
    try:
        is_north_first = has_north_first(parse_crs(name))
    except InputError:
        return None, None
    if not is_north_first:
        return name, "lon-lat"
    if system.startswith("urn:") or "/def/crs" in system:
        return name, "lat-lon"
    return name, "lon-lat" if is_version_2 or "epsg.xml#" in system else None


def _is_link(element: Element) -> bool:
    return not len(element) and any(key.endswith("href") for key in element.attrib)
