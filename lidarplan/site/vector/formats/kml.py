"""KML. Each folder is a layer. Links to other files are never followed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import WGS84
from lidarplan.site.vector.layer import Feature, Layer, line, polygon, unread, vertices

_LONGEST_STEP = 5.0
"""Degrees between vertices, beyond which a run of numbers was not split into the right tuples."""


def read_kml(root: Element, name: str) -> list[Layer]:
    folders = defaultdict(list)
    for folder, placemark in _placemarks(root, name):
        folders[folder].append(_feature(placemark))
    layers = [Layer(folder, features, WGS84) for folder, features in folders.items()]
    for link in root.iter("NetworkLink"):
        layers.append(unread(f"the link to {link.findtext('.//href', '').strip()}"))
    for overlay in root.iter("GroundOverlay"):
        layers.append(unread(f"the image overlay {overlay.findtext('name', '').strip()!r}"))
    return layers


def coordinate_list(text: str) -> Floats:
    """Longitudes and latitudes from tuples of two or three, with the stray commas and spaces that Google Earth allows.

    >>> coordinate_list("8.1, 50.1,0, 8.2,50.2,0,").tolist() == coordinate_list("8.1 50.1 8.2 50.2").tolist()
    True
    """
    spaced = " ".join(text.replace(";", " ").split())
    groups = re.sub(" ?, ?", ",", spaced).split() if "," in spaced else [spaced] * bool(spaced)
    return np.vstack([np.empty((0, 2)), *(_tuples(group) for group in groups)])


def _tuples(group: str) -> Floats:
    numbers = [number for number in re.split("[, ]", group) if number]
    if len(numbers) in (2, 3):
        return vertices([numbers])
    # With decimal commas there is no point in it.
    for size in (3, 2) if "." in group else ():
        if not len(numbers) % size:
            xy = vertices([numbers[start : start + size] for start in range(0, len(numbers), size)])
            if np.abs(np.diff(xy, axis=0)).max() < _LONGEST_STEP:
                return xy
    remedy = "Write decimal points, and spaces between vertices."
    raise InputError(f"{group[:60]!r} is not longitude,latitude,height.", remedy)


def _placemarks(root: Element, name: str) -> Iterator[tuple[str, Element]]:
    """Each placemark in the file's order, with the name of the nearest folder."""
    pending = [(name, root)]
    while pending:
        folder, element = pending.pop()
        if element.tag == "Placemark":
            yield folder, element
        else:
            folder = element.findtext("name", "").strip() or folder
            pending.extend((folder, child) for child in reversed(element))


def _feature(placemark: Element) -> Feature:
    attributes = {tag: placemark.findtext(tag, "").strip() for tag in ("name", "description")}
    attributes |= {data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")}
    attributes |= {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}
    parts = [part for element in placemark.iter("Polygon") for part in _polygon(element)]
    loose_rings = placemark.findall("LinearRing") + placemark.findall(".//MultiGeometry/LinearRing")
    parts += [polygon([xy]) for ring in loose_rings if len(xy := _coordinates(ring))]
    parts += [line(_coordinates(element)) for tag in ("LineString", "Point") for element in placemark.iter(tag)]
    parts += [
        line(vertices([(at.text or "").split() for at in track.iter("coord")])) for track in placemark.iter("Track")
    ]
    for place in placemark.findall(".//Model/Location"):
        parts.append(line(vertices([(place.findtext("longitude", ""), place.findtext("latitude", ""))])))
    return Feature(parts, attributes)


def _polygon(element: Element) -> list[BaseGeometry]:
    """Google Earth saves a polygon that was never drawn with no coordinates."""
    holes = element.findall("innerBoundaryIs//coordinates")
    outer = [
        xy for each in element.iter("coordinates") if each not in holes and len(xy := coordinate_list(each.text or ""))
    ]
    inner = [xy for hole in holes if len(xy := coordinate_list(hole.text or "")) >= 3]
    if len(outer) > 1 and inner:
        raise InputError(f"a polygon has holes and {len(outer)} outer boundaries.", "Export the file again.")
    return [polygon([ring, *inner]) for ring in outer]


def _coordinates(element: Element) -> Floats:
    return coordinate_list(element.findtext("coordinates", ""))
