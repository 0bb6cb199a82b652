"""Writes into an output folder: whole or not at all, and never at the cost of someone else's file."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from lidarplan.errors import InputError
from lidarplan.folder.manifest import (
    MANIFEST,
    Entry,
    Manifest,
    fingerprint,
    is_plain_file,
    is_plain_name,
    read_manifest,
)
from lidarplan.folder.swap import swap_files
from lidarplan.plan.saved import PLAN_FILE, is_saved_plan
from lidarplan.site.files.inputs import digest

_MOVE_IT = "Move it, or choose another folder with --out."


@dataclass(frozen=True)
class Written:
    """What changed in a folder."""

    paths: tuple[Path, ...]
    removed: tuple[Path, ...]
    """Files of an earlier plan or export that no longer belong."""
    warnings: tuple[str, ...]


def require_within(root: Path, folder: Path) -> None:
    """For a folder that the user did not name: a link in a stranger's repository must not choose where files go."""
    target = Path(os.path.realpath(folder))
    if not target.is_relative_to(os.path.realpath(root)):
        raise InputError(f"{folder} leads through a link to {target}.", "Remove the link, or name a folder with --out.")


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    spec_folder: Path | None = None,
    formats: Mapping[str, str] | None = None,
    plan_id: str = "",
    add: bool = False,
    inputs: Collection[str] = (),
) -> Written:
    """Puts `files` in the place of all that lidarplan wrote in `folder` before.

    With `add` they replace only the earlier files of their own formats; `formats` gives each file's.
    `plan_id` tells one plan's files from another's. `inputs` are the SHA-256 hashes of files never to write over.
    """
    if odd := [name for name in files if not is_plain_name(name)]:
        raise InputError(f"{odd[0]!r} is not a plain file name.", "Output stays inside its folder.")
    entries = {
        name: Entry(sha256=fingerprint(content), format=(formats or {}).get(name, ""), plan=plan_id)
        for name, content in files.items()
    }
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file.", "Give a folder with --out.")
        earlier = read_manifest(folder)
        _refuse_to_lose(folder, entries, earlier, inputs)
        stale, kept, warnings = _sort_earlier(folder, earlier, entries, plan_id, add)
        warnings += _unlisted_sorties(folder, [*files, *earlier.files])
        way = _way(folder, spec_folder) if spec_folder else earlier.spec_folder
        listing = Manifest(spec_folder=way, files=kept | entries)
        swap_files(folder, {**files, MANIFEST: listing.to_bytes()}, stale)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. Nothing there has changed.",
            "Check its permissions and free space, close its files in other programs, or choose another --out.",
        ) from error
    return Written(tuple(folder / name for name in files), tuple(folder / name for name in stale), tuple(warnings))


def _refuse_to_lose(folder: Path, entries: Mapping[str, Entry], earlier: Manifest, inputs: Collection[str]) -> None:
    # A folder that was copied or committed without its hidden file is still known by its plan.
    is_ours = PLAN_FILE not in earlier.files and is_saved_plan(folder / PLAN_FILE)
    if (folder / MANIFEST).is_dir():
        raise InputError(f"{folder / MANIFEST} is a folder, and would be replaced.", _MOVE_IT)
    for name, entry in entries.items():
        path = folder / name
        if not os.path.lexists(path):
            continue
        if not is_plain_file(path):
            fault = "is a link or a folder"
        elif digest(path) in inputs:
            fault = "is an input of this plan"
        elif is_ours or name in earlier.files or _is_as_written(path, entry):
            continue
        else:
            fault = "was not written by lidarplan"
        raise InputError(f"{path} {fault}, and would be replaced.", _MOVE_IT)


def _sort_earlier(
    folder: Path, earlier: Manifest, entries: Mapping[str, Entry], plan_id: str, add: bool
) -> tuple[list[str], dict[str, Entry], list[str]]:
    """The earlier files to remove, those that stay, and warnings of the ones that could mislead."""
    formats = {entry.format for entry in entries.values()}
    stale, kept, warnings = [], {}, []
    for name, entry in earlier.files.items():
        path = folder / name
        if not is_plain_file(path):
            continue
        superseded = not add or entry.format in formats
        if name in entries:
            if not _is_as_written(path, entry):
                warnings.append(f"{path} had been edited, and was written anew.")
        elif superseded and _is_as_written(path, entry):
            stale.append(name)
        else:
            kept[name] = entry
            if superseded:
                warnings.append(f"{path} is out of date, but was edited and so stays. Do not fly it with this plan.")
            elif entry.plan != plan_id:
                warnings.append(f"{path} comes from another plan. Do not fly it with this one.")
    return stale, kept, warnings


def _unlisted_sorties(folder: Path, known: Collection[str]) -> list[str]:
    leftovers = sorted(path for path in folder.glob("sortie-*.*") if path.name not in known)
    return [f"{path} is not known to belong to this plan. Check it before flying it." for path in leftovers]


def _is_as_written(path: Path, entry: Entry) -> bool:
    return fingerprint(path.read_bytes()) == entry.sha256


def _way(folder: Path, target: Path) -> str | None:
    try:
        return Path(os.path.relpath(target.resolve(), folder.resolve())).as_posix()
    except ValueError:  # They are on different drives.
        return None
