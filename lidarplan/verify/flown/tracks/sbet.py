"""Applanix's smoothed best estimate of trajectory: records of 17 little-endian doubles, and no header."""

from pathlib import Path

import numpy as np

from lidarplan.errors import InputError
from lidarplan.verify.flown.tracks.recording import Recording, first_in_each_tick

_FIELDS = 17
_TIME, _LAT, _LON, _HEIGHT, _ROLL, _PITCH, _HEADING, _WANDER = 0, 1, 2, 3, 7, 8, 9, 10
_RECORDS_AT_ONCE = 100_000


def read_sbet(path: Path) -> Recording:
    size = path.stat().st_size
    parts = [np.empty((0, _FIELDS))]
    with path.open("rb") as file:
        for first in range(0, size // (8 * _FIELDS), _RECORDS_AT_ONCE):
            count = min(_RECORDS_AT_ONCE, size // (8 * _FIELDS) - first)
            records = np.fromfile(file, "<f8", count * _FIELDS).reshape(count, _FIELDS)
            sound = (
                (records[:, _TIME] >= 0)
                & (records[:, _TIME] < 1e10)
                & (abs(records[:, _LAT]) <= np.pi / 2)
                & (abs(records[:, _HEIGHT]) < 1e5)
                & (abs(records[:, [_LON, _ROLL, _PITCH, _HEADING, _WANDER]]) <= 2 * np.pi + 1e-6).all(axis=1)
            )
            if not sound.all():
                cause = f"it is damaged, or not an SBET: record {first + sound.argmin() + 1:,} is no place on Earth."
                raise InputError(cause, "Give the trajectory, sbet_*.out, and not the smrmsg or the raw file.")
            parts.append(records[first_in_each_tick(records[:, _TIME])])
    if size % (8 * _FIELDS):
        raise InputError("it is cut short, or not an SBET: its last record is not whole.", "Copy it again.")
    kept = np.concatenate(parts).T
    # The heading is of the platform's frame, which has wandered from north.
    attitude = {"roll": kept[_ROLL], "pitch": kept[_PITCH], "heading": kept[_HEADING] - kept[_WANDER]}
    attitude = {name: np.degrees(angles) for name, angles in attitude.items()}
    places = np.degrees(kept[_LON]), np.degrees(kept[_LAT]), kept[_HEIGHT]
    return Recording(kept[_TIME], *places, "ellipsoid", attitude, is_of_scanner=True)
