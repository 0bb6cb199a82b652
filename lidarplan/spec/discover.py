"""Finds a repository's specs, and tells missions from the files that they share and from other YAML."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Literal

from lidarplan.errors import InputError
from lidarplan.spec.mission import Mission
from lidarplan.spec.presets import find_presets
from lidarplan.spec.reading.file_text import read_text
from lidarplan.spec.reading.layers import SUFFIXES, Layers
from lidarplan.spec.reading.mistakes import sections
from lidarplan.spec.reading.tree import PRESET_SECTIONS, Node

IGNORE_FILE = ".lidarplanignore"
_ESSENTIAL = ("aoi", "terrain", "sensor")
_COMMON_KEYS = {"name", "version", "output", "extends"}
"""Keys of a mission that other tools' files have too."""


@dataclass(frozen=True)
class Found:
    path: Path
    kind: Literal["mission", "shared", "other"]
    section: str | None = None
    """The one section that a shared file holds. None for a base that missions extend."""


def find_specs(paths: Iterable[Path]) -> list[Found]:
    """The given files, and the YAML files in and below the given folders, each once."""
    named: dict[str, tuple[Path, bool]] = {}
    for path in paths:
        for file in _yaml_files(path) if path.is_dir() else [path]:
            named.setdefault(os.path.realpath(file), (file, file is path))
    used: set[str] = set()
    found, incomplete = {}, []
    for real, (file, by_name) in named.items():
        found[real] = _classify(file, by_name)
        if found[real].kind == "mission":
            layers = Layers(file.parent)
            with suppress(InputError):
                tree = layers.completed(layers.extended(layers.read(file), (file,)))
                incomplete += [] if all(tree.get(key) for key in _ESSENTIAL) else [real]
            used.update(os.path.realpath(other) for other in layers.files[1:])
    # Only its use tells a base from a mission that lacks a section by mistake.
    for real in used.intersection(incomplete):
        found[real] = Found(found[real].path, "shared")
    return list(found.values())


def _yaml_files(folder: Path) -> Iterator[Path]:
    ignored: set[Path] = set()
    for parent, folders, files in os.walk(folder):
        if IGNORE_FILE in files:
            ignored.update(_listed_in(Path(parent, IGNORE_FILE)))
        below = (Path(parent, name) for name in sorted(folders))
        folders[:] = [path.name for path in below if path not in ignored and not _belongs_to_a_tool(path)]
        specs = (Path(parent, name) for name in sorted(files) if name.lower().endswith((".yaml", ".yml")))
        yield from (path for path in specs if path not in ignored)


def _listed_in(ignore_file: Path) -> Iterator[Path]:
    """The files and folders that its lines match, as glob patterns from its own folder."""
    for line in read_text(ignore_file, []).splitlines():
        pattern = line.strip().strip("/")
        if pattern and not pattern.startswith("#"):
            for name in glob(pattern, root_dir=ignore_file.parent, recursive=True):  # noqa: PTH207
                yield ignore_file.parent / name


def _belongs_to_a_tool(folder: Path) -> bool:
    return folder.name.startswith(".") or folder.name == "node_modules" or os.path.lexists(folder / "pyvenv.cfg")


def _classify(path: Path, by_name: bool) -> Found:
    try:
        root = Layers(path.parent).read(path)
    except InputError:
        return Found(path, "mission" if by_name or _looks_like_a_spec(path) else "other")
    keys = root.children.keys()
    own = keys & {*Mission.model_fields, "extends"}
    if "aoi" in keys or _extends_a_file(root) or (own - _COMMON_KEYS and 2 * len(own) >= len(keys)):
        return Found(path, "mission")
    section = _section_of(root)
    return Found(path, "shared", section) if section else Found(path, "other")


def _extends_a_file(root: Node) -> bool:
    bases = root.get("extends")
    return bases is not None and any(str(node.value).lower().endswith(SUFFIXES) for _, node in bases.walk())


def _section_of(root: Node) -> str | None:
    """The section that at least half of a file's keys belong to."""
    models, preset = dict(sections()), root.get("preset")
    homes = [found.section for found in find_presets(str(preset.value))] if preset else []
    keys = root.children.keys() - {"preset"}
    known = {name: len(keys & models[name].model_fields.keys()) + (name in homes) for name in PRESET_SECTIONS}
    best = max(known, key=known.__getitem__)
    return best if known[best] and 2 * known[best] >= len(keys) else None


def _looks_like_a_spec(path: Path) -> bool:
    """For a file that cannot be parsed. One that cannot even be read might be a mission, unless it is too large."""
    try:
        text = read_text(path, [])
    except InputError as error:
        return isinstance(error.__cause__, OSError)
    return bool(re.search(r"^\s*(aoi|terrain|pulse_rates|roll_error|min_density|extends\s*:.*\.ya?ml)\b", text, re.M))
