"""The track points of a GPX file."""

from pathlib import Path

import numpy as np

from lidarplan.errors import InputError
from lidarplan.site.files.text import decode, parse_xml
from lidarplan.site.limits import check_bytes
from lidarplan.verify.flown.tracks.clock import seconds_of
from lidarplan.verify.flown.tracks.recording import Recording


def read_gpx(path: Path) -> Recording:
    check_bytes(path.stat().st_size)
    root = parse_xml(decode(path.read_bytes()))
    points = root.findall(".//{*}trkpt")
    if not points:
        raise InputError("it has no GPX track points.", "Export the track that was flown, not a route or waypoints.")
    fixes = []
    for number, point in enumerate(points, 1):
        time, altitude = point.findtext("{*}time"), point.findtext("{*}ele")
        try:
            place = float(point.attrib["lon"]), float(point.attrib["lat"]), float(altitude or "nan")
            fixes.append((seconds_of(time) if time else np.nan, *place))
        except (KeyError, ValueError):
            raise InputError(f"its track point {number:,} cannot be read.", "Export it again.") from None
    times, lon, lat, altitudes = np.array(fixes).T
    return Recording(times, lon, lat, altitudes)
