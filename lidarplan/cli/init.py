"""`lidarplan init`."""

import os
import shlex
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from lidarplan.cli.schema import Kind, schema_text
from lidarplan.cli.terminal import out, warn
from lidarplan.errors import InputError

_PACKAGE = Path(__file__).parent.parent
_SAMPLE_AOI, _SAMPLE_DEM = "jacksboro.geojson", "jacksboro.tif"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")] = Path(),
    aoi: Annotated[Path | None, typer.Option(help="Your area's file, in place of the sample.")] = None,
    dem: Annotated[Path | None, typer.Option(help="Your DEM, in place of the sample.")] = None,
) -> None:
    """Write a commented mission.yaml that runs as it is."""
    if aoi is None and dem is not None:
        raise InputError("The sample area does not lie on your DEM.", "Give --aoi too.")
    if aoi is None:
        files = {name: (_PACKAGE / "sample" / name).read_bytes() for name in (_SAMPLE_AOI, _SAMPLE_DEM)}
        text = _mission("jacksboro", _SAMPLE_AOI, _SAMPLE_DEM)
    else:
        files = {}
        text = _mission(aoi.stem, _seen_from(folder, aoi, "--aoi"), _seen_from(folder, dem, "--dem") if dem else None)
    spec = folder / "mission.yaml"
    if os.path.lexists(spec):
        raise InputError(f"{spec} exists, and init overwrites nothing.", "Give another folder.")
    _write_new(folder, files | {"mission.schema.json": schema_text(Kind.MISSION).encode(), spec.name: text.encode()})
    if aoi is not None and dem is None:
        warn("Without --dem the mission takes the ground to be flat and at 0 m. Correct its terrain before you fly.")
    out.print(f"Wrote {spec}. Plan it with:\n  lidarplan run {shlex.quote(str(spec))}", soft_wrap=True)


def _mission(name: str, aoi: str, dem: str | None) -> str:
    terrain = f"dem: {_scalar(dem)}" if dem else "elevation: 0 m         # put your ground's [lowest, highest] here"
    template = Template((_PACKAGE / "spec" / "starter.yaml.in").read_text(encoding="utf-8"))
    return template.substitute(name=_scalar(name), aoi=_scalar(aoi), terrain=terrain)


def _scalar(text: str) -> str:
    """Text as YAML, in quotes only where it needs them."""
    import yaml

    return yaml.safe_dump([text], allow_unicode=True, width=10_000).removeprefix("- ").strip()


def _seen_from(folder: Path, file: Path, option: str) -> str:
    from lidarplan.spec.values.paths import rebase
    from lidarplan.spec.values.section import BadValue

    if not file.expanduser().exists():
        raise InputError(f"There is no file {file}.", key=option)
    try:
        return rebase(file.expanduser().absolute(), Path(), folder)
    except BadValue as error:
        raise InputError(error.cause, error.remedy, option) from None


def _write_new(folder: Path, files: dict[str, bytes]) -> None:
    """Writes all the files or none. One that is there already with the same bytes is left alone."""
    new = {folder / name: data for name, data in files.items() if not os.path.lexists(folder / name)}
    for name, data in files.items():
        if folder / name not in new and (folder / name).read_bytes() != data:
            raise InputError(f"{folder / name} exists, and init overwrites nothing.", "Give another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    try:
        for path, data in new.items():
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except BaseException:
        for path in written:
            path.unlink()
        raise
