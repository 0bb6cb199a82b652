"""GPX: tracks and routes as lines, and waypoints."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from shapely import LinearRing

from lidarplan.arrays import Floats
from lidarplan.site.crs import WGS84
from lidarplan.site.vector.layer import Feature, Layer, line, polygon, vertices


def read_gpx(root: Element, name: str) -> list[Layer]:
    tracks = [(track, _places(track.iter("trkpt"))) for track in root.iter("trk")]
    routes = [(route, _places(route.iter("rtept"))) for route in root.iter("rte")]
    layers = [_lines("tracks", tracks), _lines("routes", routes)]
    marks = root.findall("wpt")
    places = _places(marks)
    points = [Feature([line(xy[None])], _attributes(mark)) for mark, xy in zip(marks, places, strict=True)]
    if not any(layer.features for layer in layers) and len(places) >= 3 and LinearRing(places).is_simple:
        note = "it has only waypoints, which were taken for the corners of the area, in their order."
        layers.append(Layer(name, [Feature([polygon([places])])], WGS84, warnings=[note], role="area"))
    return [layer for layer in (*layers, Layer("waypoints", points, WGS84)) if layer.features]


def _lines(name: str, found: list[tuple[Element, Floats]]) -> Layer:
    """A track's segments are joined: a receiver starts a new one whenever it loses its fix."""
    features = [Feature([line(xy)], _attributes(element)) for element, xy in found if len(xy)]
    return Layer(name, features, WGS84, is_walked=True)


def _places(points: Iterable[Element]) -> Floats:
    return vertices([(point.get("lon", ""), point.get("lat", "")) for point in points])


def _attributes(element: Element) -> dict[str, str]:
    attributes = {tag: element.findtext(tag, "").strip() for tag in ("name", "desc", "cmt", "type")}
    if alarm := element.findtext(".//Proximity"):  # Garmin's circle round a waypoint.
        attributes["radius_m"] = alarm
    return attributes
