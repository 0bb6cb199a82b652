"""KML 2.2 for Google Earth: the area, and the path at its absolute altitudes."""

import html
from collections.abc import Iterable, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from pyproj import Geod

from lidarplan.export.antimeridian import Vertex, cut_path, cut_polygons
from lidarplan.export.markup import add, add_all, xml_bytes
from lidarplan.export.route import position
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Leg, Line, LonLat, Plan, Polygons
from lidarplan.text import altitude, decimal, degrees, feet

# The colour (alpha, blue, green, red) and width of each kind of thing.
STYLES = {
    "aoi": ("ff00d7ff", 2),
    "keep_out": ("ff2020e0", 2),
    "line": ("ffff40ff", 3),
    "cross_line": ("ff0090ff", 3),
    "turn": ("ffffffff", 1.5),
    "transit": ("ffffd060", 1.5),
}


def render(plan: Plan) -> Bundle:
    return Bundle({"plan.kml": document(plan)})


def document(plan: Plan, turns: bool = True) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    page = add(root, "Document")
    # Viewers show a description as HTML, so untrusted text in it is escaped once more.
    add_all(page, {"name": plan.name, "description": html.escape(f"Altitudes are above {plan.terrain.datum}.")})
    _add_styles(page)
    _add_polygons(_folder(page, "Area"), plan.name, plan.area, "aoi")
    if plan.keep_out:
        folder = _folder(page, "Keep-out zones")
        for zone in plan.keep_out:
            _add_polygons(folder, zone.name, zone.polygons, "keep_out")
    lines = {line.name: line for line in plan.lines}
    for sortie, group in groupby(plan.legs, lambda leg: leg.sortie):
        legs, suffix = list(group), f", sortie {sortie}" if len(plan.sorties) > 1 else ""
        _add_lines(page, [(leg, lines[leg.line]) for leg in legs if leg.line], plan.terrain.datum, suffix)
        for kind in ("turn", "transit") if turns else ():
            _add_links(page, [leg for leg in legs if leg.kind == kind], f"{kind.title()}s{suffix}")
    return xml_bytes(root)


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
        about = (
            f"Number {number} of sortie {line.sortie}. Track {round(line.heading_deg) % 360:03}° true, "
            f"{line.length_m:.0f} m long, at {line.altitude_m:.0f} m ({feet(line.altitude_m)} ft) above {datum}."
        )
        _add_path(_placemark(tracks, line.name, line.kind, about), leg.points, leg.altitudes_m)
        barb, tip, other_barb = _arrowhead(line)
        arrow = add(_placemark(arrows, f"{number}: {line.name}", line.kind), "MultiGeometry")
        _add_absolute(arrow, "Point", [(*position(tip), line.altitude_m)])
        for piece in cut_path([barb, tip, other_barb], [line.altitude_m] * 3):
            _add_absolute(arrow, "LineString", piece)


def _add_links(page: Element, legs: list[Leg], name: str) -> None:
    if legs:
        folder = _folder(page, name)
        for leg in legs:
            _add_path(_placemark(folder, f"Leg {leg.order}", leg.kind), leg.points, leg.altitudes_m)


def _arrowhead(line: Line) -> list[LonLat]:
    """A chevron a third of the way along, so that the labels of neighbours flown both ways lie apart."""
    geod = Geod(ellps="WGS84")
    azimuth, _, length = geod.inv(line.start.lon, line.start.lat, line.end.lon, line.end.lat)
    lon, lat, back = geod.fwd(line.start.lon, line.start.lat, azimuth, length / 3)
    size = min(length / 5, 0.6 * line.strip_width_m) or length / 20
    return [geod.fwd(lon, lat, back - 25, size)[:2], (lon, lat), geod.fwd(lon, lat, back + 25, size)[:2]]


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
