"""Opens a raster so that GDAL reads local files and nothing else."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioIOError
from rasterio.io import DatasetReader

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import head, refuse_pointer, sidecars

_DRIVERS = """
    GTiff HFA AAIGrid GRASSASCIIGrid AIG DTED SRTMHGT USGSDEM JDEM EHdr ENVI netCDF BAG GPKG JP2OpenJPEG PNG JPEG
    GSAG GSBG GS7BG SAGA RST BT HF2 RRASTER SIGDEM PCRaster ZMap GXF NWT_GRD
""".split()  # noqa: SIM905
"""Formats that hold their own cells. Others, such as WMS or a tile index, can point anywhere."""
SIDECARS = (".prj", ".aux.xml", ".aux", ".tfw", ".wld", ".pgw", ".j2w", ".hdr", ".msk", ".sgrd", ".rdc", ".ref", ".gri")
_SETTINGS = {
    "GDAL_CACHEMAX": 128 << 20,  # The default is a share of the machine's memory.
    "GTIFF_REPORT_COMPD_CS": "YES",  # Else older GeoTIFFs hide their vertical system.
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
}


@contextmanager
def open_raster(path: Path) -> Iterator[DatasetReader]:
    with rasterio.Env(**_SETTINGS), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)  # The caller makes an error of it.
        try:
            with _open_file(path) as dataset:
                yield dataset
        except (CPLE_BaseError, CRSError) as error:  # GDAL reads sidecars late, and rasterio lets its errors through.
            reason = str(error).rstrip(".")
            raise InputError(f"it cannot be read: {reason}.", "Check it and the files beside it.") from error


def files_of(path: Path) -> list[Path]:
    """The file, and those that GDAL reads with it."""
    return sorted(path.parent.glob("*.adf")) if path.suffix == ".adf" else [path, *sidecars(path, SIDECARS)]


def _open_file(path: Path) -> DatasetReader:
    # GDAL opens masks and overviews with whichever driver takes them.
    for sidecar in sidecars(path, (".msk", ".ovr")):
        if not _is_tiff(sidecar):
            raise InputError(f"{sidecar.name} beside it is not a TIFF, and could point elsewhere.", "Remove that file.")
    try:
        dataset = DatasetReader(path.absolute(), driver=_DRIVERS)
    except RasterioIOError as error:
        refuse_pointer(path)
        hint = "An .hgt file must keep its name, such as N44W072.hgt." if path.suffix.lower() == ".hgt" else ""
        raise InputError(
            "it is damaged, or not a raster in a format that holds its own heights.",
            hint or "Fetch it again, or convert it to GeoTIFF.",
        ) from error
    if "OVERVIEW_FILE" in map(str.upper, dataset.tags(ns="OVERVIEWS")):
        dataset.close()
        raise InputError("it points to another file for its overviews.", "Convert it to a plain GeoTIFF.")
    return dataset


def _is_tiff(path: Path) -> bool:
    return head(path, 4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
