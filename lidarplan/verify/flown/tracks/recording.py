"""A track as a file holds it, and the tidying that every format needs."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.errors import InputError

TrackDatum = Literal["plan", "sea-level", "ellipsoid", "take-off"]
FINEST_S = 0.1
"""Fixes closer in time than this say nothing more about a swath."""
_DAY, _WEEK = 86_400, 604_800


@dataclass(frozen=True, eq=False)
class Recording:
    """Every array has shape (n,). Seconds, degrees and metres."""

    times: Floats
    lon: Floats
    lat: Floats
    altitudes: Floats
    datum: TrackDatum = "plan"
    """What the format says that the altitudes are above."""
    attitude: dict[str, Floats] = field(default_factory=dict)
    """Any of roll (right wing down), pitch (nose up) and heading (true)."""
    warnings: tuple[str, ...] = ()
    is_of_scanner: bool = False
    """The attitude is the scanner's own, and not that of an aircraft which may carry it on a gimbal."""

    def only(self, fixes: Flags | Ints) -> "Recording":
        attitude = {name: angles[fixes] for name, angles in self.attitude.items()}
        places = {name: getattr(self, name)[fixes] for name in ("times", "lon", "lat", "altitudes")}
        return replace(self, attitude=attitude, **places)


def tidied(raw: Recording) -> Recording:
    """Without the records that have no fix, and with at most one fix in `FINEST_S`."""
    # A receiver without a fix writes nothing, or 0° N 0° E.
    has_fix = np.isfinite([raw.times, raw.lon, raw.lat, raw.altitudes]).all(axis=0) & ((raw.lon != 0) | (raw.lat != 0))
    track = raw.only(has_fix)
    if len(track.times) < 2:
        raise InputError("it has fewer than two positions with a time and an altitude.", "Check that it is the track.")
    if abs(track.lat).max() > 90 or abs(track.lon).max() > 360:
        raise InputError("its latitudes and longitudes are not degrees.", "Export it in WGS 84 decimal degrees.")
    if -_DAY / 2 < np.median(np.diff(track.times)) < 0:  # The newest comes first.
        track = track.only(np.arange(len(track.times))[::-1])
    times = _counted_on(track.times)
    if not np.ptp(times):
        raise InputError("all its positions have the same time.", "Export it with the time of each.")
    warnings = track.warnings
    if left_out := int((~has_fix).sum()):
        warnings += (f"{left_out:,} of its {len(has_fix):,} records have no position, time or altitude.",)
    # A logger without an IMU fills those columns with nothing, or with 0.
    attitude = {name: _filled(angles) for name, angles in track.attitude.items() if np.nan_to_num(angles).any()}
    return replace(track, times=times, attitude=attitude, warnings=warnings).only(first_in_each_tick(times))


def first_in_each_tick(times: Floats) -> Flags:
    ticks = np.floor(times / FINEST_S + 1e-3)
    return np.asarray(np.diff(ticks, prepend=np.inf) != 0)


def _counted_on(times: Floats) -> Floats:
    """Seconds of the day or of the GPS week start again from 0 in a flight that passes midnight."""
    steps = np.diff(times, prepend=times[0])
    for period in (_DAY, _WEEK):
        times = times + period * np.cumsum(abs(steps + period) < 60)
    return times


def _filled(angles: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(angles))
    return np.interp(np.arange(len(angles)), known, np.unwrap(angles[known], period=360))
