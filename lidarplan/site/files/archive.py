"""Unpacks zip, tar and gzip files, never to a folder that the archive names."""

import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import head

_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError)


def is_archive(path: Path) -> bool:
    start = head(path, 262)
    return start.startswith((b"PK\3\4", b"\x1f\x8b\x08")) or start[257:] == b"ustar"


def unpack(
    path: Path, folder: Path, wanted: Callable[[PurePosixPath], bool], check_size: Callable[[int], None]
) -> dict[PurePosixPath, Path | None]:
    """Each member's copy under `folder`, or None if it is not wanted. `check_size` is told the bytes so far."""
    copies: dict[PurePosixPath, Path | None] = {}
    folders: dict[PurePosixPath, Path] = {}
    total = 0
    try:
        for written, open_member in _members(path):
            name = PurePosixPath(written.replace("\\", "/"))
            if name.name.startswith(".") or not name.name:  # macOS adds a hidden ._ twin of each file.
                continue
            copies[name] = None
            if wanted(name):
                home = folders.setdefault(name.parent, folder / str(len(folders)))
                home.mkdir(parents=True, exist_ok=True)
                copies[name] = copy = home / re.sub(r'[:<>"|?*\0]', "_", name.name)
                with open_member() as member, copy.open("wb") as file:
                    while block := member.read(1 << 20):
                        check_size(total := total + len(block))
                        file.write(block)
    except _DAMAGE as error:
        raise InputError("it is a damaged or encrypted zip archive.", "Unpack it, or fetch it again.") from error
    return copies


def _members(path: Path) -> Iterator[tuple[str, Callable[[], IO[bytes] | Any]]]:
    """The name of each plain file, and how to open it."""
    if head(path, 2) == b"PK":
        with zipfile.ZipFile(path) as zipped:
            yield from ((each.filename, partial(zipped.open, each)) for each in zipped.infolist() if not each.is_dir())
    elif tarfile.is_tarfile(path) and not path.name.lower().endswith(".hgt.gz"):  # Sea, all zeros, is an empty tar.
        with tarfile.open(path) as tar:
            yield from ((each.name, partial(tar.extractfile, each)) for each in tar if each.isfile())
    else:
        yield path.stem, partial(gzip.open, path)
