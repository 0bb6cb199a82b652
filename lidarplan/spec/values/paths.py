"""Paths in a spec. They name local files only, so that a stranger's spec opens no connection."""

import os
import re
from pathlib import Path, PurePosixPath

from lidarplan.spec.values.reader import JsonSchema
from lidarplan.spec.values.scalars import Words
from lidarplan.spec.values.section import BadValue, shown

# A URL or connection string, a GDAL virtual path, a network share, or a data set written out as XML or JSON.
_NOT_A_FILE = re.compile(r"[a-z][\w+.-]+:|.*://|/+vsi|//|.*<|\{", re.I)


class LocalPath(Words):
    """A file's path, with forward slashes."""

    def read(self, value: object) -> str:
        if isinstance(value, list | dict):
            raise BadValue(f"Expected a path, not {shown(value)}.", "Name one file.")
        if isinstance(value, str) and "\n" in value.strip():
            raise BadValue(f"{shown(value)} holds a line break.", "Put a path with backslashes in single quotes.")
        written = super().read(os.fspath(value) if isinstance(value, os.PathLike) else value).replace("\\", "/")
        path = PurePosixPath(written).as_posix()
        if _NOT_A_FILE.match(written) or _NOT_A_FILE.match(path):
            raise _not_local(value)
        if len(path) > 1000 or any(len(part.encode()) > 255 for part in path.split("/")):
            raise BadValue(f"The path {shown(value)} is too long.")
        return path

    def written_schema(self) -> JsonSchema:
        return {**super().written_schema(), "title": "path"}


def rebase(value: object, written_in: Path, top: Path) -> str:
    """A path that was written in one folder, as seen from the top spec's."""
    path = LocalPath().read(value)
    if os.name != "nt" and re.match("[A-Za-z]:", path):
        raise BadValue(f"{shown(path)} is on a Windows drive.", "Write the path from the spec's folder.")
    try:
        local = Path(path).expanduser() if path.startswith("~/") else Path(path)
    except RuntimeError:
        raise BadValue("There is no home folder for ~.", "Write the path from the spec's folder.") from None
    full = written_in / local
    # Links among the folders are followed, because `..` leads out of a link's target and not out of the link.
    real = Path(os.path.realpath(full.parent), full.name)
    if real.as_posix().lower().startswith("/vsi"):
        raise _not_local(value)
    if written_in == top and not local.is_absolute():
        return path
    try:
        return Path(os.path.relpath(real, os.path.realpath(top))).as_posix()
    except ValueError:
        raise BadValue(f"{shown(path)} is on another drive than the spec.", "Keep the two on one drive.") from None


def _not_local(value: object) -> BadValue:
    remedy = "URLs, network shares, GDAL virtual paths and connection strings are not opened: copy the data to a file."
    return BadValue(f"{shown(value)} is not a local file.", remedy)
