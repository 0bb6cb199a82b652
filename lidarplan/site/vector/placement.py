"""Where on the Earth a layer's coordinates are: their system and their order, never guessed."""

import numpy as np
from pyproj import CRS

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import WGS84, choose_crs, describe_place, may_call_north_x, near_longitude, to_lonlat
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.vector.layer import Layer
from lidarplan.spec.sections.ground import AxisOrder, PolygonFile

_ORDERS: tuple[AxisOrder, ...] = ("lon-lat", "lat-lon")
_OVERREACH = 3.0
"""Degrees by which a projection is commonly used beyond its official area."""


def find_crs(layer: Layer, xy: Floats, source: PolygonFile, key: str, inputs: Inputs) -> CRS:
    crs = choose_crs(layer.crs, source.crs, f"{key}.crs", inputs)
    like_degrees = np.abs(xy).max() <= 360
    first = f"{xy[0, 0]:.10g}, {xy[0, 1]:.10g}"
    if crs is None and (layer.needs_crs or not like_degrees):
        remedy = "EPSG:4326 if they are degrees on WGS 84" if like_degrees else "its code, such as EPSG:32611"
        cause = f"it does not state its coordinate system, and its first vertex is {first}."
        raise InputError(cause, f"Set {key}.crs to {remedy}.", f"{key}.crs")
    crs = crs or CRS(WGS84)
    if crs.is_geographic != like_degrees and (crs.is_geographic or np.ptp(xy, axis=0).max() < 5):
        kind = "look like" if like_degrees else "are not"
        cause = f"coordinates such as {first} {kind} degrees, so they are not in {crs.name}."
        raise InputError(cause, f"Set {key}.crs to the system that the file is in.", f"{key}.crs")
    return crs


def find_order(layer: Layer, xy: Floats, crs: CRS, source: PolygonFile, key: str, inputs: Inputs) -> AxisOrder:
    """The order that the spec or the file states, or else the only one that gives a place where the system is used."""
    places = {"lon-lat": to_lonlat(crs, xy), "lat-lon": to_lonlat(crs, xy[:, ::-1])}
    possible = [order for order in _ORDERS if (np.abs(places[order]) <= (360, 90)).all()]
    likely = [order for order in possible if _is_used_at(crs, places[order])]
    is_in_doubt = layer.is_x_y and may_call_north_x(crs)
    stated = None if is_in_doubt else layer.order
    order, order_key = source.axis_order or stated, f"{key}.axis_order"
    if order is None and len(likely) == 1:
        return likely[0]
    if order is None and possible:
        options = " or ".join(f"{order} (it starts at {describe_place(*places[order][0])})" for order in possible)
        doubt = "" if likely else f" Neither order puts it where {crs.name} is used, so check {key}.crs too."
        cause = "the order of its coordinates is not stated."
        if is_in_doubt:
            cause = f"in {crs.name} a surveyor's X is the northing and a GIS's is the easting, so their order is open."
        raise InputError(cause + doubt, f"Set {order_key} to {options}.", order_key)
    if order not in likely and likely:
        cause = f"read as {order}, it lies outside the range of {crs.name}. Its coordinates seem to be swapped."
        raise InputError(cause, f"Set {order_key} to {likely[0]}, or correct {key}.crs.", order_key)
    if order is None or order not in possible:
        raise InputError(f"its coordinates lie outside the range of {crs.name}.", f"Correct {key}.crs.", f"{key}.crs")
    if order not in likely:
        place = describe_place(*places[order][0])
        inputs.warn(f"{key}.crs: {source.path} comes to lie at {place}, far from where {crs.name} is used.")
    if stated not in (None, order):
        inputs.warn(f"{order_key}: {source.path} states the order {stated}, but was read as {order}, as the spec says.")
    return order


def _is_used_at(crs: CRS, lonlat: Floats) -> bool:
    # A system read from WKT has no area of use, but its twin in the database has.
    area = crs.area_of_use or ((code := crs.to_epsg()) and CRS(code).area_of_use)
    if not area:
        return True
    half_width = ((area.east - area.west) % 360 or 360) / 2
    centre = area.west + half_width
    lon, lat = near_longitude(lonlat[:, 0], centre), lonlat[:, 1]
    within = (
        (abs(lon - centre) <= half_width + _OVERREACH)
        & (lat >= area.south - _OVERREACH)
        & (lat <= area.north + _OVERREACH)
    )
    return bool(within.any())
