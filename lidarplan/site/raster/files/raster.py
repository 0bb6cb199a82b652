"""What a raster's file says of itself."""

from dataclasses import dataclass
from pathlib import Path

from rasterio.enums import ColorInterp
from rasterio.io import DatasetReader
from rasterio.transform import Affine

from lidarplan.errors import InputError
from lidarplan.site.raster.files.open import files_of, open_raster


@dataclass(frozen=True, eq=False)
class Raster:
    """One band of a file. A height is `scale` times a cell's value plus `offset`, in `unit`."""

    path: Path
    """Of the file that GDAL opens, which may be a temporary copy."""
    name: str
    """What the user knows it by."""
    files: tuple[Path, ...]
    """The user's files that it comes from."""
    band: int
    size: tuple[int, int]
    """Columns and rows."""
    is_striped: bool
    is_bytes: bool
    colours: tuple[ColorInterp, ...]
    """Of each band."""
    description: str
    crs: str | None
    transform: Affine
    unit: str | None
    scale: float
    offset: float
    nodata: tuple[float, ...]
    datum: str | None
    """The one that the format implies."""
    credit: str


def describe(path: Path, name: str, band: int = 1) -> Raster:
    with open_raster(path) as dataset:
        if not dataset.count:
            raise InputError("it holds several rasters, or none.", "Save the heights as a GeoTIFF of their own.")
        if not 1 <= band <= dataset.count:
            raise InputError(f"it has no band {band}.", "Build the mosaic again.")
        unit, nodata = dataset.units[band - 1], dataset.nodatavals[band - 1]
        return Raster(
            path,
            name,
            tuple(files_of(path)),
            band,
            size=(dataset.width, dataset.height),
            is_striped=dataset.block_shapes[band - 1][1] >= dataset.width,
            is_bytes=dataset.dtypes[band - 1] == "uint8",
            colours=tuple(kind for kind in dataset.colorinterp if kind != ColorInterp.alpha),
            description=dataset.descriptions[band - 1] or "",
            crs=dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None,
            transform=dataset.transform,
            unit=None if not unit or unit.lower() in ("unknown", "unspecified") else unit,
            scale=dataset.scales[band - 1],
            offset=dataset.offsets[band - 1],
            nodata=() if nodata is None else (nodata,),
            datum=_datum(dataset),
            credit=dataset.tags().get("TIFFTAG_COPYRIGHT", ""),
        )


def _datum(dataset: DatasetReader) -> str | None:
    if dataset.driver == "DTED":
        return "EGM96" if dataset.tags().get("DTED_VerticalDatum", "").strip() == "E96" else "mean sea level"
    return "EGM96" if dataset.driver == "SRTMHGT" else None
