"""Which folder each spec's output goes to."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from lidarplan.errors import InputError


def default_folder(spec: Path, kind: str = "plans") -> Path:
    return spec.parent / kind / _stem(spec)


def plan_folders(specs: Sequence[Path], out: Path | None) -> dict[Path, Path]:
    """A folder of its own for each spec. One that is named twice counts once.

    >>> folders = plan_folders([Path("north/job.yaml"), Path("south/job.yaml"), Path("south/bay.yaml")], Path("out"))
    >>> [folder.as_posix() for folder in folders.values()]
    ['out/north/job', 'out/south/job', 'out/bay']
    """
    distinct = list({_absolute(spec): spec for spec in specs}.values())
    if out is None:
        folders = {spec: default_folder(spec) for spec in distinct}
    elif len(specs) == 1:
        folders = {specs[0]: out}
    else:
        folders = {spec: out / _subfolder(spec, distinct) for spec in distinct}
    # Some file systems do not tell letter case.
    names = {spec: str(_absolute(folder)).casefold() for spec, folder in folders.items()}
    name, count = Counter(names.values()).most_common(1)[0]
    if count > 1:
        first, second, *_ = (spec for spec in distinct if names[spec] == name)
        raise InputError(f"{first} and {second} would both be written to {folders[first]}.", "Rename one of them.")
    return folders


def _subfolder(spec: Path, specs: Sequence[Path]) -> Path:
    """The spec's stem, under as much of its path as tells it from its namesakes."""
    parents = [_absolute(other).parent.parts for other in specs if other.stem.casefold() == spec.stem.casefold()]
    own = _absolute(spec).parent.parts
    shared = max((n for n in range(1, len(own) + 1) if all(other[:n] == own[:n] for other in parents)), default=1)
    return Path(*own[shared:], _stem(spec))


def _stem(spec: Path) -> str:
    """That of `...yaml` would lead out of the folder."""
    return spec.stem if spec.stem.strip(".") else "plan"


def _absolute(path: Path) -> Path:
    """Links are kept, since a spec's paths start from where it is named."""
    return Path(os.path.abspath(path))  # noqa: PTH100
