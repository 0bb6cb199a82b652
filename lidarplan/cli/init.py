"""`lidarplan init`."""

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lidarplan.cli import dem as ground
from lidarplan.cli.schema import Kind, schema_text
from lidarplan.cli.terminal import out, progress_bar, warn
from lidarplan.errors import InputError

if TYPE_CHECKING:
    from lidarplan.site.site import Site
    from lidarplan.site.vector.outlines import Outline
    from lidarplan.spec.starter.equipment import Equipment

_SAMPLES = Path(__file__).parent.parent / "sample"
_SAMPLE_DEM = {"dem": "jacksboro.tif", "datum": "mean sea level"}
_SAMPLE_AOI = {
    "aeroplane": {"path": "jacksboro.geojson"},
    "helicopter": {"path": "jacksboro-line.geojson", "buffer": "50 m"},
    "drone": {"path": "jacksboro-plot.geojson"},
}
_SAMPLE_BASE = {"drone": "{lat: 36.2858, lon: -84.2410}"}
_DOWNLOADED = "terrain.tif"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")] = Path(),
    aoi: Annotated[Path | None, typer.Option(help="Your area's file, in place of the sample.")] = None,
    dem: Annotated[Path | None, typer.Option(help="Your DEM, in place of the sample.")] = None,
    download_dem: Annotated[bool, typer.Option("--download-dem", help="Download a DEM of your area.")] = False,
    sensor: Annotated[str | None, typer.Option(metavar="NAME", help="A preset, such as zenmuse-l2.")] = None,
    aircraft: Annotated[str | None, typer.Option(metavar="NAME", help="A preset, such as helicopter.")] = None,
    buffer: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="To each side of a centre line, or round an area.")
    ] = None,
    source: ground.SourceOption = ground.SourceName.COPERNICUS,
    mirror: ground.Mirror = None,
    layer: ground.Layer = None,
    where: ground.Where = None,
    crs: ground.Crs = None,
    axis_order: ground.AxisOrder = None,
) -> None:
    """Write a commented mission.yaml, for your area or for a sample."""
    from lidarplan.site.geoid import datum_of
    from lidarplan.site.reach import Reach
    from lidarplan.spec.starter import UNKNOWN_REACH_HEIGHT, follows, starter_text
    from lidarplan.spec.starter.equipment import choose_equipment

    keys = {"layer": layer, "where": where, "crs": crs, "axis_order": axis_order}
    if aoi is None and (dem or download_dem or any(keys.values())):
        raise InputError("These options are for an area of your own, not for the sample.", "Give --aoi too.")
    if dem and download_dem:
        raise InputError("There is a DEM, so none need be downloaded.", "Give --dem or --download-dem.")
    if not download_dem and (mirror or source != ground.SourceName.COPERNICUS):
        raise InputError("--source and --mirror say where a DEM is downloaded from.", "Give --download-dem too.")
    spec, equipment = folder / "mission.yaml", choose_equipment(sensor, aircraft)
    for path in (spec, folder / _DOWNLOADED) if download_dem else (spec,):
        if os.path.lexists(path):
            raise InputError(f"{path} exists, and init overwrites nothing.", "Give another folder.")
    width = ground.read_length(buffer, "--buffer", 20_000) if buffer else 0.0
    rim = {"buffer": f"{width:g} m"} if buffer else {}

    files = {"mission.schema.json": schema_text(Kind.MISSION).encode()}
    site = None
    if aoi is None:
        area = _SAMPLE_AOI[equipment.kind] | rim
        files |= {name: (_SAMPLES / name).read_bytes() for name in (area["path"], _SAMPLE_DEM["dem"])}
        is_corridor, knows_datum, base = equipment.kind == "helicopter", True, _SAMPLE_BASE.get(equipment.kind)
        text = starter_text("jacksboro", area, _SAMPLE_DEM, equipment, is_corridor, knows_datum, base)
    else:
        area = {"path": _seen_from(folder, aoi, "--aoi")} | {key: value for key, value in keys.items() if value} | rim
        terrain = {"dem": _seen_from(folder, dem, "--dem")} if dem else {"dem": _DOWNLOADED} if download_dem else {}
        outlines = _outlines(aoi, keys, width, is_needed=download_dem)
        is_corridor = _are_centre_lines(outlines)
        site = _site(dem, aoi, area, equipment) if dem and outlines else None
        knows_datum = download_dem or bool(site and datum_of(site.terrain.datum).kind != "unknown")
        text = starter_text(aoi.stem, area, terrain, equipment, is_corridor, knows_datum)
    new = _new_files(folder, files | {spec.name: text.encode()})
    if aoi and download_dem:
        margin = width + max(ground.MARGIN_M, Reach.of(equipment.resolved).turns)
        ground.download(aoi, outlines, folder / _DOWNLOADED, source, margin, mirror)
    _write(folder, new)

    if not equipment.knows_reach and equipment.kind != "drone":
        warn(
            f"The reach of the {equipment.sensor} is not known, so aircraft.height ends at an assumed "
            f"{UNKNOWN_REACH_HEIGHT:,.0f} m. Put the manual's figure in sensor.pulse_rates before you fly."
        )
    if equipment.dji_format and not knows_datum:
        warn(
            f"The {equipment.aircraft} is flown from the format {equipment.dji_format}, which must know what the "
            f"ground's heights are above. Set terrain.datum, and then add {equipment.dji_format} to output.formats."
        )
    run = f"lidarplan run {shlex.quote(str(spec))}"
    out.print(f"Wrote {spec}, for the {equipment.sensor} on the {equipment.aircraft}.", soft_wrap=True)
    if site:
        heights = f"{site.terrain.lowest:,.0f} to {site.terrain.highest:,.0f} m"
        out.print(f"The area is {site.area.area / 1e6:,.3f} km², on ground from {heights}.")
        out.print(f"The DEM was read in {site.terrain.unit}. If those heights are wrong, set terrain.unit.")
    if aoi and not (dem or download_dem):
        options = [word for key, value in keys.items() if value for word in (f"--{key.replace('_', '-')}", value)]
        fetch = shlex.join(["lidarplan", "dem", str(aoi), *options, "--out", str(folder / _DOWNLOADED)])
        warn("The mission does not plan until its ground is stated, as terrain.dem or terrain.elevation.")
        run += f" --set terrain.dem={_DOWNLOADED}"
        if follows(equipment, is_corridor):
            run += " --set flight.altitude=follow"
        out.print(f"To download a DEM and plan:\n  {fetch}\n  {run}", soft_wrap=True)
    else:
        lead = "Mend that, and plan it with" if dem and not site else "Plan it with"
        out.print(f"{lead}:\n  {run}", soft_wrap=True)


