"""KML 2.2 for Google Earth: the area, and the path at its absolute altitudes."""

import html
from collections.abc import Iterable, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from lidarplan.export.antimeridian import Vertex, cut_path, cut_polygons
from lidarplan.export.markup import add, add_all, xml_bytes
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.shapes import places_along
from lidarplan.export.route.waypoints import EARTH, position
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Leg, Line, LonLat, Plan, Polygons
from lidarplan.text import altitude, decimal, degrees, feet, one_line

# The colour (alpha, blue, green, red) and width of each kind of thing.
STYLES = {
    "aoi": ("ff00d7ff", 2),
    "keep_out": ("ff2020e0", 2),
    "left_out": ("ff909090", 2),
    "line": ("ffff40ff", 3),
    "cross_line": ("ff0090ff", 3),
    "turn": ("ffffffff", 1.5),
    "transit": ("ffffd060", 1.5),
    "calibration": ("ff60ff60", 1.5),
}


def render(plan: Plan) -> Bundle:
    datum = one_line(plan.terrain.datum)
    doubt = f"plan.kml takes {datum} for sea level, and may be up to 100 m off. Set terrain.datum."
    return Bundle({"plan.kml": document(plan)}, (doubt,) if Heights.above_sea_level(plan).is_guess else ())


def document(plan: Plan, turns: bool = True) -> bytes:
    heights = Heights.above_sea_level(plan)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    page = add(root, "Document")
    # Viewers show a description as HTML, so untrusted text in it is escaped once more.
    add_all(page, {"name": plan.name, "description": html.escape(f"Altitudes are above {heights.name}.")})
    _add_styles(page)
    _add_polygons(_folder(page, "Area"), plan.name, plan.area, "aoi")
    if plan.keep_out:
        folder = _folder(page, "Keep-out zones")
        for zone in plan.keep_out:
            _add_polygons(folder, zone.name, zone.polygons, "keep_out")
    if plan.left_out:
        folder = _folder(page, "Left out")
        for piece in plan.left_out:
            _add_polygons(folder, piece.zone, piece.polygons, "left_out")
    lines = {line.name: line for line in plan.lines}
    for sortie, group in groupby(plan.legs, lambda leg: leg.sortie):
        legs = [_above_sea_level(leg, heights) for leg in group]
        suffix = f", sortie {sortie}" if len(plan.sorties) > 1 else ""
        _add_lines(page, [(leg, lines[leg.line]) for leg in legs if leg.line], heights.name, suffix)
        for kind in ("turn", "transit", "calibration") if turns else ():
            _add_links(page, [leg for leg in legs if leg.kind == kind], f"{kind.title()}s{suffix}")
    return xml_bytes(root)


def _above_sea_level(leg: Leg, heights: Heights) -> Leg:
    lon, lat = np.array(leg.points).T
    return leg.model_copy(update={"altitudes_m": heights.of(lon, lat, leg.altitudes_m).tolist()})


def _add_styles(page: Element) -> None:
    for kind, (colour, width) in STYLES.items():
        style = add(page, "Style", id=kind)
        add(add(style, "IconStyle"), "Icon")  # An empty icon leaves the label alone, and needs no network.
        add(add(style, "LabelStyle"), "scale", 0.8)
        add_all(add(style, "LineStyle"), {"color": colour, "width": width})
        add(add(style, "PolyStyle"), "color", f"30{colour[2:]}")


def _add_lines(page: Element, lines: list[tuple[Leg, Line]], datum: str, suffix: str) -> None:
    tracks, arrows = _folder(page, f"Lines{suffix}"), _folder(page, f"Directions{suffix}")
    for number, (leg, line) in enumerate(lines, 1):
        low, top = min(leg.altitudes_m), max(leg.altitudes_m)
        level = f"{top:.0f} m ({feet(top)} ft)"
        if top - low > 1:
            level = f"{low:.0f} m ({feet(low)} ft) to {level}"
        about = (
            f"Number {number} of sortie {line.sortie}. Track {round(line.heading_deg) % 360:03}° true, "
            f"{line.length_m:.0f} m long, at {level} above {datum}."
        )
        _add_path(_placemark(tracks, line.name, line.kind, about), leg.points, leg.altitudes_m)
        (barb, tip, other_barb), height = _arrowhead(leg, line)
        arrow = add(_placemark(arrows, f"{number}: {line.name}", line.kind), "MultiGeometry")
        _add_absolute(arrow, "Point", [(*position(tip), height)])
        for piece in cut_path([barb, tip, other_barb], [height] * 3):
            _add_absolute(arrow, "LineString", piece)


def _add_links(page: Element, legs: list[Leg], name: str) -> None:
    if legs:
        folder = _folder(page, name)
        for leg in legs:
            _add_path(_placemark(folder, f"Leg {leg.order}", leg.kind), leg.points, leg.altitudes_m)


def _arrowhead(leg: Leg, line: Line) -> tuple[list[LonLat], float]:
    """A chevron and its altitude, a third of the way along, so that the labels of neighbours lie apart."""
    lon, lat, height, track = places_along(leg, np.array([line.length_m / 3]))[0].tolist()
    size = min(line.length_m / 5, 0.6 * line.strip_width_m) or line.length_m / 20
    barb, other_barb = (EARTH.fwd(lon, lat, track + turn, size)[:2] for turn in (155, 205))
    return [barb, (lon, lat), other_barb], height


def _add_polygons(folder: Element, name: str, polygons: Polygons, kind: str) -> None:
    parts = cut_polygons(polygons).geoms
    placemark = _placemark(folder, name, kind)
    parent = placemark if len(parts) == 1 else add(placemark, "MultiGeometry")
    for part in parts:
        polygon = add_all(add(parent, "Polygon"), {"tessellate": 1})
        for tag, ring in [("outerBoundaryIs", part.exterior), *(("innerBoundaryIs", hole) for hole in part.interiors)]:
            add(add(add(polygon, tag), "LinearRing"), "coordinates", " ".join(map(_lonlat, ring.coords)))


def _add_path(placemark: Element, points: list[LonLat], altitudes: list[float]) -> None:
    pieces = cut_path(points, altitudes)
    parent = placemark if len(pieces) == 1 else add(placemark, "MultiGeometry")
    for piece in pieces:
        _add_absolute(parent, "LineString", piece)


def _add_absolute(parent: Element, tag: str, vertices: Iterable[Vertex]) -> None:
    coordinates = " ".join(f"{_lonlat(vertex)},{decimal(altitude(vertex[2]))}" for vertex in vertices)
    add_all(add(parent, tag), {"altitudeMode": "absolute", "coordinates": coordinates})


def _lonlat(point: Sequence[float]) -> str:
    return f"{decimal(degrees(point[0]))},{decimal(degrees(point[1]))}"


def _folder(page: Element, name: str) -> Element:
    return add_all(add(page, "Folder"), {"name": name})


def _placemark(folder: Element, name: str, kind: str, about: str = "") -> Element:
    placemark = add_all(add(folder, "Placemark"), {"name": name})
    if about:
        add(placemark, "description", html.escape(about))
    add(placemark, "styleUrl", f"#{kind}")
    return placemark
