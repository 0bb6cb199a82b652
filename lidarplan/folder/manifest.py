"""The hidden note in an output folder of which files lidarplan wrote there."""

import hashlib
from pathlib import Path

from pydantic import BaseModel, ValidationError

from lidarplan.text import json_bytes

MANIFEST = ".lidarplan.json"


class Entry(BaseModel, frozen=True, defer_build=True):
    sha256: str
    format: str
    plan: str
    """The start of the hash of the plan that the file was made from."""


class Manifest(BaseModel, frozen=True, defer_build=True):
    spec_folder: str | None = None
    """The way from the output folder to the spec's."""
    files: dict[str, Entry] = {}

    def to_bytes(self) -> bytes:
        files = {name: self.files[name].model_dump() for name in sorted(self.files)}
        return json_bytes({"spec_folder": self.spec_folder, "files": files})


def read_manifest(folder: Path) -> Manifest:
    """Empty where it is missing or damaged. It may come from a stranger, so it can name nothing outside its folder."""
    path = folder / MANIFEST
    try:
        if not is_plain_file(path):
            return Manifest()
        manifest = Manifest.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        return Manifest()
    return manifest if all(map(is_plain_name, manifest.files)) else Manifest()


def is_plain_name(name: str) -> bool:
    return name[:1].isalnum() and len(name) < 200 and all(c.isalnum() or c in "._-" for c in name)


def is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def fingerprint(content: bytes) -> str:
    """A hash that survives git's change of line ends."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