def _outlines(aoi: Path, keys: dict[str, str | None], width: float, is_needed: bool) -> list["Outline"]:
    """A file that cannot be read as it is may need only a key in the mission, so that is still written."""
    try:
        outlines = ground.read_area(aoi, keys)
    except InputError as error:
        if is_needed or error.key:
            raise
        warn(f"The mission will not plan as it is. {error.message}")
        return []
    if not width and _are_centre_lines(outlines):
        raise InputError(
            f"{aoi} holds open lines, and the corridor's width is not known.",
            "Give the distance to each side, as in --buffer 30m. If a line was meant to enclose an area, close it.",
        )
    return outlines


def _are_centre_lines(outlines: list["Outline"]) -> bool:
    has_area = any(polygon.area for outline in outlines for polygon in outline.polygons)
    return not has_area and any(outline.lines for outline in outlines)


def _site(dem: Path, aoi: Path, area: dict[str, str], equipment: "Equipment") -> "Site | None":
    """None where the DEM cannot be read as it is. A key in the mission may mend that, so it is still written."""
    from lidarplan.site.load import load_site
    from lidarplan.spec.load import parse_mission

    files = {"aoi": area | {"path": str(aoi)}, "terrain": {"dem": str(dem)}}
    try:
        mission = parse_mission(files | {"sensor": equipment.sensor, "aircraft": equipment.aircraft})
        with progress_bar() as progress:
            return load_site(mission, progress)
    except InputError as error:
        warn(f"The mission will not plan as it is. {error.message}")
        return None


def _seen_from(folder: Path, file: Path, option: str) -> str:
    from lidarplan.spec.values.paths import rebase
    from lidarplan.spec.values.section import BadValue

    if not file.expanduser().exists():
        raise InputError(f"There is no file {file}.", key=option)
    try:
        return rebase(file.expanduser().absolute(), Path(), folder)
    except BadValue as error:
        raise InputError(error.cause, error.remedy, option) from None


def _new_files(folder: Path, files: dict[str, bytes]) -> dict[Path, bytes]:
    """One that is there already with the same bytes is left alone."""
    new = {folder / name: data for name, data in files.items() if not os.path.lexists(folder / name)}
    for name, data in files.items():
        if folder / name not in new and (folder / name).read_bytes() != data:
            raise InputError(f"{folder / name} exists, and init overwrites nothing.", "Give another folder.")
    return new


def _write(folder: Path, new: dict[Path, bytes]) -> None:
    """All the files or none."""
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
