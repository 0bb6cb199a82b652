"""`lidarplan dem`, and what `init` shares with it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lidarplan.cli import terminal
from lidarplan.errors import InputError

if TYPE_CHECKING:
    from lidarplan.site.vector.outlines import Outline


class SourceName(StrEnum):
    COPERNICUS = "copernicus"
    USGS = "3dep"


MARGIN_M = 5000.0
SourceOption = Annotated[SourceName, typer.Option(help="Copernicus GLO-30 covers the world, and 3DEP the USA at 10 m.")]
Mirror = Annotated[
    str | None, typer.Option(metavar="URL", help="Replaces the scheme and host of the source's addresses.")
]
Layer = Annotated[str | None, typer.Option(metavar="NAME", help="The area's layer, where its file has several.")]
Where = Annotated[str | None, typer.Option(metavar="SQL", help="Chooses the area's features by their attributes.")]
Crs = Annotated[str | None, typer.Option(metavar="CODE", help="The area's system, where its file does not state it.")]
AxisOrder = Annotated[str | None, typer.Option(metavar="lon-lat|lat-lon", help="Of the columns in a list of vertices.")]


def dem(
    area: Annotated[Path, typer.Argument(metavar="AREA", help="The area's file, in any format that a spec takes.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The GeoTIFF to write.")],
    source: SourceOption = SourceName.COPERNICUS,
    margin: Annotated[
        str, typer.Option(metavar="LENGTH", help="Round the area. It should hold the turns and the base.")
    ] = f"{MARGIN_M / 1000:g}km",
    mirror: Mirror = None,
    layer: Layer = None,
    where: Where = None,
    crs: Crs = None,
    axis_order: AxisOrder = None,
) -> None:
    """Download the terrain of an area as one GeoTIFF."""
    metres = read_length(margin, "--margin", 200_000)
    keys = {"layer": layer, "where": where, "crs": crs, "axis_order": axis_order}
    download(area, read_area(area, keys), out, source, metres, mirror)


def read_length(text: str, option: str, most: float, least: float = 0) -> float:
    """Metres. The unit must be written, since 5 could as well be kilometres."""
    from lidarplan.spec.values.quantity import Quantity
    from lidarplan.spec.values.section import BadValue
    from lidarplan.spec.values.units import LENGTH

    quantity = Quantity(LENGTH, least, most)
    try:
        number, unit = quantity.split(text)
        if number and unit is None:
            raise BadValue(f"{text} has no unit.", f"Write {text}m or {text}km, for example.")
        return quantity.read(text)
    except BadValue as error:
        raise InputError(error.cause, error.remedy, option) from None


def read_area(area: Path, keys: dict[str, str | None]) -> list["Outline"]:
    """`keys` are those of a spec's aoi."""
    from lidarplan.site.files.inputs import Inputs
    from lidarplan.site.vector.outlines import read_outlines
    from lidarplan.spec.sections.ground import PolygonFile

    if keys["axis_order"] not in (None, "lon-lat", "lat-lon"):
        raise InputError("It must be lon-lat or lat-lon.", key="--axis-order")
    if not area.expanduser().exists():
        raise InputError(f"There is no file {area}.")
    inputs = Inputs(Path())
    with _naming_options(area):
        outlines = read_outlines(PolygonFile.model_construct(None, path=str(area), **keys), "aoi", inputs)
    terminal.warn_all(inputs.warnings)
    return outlines


def download(area: Path, outlines: list["Outline"], out: Path, name: str, margin: float, mirror: str | None) -> None:
    from lidarplan.site.download.bounds import outline_box, with_margin
    from lidarplan.site.download.fetch import download_dem
    from lidarplan.site.download.sources import SOURCES

    with _naming_options(area):
        box = outline_box(outlines)
    source = SOURCES[name]
    with terminal.progress_bar() as progress:
        done = download_dem(with_margin(box, margin), out.expanduser(), source, mirror, progress)
    terminal.out.print(f"Wrote {out}", soft_wrap=True)
    terminal.out.print(
        f"{source.title}: {done.width:,} x {done.height:,} cells, from {done.lowest:,.0f} to {done.highest:,.0f} m "
        f"above {done.datum}. {source.surface}\nCredit: {source.credit}"
    )
    terminal.warn_all(done.warnings)


@contextmanager
def _naming_options(area: Path) -> Iterator[None]:
    """The readers' errors name the keys of a spec, and here there is none."""
    from lidarplan.site.files.inputs import reading

    try:
        with reading(str(area), "aoi"):
            yield
    except InputError as error:
        cause, remedy = (
            re.sub(r"aoi\.(layer|where|crs|axis_order)", lambda key: f"--{key[1].replace('_', '-')}", text)
            for text in (error.cause, error.remedy)
        )
        raise InputError(cause, remedy) from error
