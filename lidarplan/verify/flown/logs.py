"""The track files, in the plan's frame and on its datum."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points
from lidarplan.errors import InputError, Place
from lidarplan.plan import Plan, Position
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.verify.flown.altitudes import Altitudes, altitudes_of
from lidarplan.verify.flown.tracks.read import read_track
from lidarplan.verify.flown.tracks.recording import Recording, TrackDatum
from lidarplan.verify.track import describe

_FOREIGN = 20_000.0
"""Metres. A track that comes no nearer to the area is of another job."""
_NEARBY_DEG = 30.0
"""Further from its meridian, the local frame means little."""


@dataclass(frozen=True)
class TrackOptions:
    """What the user knows of the files, and they do not say."""

    datum: TrackDatum | None = None
    offset: float = 0.0
    """Metres to add to the altitudes."""
    stabilised: bool = False
    """The scanner stays level and on course, whatever the aircraft does."""


@dataclass(frozen=True, eq=False)
class Log:
    """One file. The arrays are (n,); angles are in radians, and NaN where they are not known."""

    name: str
    times: Floats
    points: Points
    altitudes: Altitudes
    roll: Floats
    pitch: Floats
    nose: Floats
    """Its direction in the local frame, anticlockwise from east."""
    warnings: tuple[str, ...]


def read_logs(paths: Sequence[Path], plan: Plan, site: Site, options: TrackOptions) -> list[Log]:
    """In the order of their clocks."""
    logs = [_placed(path, read_track(path), plan, site, options) for path in paths]
    return sorted(logs, key=lambda log: log.times[0])


def _placed(path: Path, recording: Recording, plan: Plan, site: Site, options: TrackOptions) -> Log:
    start = Position(lat=recording.lat[0], lon=(recording.lon[0] + 180) % 360 - 180)
    recording = recording.only(abs((recording.lon - site.frame.lon + 180) % 360 - 180) < _NEARBY_DEG)
    points = _local(site.frame, recording.lon, recording.lat)
    west, south, east, north = site.area.bounds
    near = shapely.box(west - _FOREIGN, south - _FOREIGN, east + _FOREIGN, north + _FOREIGN)
    if shapely.contains_xy(near, points.real, points.imag).sum() < 2:
        raise InputError(
            f"This track never comes near the plan's area: it starts at {describe(start)}, and the area is at "
            f"{describe(plan.centre)}.",
            "Check that it is of this job, and that its latitudes and longitudes are not swapped.",
            place=Place(str(path)),
        )
    altitudes = altitudes_of(str(path), recording, points, plan, site, options.datum, options.offset)

    attitude, unknown = dict(recording.attitude), np.full(len(points), np.nan)
    if options.stabilised:
        attitude = {}
    elif plan.spec.sensor.dji_code and not recording.is_of_scanner:
        # DJI's scanners hang on a gimbal, which holds them level and follows the nose.
        attitude = {name: angles for name, angles in attitude.items() if name == "heading"}
    roll, pitch, heading = (np.radians(attitude.get(name, unknown)) for name in ("roll", "pitch", "heading"))
    true_north = np.angle(points - _local(site.frame, recording.lon, recording.lat - 1e-4))
    warnings = tuple(f"{path}: {warning}" for warning in (*recording.warnings, *altitudes.warnings))
    return Log(str(path), recording.times, points, altitudes, roll, pitch, true_north - heading, warnings)


def _local(frame: Frame, lon: Floats, lat: Floats) -> Points:
    east, north = frame.to_local(np.column_stack([lon, lat])).T
    return np.asarray(east + 1j * north, np.complex128)
