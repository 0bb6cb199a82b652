"""The files that a spec names: found on the local disk only, and hashed."""

import glob
import hashlib
import os
import re
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from lidarplan.errors import InputError, safety_warning

# A URL, a GDAL virtual path, a driver's prefix (longer than a drive letter) or a network share.
_REMOTE = re.compile(r"[a-z][\w+.-]+:|/vsi|[/\\]{2}", re.IGNORECASE)
_BLOCK = 1 << 20


@dataclass
class Inputs:
    """The record of one reading of a site: each file's hash, and the warnings."""

    folder: Path
    hashes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def find(self, name: str) -> Path:
        path = self.folder / _local(name)
        if path.is_dir():
            is_geodatabase = path.suffix.lower() == ".gdb"
            remedy = "Export the layer as GeoPackage or GeoTIFF." if is_geodatabase else "Name a file in it."
            raise InputError("it is a folder.", remedy)
        if not path.is_file():
            raise InputError("there is no such file.", "Paths start from the spec's folder.")
        return path

    def find_all(self, pattern: str) -> list[Path]:
        """The file of that name, or else the files that match it as a glob."""
        name = _local(pattern)
        if (self.folder / name).exists() or not re.search(r"[*?[]", pattern):
            return [self.find(pattern)]
        for escaped in self._readings(name):
            matches = sorted(glob.glob(escaped, root_dir=self.folder, recursive=True))  # noqa: PTH207 (may be absolute)
            if paths := [path for match in matches if (path := self.folder / match).is_file()]:
                return paths
        raise InputError("no file matches it.", "Paths start from the spec's folder.")

    def _readings(self, pattern: Path) -> Iterator[str]:
        """The pattern with its folders that exist taken as they are written, and then with all its brackets so."""
        folder = next(parent for parent in pattern.parents if (self.folder / parent).is_dir() or not parent.name)
        rest = str(pattern.relative_to(folder))
        for each in rest, rest.replace("[", "[[]"):
            yield str(Path(glob.escape(str(folder)), each))

    def name(self, path: Path) -> str:
        """The path from the spec's folder, so that a saved plan holds no absolute one."""
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # On another Windows drive.
            return path.name

    def record(self, *paths: Path) -> None:
        for path in paths:
            if (name := self.name(path)) not in self.hashes:
                self.hashes[name] = digest(path)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def doubt(self, text: str) -> None:
        """A warning that the ground or the zones may not be as they were read."""
        self.warn(safety_warning(text))


@contextmanager
def reading(name: str, key: str | None = None) -> Iterator[None]:
    """Names the file in the errors raised within, and gives them the spec key if they have none."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error.cause}", error.remedy, error.key or key) from error
    except OSError as error:
        reason = error.strerror or str(error.__cause__ or error).rstrip(".")
        raise InputError(f"{name}: it cannot be read: {reason}.", "Check that the file is whole.", key) from error


def sidecars(path: Path, suffixes: Collection[str]) -> list[Path]:
    """The files beside this one that add one of the suffixes to its name or its stem, in any letter case."""
    wanted = {(start + suffix).lower() for start in (path.stem, path.name) for suffix in suffixes}
    names = os.listdir(path.parent)  # noqa: PTH208 (far faster in a folder of thousands of tiles)
    return [other for name in sorted(names) if name.lower() in wanted and (other := path.with_name(name)).is_file()]


def refuse_pointer(path: Path) -> None:
    if head(path, 24).startswith(b"version https://git-lfs"):
        raise InputError("it is a Git LFS pointer, not the file itself.", "Run git lfs pull.")


def head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


@contextmanager
def settled_copy(path: Path) -> Iterator[Path]:
    """A copy of an SQLite file with all that was saved to it, and nothing that was not.

    While a GIS holds a GeoPackage open, its saved edits lie in a log beside it. The user's own files are left alone.
    """
    with TemporaryDirectory() as folder:
        copy = shutil.copyfile(path, Path(folder, "layer.gpkg"))
        for log in _logs(path):
            shutil.copyfile(log, f"{copy}-{log.name.rpartition('-')[2]}")
        try:
            with closing(sqlite3.connect(copy)) as database:
                database.execute("SELECT count(*) FROM sqlite_master")  # Closing then folds the log in.
        except sqlite3.Error as error:
            raise InputError(f"it is not a whole GeoPackage: {error}.", "Export it again.") from error
        yield copy


def _logs(path: Path) -> list[Path]:
    real = path.resolve()
    logs = (real.with_name(real.name + ending) for ending in ("-wal", "-journal"))
    return [log for log in logs if log.is_file() and log.stat().st_size]


def digest(path: Path) -> str:
    """The SHA-256 of a file. Text is hashed with LF line ends, because git may check it out with either kind."""
    if head(path, 16) == b"SQLite format 3\0" and _logs(path):
        with settled_copy(path) as copy:
            return _sha256(copy)
    return _sha256(path)


def _sha256(path: Path) -> str:
    is_text = b"\0" not in head(path, 8000)  # Git's own test.
    sha = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            if is_text:
                if block.endswith(b"\r"):
                    block += file.read(1)
                block = block.replace(b"\r\n", b"\n")
            sha.update(block)
    return sha.hexdigest()


def _local(name: str) -> Path:
    if _REMOTE.match(name) or "\0" in name:
        raise InputError(
            "only local files are read, not URLs or GDAL's virtual paths.", "Download it and name the copy."
        )
    return Path(os.path.expanduser(name))  # noqa: PTH111 (Path.expanduser raises on a name such as ~copy.kml)
