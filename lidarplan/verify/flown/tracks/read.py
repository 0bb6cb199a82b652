"""Chooses a track's reader."""

import codecs
from collections.abc import Callable
from pathlib import Path

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import head, reading
from lidarplan.verify.flown.tracks.ardupilot import read_log
from lidarplan.verify.flown.tracks.gpx import read_gpx
from lidarplan.verify.flown.tracks.recording import Recording, tidied
from lidarplan.verify.flown.tracks.sbet import read_sbet
from lidarplan.verify.flown.tracks.table import read_table


def read_track(path: Path) -> Recording:
    with reading(str(path), "--track"):
        if not path.is_file():
            raise InputError("it is a folder." if path.is_dir() else "there is no such file.", "Name the track's file.")
        return tidied(_reader(path)(path))


def _reader(path: Path) -> Callable[[Path], Recording]:
    start, suffix = head(path, 4096), path.suffix.lower()
    if not start:
        raise InputError("it is empty.", "Copy it again.")
    if suffix in (".bin", ".tlog") or (suffix == ".log" and start.startswith(b"FMT")):
        return read_log
    if suffix == ".gpx" or start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<"):
        return read_gpx
    if b"\0" not in start or start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return read_sbet if suffix == ".sbet" else read_table
    if suffix in (".sbet", ".out") or "sbet" in path.name.lower():
        return read_sbet
    raise InputError("it is not CSV, GPX, SBET (.sbet, .out) or an ArduPilot log (.bin, .tlog).", "Export it as CSV.")
