"""Finds a track's columns in a table's header, by their usual names."""

import math
import re
from dataclasses import dataclass

from lidarplan.errors import InputError
from lidarplan.text import FOOT
from lidarplan.verify.flown.tracks.recording import TrackDatum

_TIME_UNITS = {"s|secs?|seconds?|utc|gps|sow": 1.0, "ms|milliseconds?": 1e-3, "us|usec|microseconds?": 1e-6}
_LENGTH_UNITS = {"m|met(er|re)s?": 1.0, "ft|feet": FOOT}
_ANGLE_UNITS = {"deg|degrees?|dd": 1.0, "rad|radians?": 180 / math.pi}
_HEIGHT = "(alt|altitude|height|elev|elevation|h)"

# Each list is in order of preference. A name is matched in lower case, without its spaces and punctuation.
_NAMES = {
    "time": (_TIME_UNITS, ["t|time|gps(time|sow|seconds)|(elapsed|flight|fly)(time)?|seconds|sow|timeboot",
                           "timestamp|(utc|unix|iso)(time)?|datetime"]),
    "latitude": (_ANGLE_UNITS, ["(gps|osd)?(lat|latitude)"]),
    "longitude": (_ANGLE_UNITS, ["(gps|osd)?(lon|lng|long|longitude)"]),
    "roll": (_ANGLE_UNITS, ["(osd)?(roll|bank)"]),
    "pitch": (_ANGLE_UNITS, ["(osd)?pitch"]),
    "heading": (_ANGLE_UNITS, ["(osd)?yaw|trueheading", "heading|hdg|compassheading"]),
}  # fmt: skip
_ALTITUDES: list[tuple[str, TrackDatum]] = [
    ("alt|altitude", "plan"),
    (f"{_HEIGHT}?(a?msl|abovesealevel)|(a?msl|ortho|orthometric){_HEIGHT}", "sea-level"),
    (f"hae|{_HEIGHT}(ell|ellipsoid|ellipsoidal|hae)|(ell|ellipsoid|ellipsoidal){_HEIGHT}", "ellipsoid"),
    ("(gps|osd|abs|absolute)(alt|altitude)|ele|elev|elevation|height|h|z", "plan"),
    (f"(rel|relative){_HEIGHT}|{_HEIGHT}(rel|relative|abovetakeoff)", "take-off"),
]
_NEEDED = ("time", "latitude", "longitude", "altitude")


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    scale: float | None
    """To seconds, metres or degrees. None where the name gives no unit."""


def find_columns(header: list[str]) -> tuple[dict[str, Column], TrackDatum]:
    """The time, latitude, longitude and altitude, with any of roll, pitch and heading; and the altitudes' datum.

    >>> columns, datum = find_columns(["GPS Time", "Lat", "Lon", "Ellipsoid Height (ft)"])
    >>> columns["altitude"].scale, datum
    (0.3048, 'ellipsoid')
    """
    columns = {}
    for meaning, (units, patterns) in _NAMES.items():
        if found := next(filter(None, (_find(header, pattern, units) for pattern in patterns)), None):
            columns[meaning] = found
    datum: TrackDatum = "plan"
    for pattern, its_datum in _ALTITUDES:
        if found := _find(header, pattern, _LENGTH_UNITS):
            columns["altitude"], datum = found, its_datum
            break
    if missing := [meaning for meaning in _NEEDED if meaning not in columns]:
        raise InputError(
            f"its header names no {' and no '.join(missing)}.",
            "A track is GPX, SBET, an ArduPilot log, or CSV with columns such as t_s,lat,lon,alt_m.",
        )
    return columns, datum


def _find(header: list[str], pattern: str, units: dict[str, float]) -> Column | None:
    for index, name in enumerate(header):
        letters = re.sub(r"[\W_]", "", name).lower()
        for unit, scale in (("", None), *units.items()):
            if re.fullmatch(f"({pattern})({unit})", letters):
                return Column(index, name.strip(), scale)
    return None
