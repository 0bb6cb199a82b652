"""From the names in `terrain.dem` to the rasters that they stand for."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp

from lidarplan.errors import InputError
from lidarplan.progress import Progress
from lidarplan.site.files.archive import is_archive, unpack
from lidarplan.site.files.inputs import Inputs, reading
from lidarplan.site.raster.files.mosaic import read_mosaic
from lidarplan.site.raster.files.open import SIDECARS, files_of
from lidarplan.site.raster.files.raster import Raster, describe
from lidarplan.site.raster.files.xyz import convert_xyz, is_xyz
from lidarplan.site.raster.lookalikes import layer_named

_KEY = "terrain.dem"
_RASTER = re.compile(
    r"\.(tiff?|gtiff?|hgt|asc|img|dt[012]|dem|bil|bsq|flt|xyz|nc|jp2|grd|sdat|bt|rst|gpkg|zip|gz|tar|tgz)$|^hdr\.adf$",
    re.IGNORECASE,
)
"""The members of an archive that are read. Text is tried only where there is none of these."""
_DEEPEST = 3
"""Mosaics and archives within each other."""


def find_rasters(patterns: Sequence[str], scratch: Path, inputs: Inputs, progress: Progress) -> list[Raster]:
    """Archives and lists of points are turned into files under `scratch`."""
    paths: list[Path] = []
    for pattern in patterns:
        with reading(pattern, _KEY):
            found = inputs.find_all(pattern)
        # A glob such as tiles/* also matches the tiles' sidecars.
        beside = (*SIDECARS, ".ovr", ".xml", "-wal", "-shm")
        paths += [path for path in found if not path.name.lower().endswith(beside)] or found
    paths, rasters = list(dict.fromkeys(paths)), []
    for number, path in enumerate(paths, 1):
        with reading(inputs.name(path), _KEY):
            rasters += _Finder(scratch, inputs).rasters_of(path)
        if len(paths) > 1:
            progress("Finding the DEM's tiles", number, len(paths))
    return rasters


@dataclass(frozen=True)
class _Finder:
    scratch: Path
    inputs: Inputs
    depth: int = 0

    def rasters_of(self, path: Path, band: int = 1) -> list[Raster]:
        if self.depth > _DEEPEST:
            raise InputError("it points to itself, or through too many other files.", "List the tiles in terrain.dem.")
        inner, name = replace(self, depth=self.depth + 1), self.inputs.name(path)
        if path.suffix.lower() == ".vrt":
            return read_mosaic(path, inner.rasters_of, self.inputs)
        if is_archive(path):
            return inner._unpacked(path)
        if is_xyz(path):
            convert_xyz(path, copy := self._folder() / "points.tif")
            return [replace(describe(copy, name), files=tuple(files_of(path)))]
        return [describe(path, name, band)]

    def _unpacked(self, path: Path) -> list[Raster]:
        folder = self._folder()
        check_size = partial(_check_room, shutil.disk_usage(folder).free)
        copies = {name: copy for name, copy in unpack(path, folder, lambda _: True, check_size).items() if copy}
        names = [name for name in copies if _RASTER.search(name.name)] or [
            name for name in copies if name.suffix.lower() in (".txt", ".csv") and is_xyz(copies[name])
        ]
        if not names:
            raise InputError("the archive holds no raster of a known kind.", "Unpack it, and name the DEM's file.")
        # Providers pack masks and quality layers beside the heights.
        heights = [name for name in names if not layer_named(name.stem)] or names
        if skipped := [name.name for name in names if name not in heights]:
            self.inputs.warn(
                f"{_KEY}: {', '.join(skipped[:5])} in {path.name}: left unread, as the name is not that of heights."
            )
        return [raster for name in sorted(heights) for raster in self._member(path, name, copies[name])]

    def _member(self, archive: Path, name: PurePosixPath, copy: Path) -> list[Raster]:
        with reading(str(name), _KEY):
            rasters = self.rasters_of(copy)
        return [replace(raster, name=f"{self.inputs.name(archive)}/{name}", files=(archive,)) for raster in rasters]

    def _folder(self) -> Path:
        return Path(mkdtemp(dir=self.scratch))


def _check_room(free: int, size: int) -> None:
    if size > free / 2:
        raise InputError("unpacked, it would fill the disk of temporary files.", "Unpack it, and name the DEM's file.")
