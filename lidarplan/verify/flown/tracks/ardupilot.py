"""ArduPilot's logs: the aircraft's own (.bin, or .log as text) and the ground station's (.tlog)."""

import io
import math
from collections.abc import Iterator
from contextlib import closing, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from lidarplan.errors import InputError
from lidarplan.verify.flown.tracks.recording import Recording

Fix = tuple[float, ...]
"""Time, longitude, latitude, altitude, roll, pitch and heading."""
_UNKNOWN = (math.nan,) * 3


def read_log(path: Path) -> Recording:
    try:
        from pymavlink import DFReader, mavutil
    except ImportError:
        raise InputError("ArduPilot's logs need an extra.", "Run: pip install 'lidarplan[ardupilot]'") from None
    # Each reader is named, since mavlink_connection would take some names of files for network addresses.
    readers = {".bin": DFReader.DFReader_binary, ".log": DFReader.DFReader_text, ".tlog": mavutil.mavlogfile}
    suffix = path.suffix.lower()
    try:
        # pymavlink prints a line for each byte that it cannot place, and raises whatever a damaged field leads to.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), closing(readers[suffix](str(path))) as log:
            fixes = list(_telemetry(log) if suffix == ".tlog" else _dataflash(log))
    except Exception as error:
        raise InputError("it is damaged, or not an ArduPilot log.", "Download it from the aircraft again.") from error
    if not fixes:
        raise InputError("it holds none of the positions of an ArduPilot log.", "Check that it is the flight's log.")
    times, lon, lat, altitudes, roll, pitch, heading = np.array(fixes).T
    return Recording(times, lon, lat, altitudes, "sea-level", {"roll": roll, "pitch": pitch, "heading": heading})


def _dataflash(log: Any) -> Iterator[Fix]:
    """POS is the filter's own estimate. Each takes the last attitude before it."""
    attitude = _UNKNOWN
    while message := log.recv_match(type=["POS", "ATT"]):
        if message.get_type() == "ATT":
            attitude = message.Roll, message.Pitch, message.Yaw
        else:
            yield message.TimeUS / 1e6, message.Lng, message.Lat, message.Alt, *attitude


def _telemetry(log: Any) -> Iterator[Fix]:
    """Of the first aircraft that tells its position. A gimbal, or another aircraft on the link, sends these too."""
    attitudes, aircraft = {}, None
    while message := log.recv_match(type=["GLOBAL_POSITION_INT", "ATTITUDE"]):
        sender = message.get_srcSystem(), message.get_srcComponent()
        if message.get_type() == "ATTITUDE":
            attitudes[sender] = tuple(map(math.degrees, (message.roll, message.pitch, message.yaw)))
        elif sender == (aircraft := aircraft or sender):
            place = message.lon / 1e7, message.lat / 1e7, message.alt / 1e3
            yield message.time_boot_ms / 1e3, *place, *attitudes.get(sender, _UNKNOWN)
