"""A VRT as the list of its sources.

GDAL would fill its gaps with 0, resample its tiles and give them all the first one's unit, so it never sees the VRT.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import parse_crs
from lidarplan.site.files.inputs import Inputs, reading
from lidarplan.site.files.text import decode, parse_xml
from lidarplan.site.raster.files.raster import Raster

_PLAIN = """
    VRTDataset rasterXSize rasterYSize SRS dataAxisToSRSAxisMapping coordinateEpoch GeoTransform VRTRasterBand dataType
    band blockXSize blockYSize Description NoDataValue HideNoDataValue ColorInterp UnitType Offset Scale SimpleSource
    ComplexSource AveragedSource resampling SourceFilename relativeToVRT shared SourceBand SourceProperties RasterXSize
    RasterYSize DataType BlockXSize BlockYSize SrcRect DstRect xOff yOff xSize ySize NODATA UseMaskBand ScaleOffset
    ScaleRatio
""".split()  # noqa: SIM905
"""The tags and attributes of a plain mosaic, as gdalbuildvrt and gdal_translate write it."""
_LIST_TILES = "List its tiles in terrain.dem, or save it as a GeoTIFF with a no-data value for its gaps."


def read_mosaic(path: Path, rasters_of: Callable[[Path, int], list[Raster]], inputs: Inputs) -> list[Raster]:
    """`rasters_of` opens a source's file, for a band. What a source says of itself wins over what the mosaic says."""
    root = _plain_mosaic(path)
    band, *others = root.findall("VRTRasterBand")
    if any(other.findtext("ColorInterp") != "Alpha" for other in others):
        inputs.warn(f"terrain.dem: of the {1 + len(others)} bands of {path.name}, the first was taken for the heights.")
    try:
        sources = []
        for element in band.findall("*[SourceFilename]"):
            name = element.findtext("SourceFilename", "").strip()
            with reading(f"its source {name}", "terrain.dem"):
                found = rasters_of(Inputs(path.parent).find(name), int(element.findtext("SourceBand", "1")))
            sources += [(element, raster) for raster in found]
        if not sources:
            raise InputError("it has no sources.", _LIST_TILES)
        _drop_copied_labels(root, band, [raster for _, raster in sources])
        placed = [(element, _placed(raster, element, root, inputs)) for element, raster in sources]
        return [
            replace(_labelled(raster, element, band, inputs), files=(path, *raster.files)) for element, raster in placed
        ]
    except (ValueError, TypeError, KeyError) as error:
        raise InputError("a number in it is missing or mistyped.", "Build the mosaic again.") from error


def _plain_mosaic(path: Path) -> Element:
    root = parse_xml(decode(path.read_bytes()))
    for element in root.iter():
        element[:] = [child for child in element if child.tag not in ("Metadata", "Histograms", "OverviewList")]
        if unknown := {element.tag, *element.attrib} - set(_PLAIN) or {"SourceFilename"} & set(element.attrib):
            raise InputError(f"it is more than a plain mosaic: it uses {min(unknown)}.", _LIST_TILES)
    if root.find("VRTRasterBand") is None:
        raise InputError("it has no band.", _LIST_TILES)
    return root


def _drop_copied_labels(root: Element, band: Element, sources: list[Raster]) -> None:
    """A mosaic takes its first tile's unit, scale and datum, which says nothing of the tiles that state none."""
    unit, scale, offset, system = band.find("UnitType"), band.find("Scale"), band.find("Offset"), root.find("SRS")
    if band.find("*/ScaleRatio") is None:
        if unit is not None and any(source.unit == (unit.text or "").strip() for source in sources):
            band.remove(unit)
        if any((source.scale, source.offset) != (1, 0) for source in sources):
            band[:] = [child for child in band if child not in (scale, offset)]
    if system is not None and system.text and any(map(_has_vertical, {source.crs for source in sources})):
        system.text = parse_crs(system.text).to_2d().to_wkt()


def _has_vertical(crs: str | None) -> bool:
    return crs is not None and len(CRS(crs).axis_info) == 3


def _placed(source: Raster, element: Element, root: Element, inputs: Inputs) -> Raster:
    """With the mosaic's coordinate system and its place there, where the source lacks its own."""
    if system := root.findtext("SRS", "").strip():
        crs = parse_crs(system)
        if source.crs and not CRS(source.crs).to_2d().equals(crs.to_2d(), ignore_axis_order=True):
            inputs.doubt(
                f"terrain.dem: {source.name} was read in its own coordinate system, and not in the mosaic's "
                f"({crs.name}). If the mosaic is right, set terrain.crs."
            )
            return source
        if not _has_vertical(source.crs):
            source = replace(source, crs=crs.to_wkt())
    if not (numbers := root.findtext("GeoTransform")):
        return source
    mosaic = _matrix(Affine.from_gdal(*map(float, numbers.split(","))))
    to_mosaic = _rectangle(element.find("DstRect")) @ np.linalg.inv(_rectangle(element.find("SrcRect")))
    if source.transform.is_identity:
        return replace(source, transform=Affine(*(mosaic @ to_mosaic)[:2].ravel()))
    # Mosaics are snapped to their own cells, so a shift of one of them means nothing.
    middle = source.size[0] / 2, source.size[1] / 2, 1
    if np.abs((to_mosaic - np.linalg.inv(mosaic) @ _matrix(source.transform)) @ middle).max() > 2:
        inputs.doubt(f"terrain.dem: {source.name} was put where it says that it lies, and not where the mosaic has it.")
    return source


def _matrix(transform: Affine) -> Floats:
    return np.array([transform[:3], transform[3:6], (0, 0, 1)])


def _rectangle(element: Element | None) -> Floats:
    """The 3 x 3 matrix that takes the unit square to it."""
    if element is None:
        return np.eye(3)
    left, top, width, height = (float(element.attrib[name]) for name in ("xOff", "yOff", "xSize", "ySize"))
    return _matrix(Affine(width, 0, left, 0, height, top))


def _labelled(source: Raster, element: Element, band: Element, inputs: Inputs) -> Raster:
    """With the mosaic's no-data value, scale and unit, where the source lacks its own or the mosaic converts it."""
    ratio, shift = float(element.findtext("ScaleRatio", "1")), float(element.findtext("ScaleOffset", "0"))
    scale, offset = float(band.findtext("Scale", "1")), float(band.findtext("Offset", "0"))
    markers = [element.findtext("NODATA"), None if source.nodata else band.findtext("NoDataValue")]
    source = replace(source, nodata=(*source.nodata, *(float(marker) for marker in markers if marker)))
    unit = band.findtext("UnitType", "").strip() or None
    # gdal_translate -unscale moves the source's own scale into the mosaic, and leaves its unit as it was.
    if ratio not in (1, source.scale):
        source = replace(source, unit=unit, crs=source.crs and CRS(source.crs).to_2d().to_wkt())
    elif unit and source.unit and unit != source.unit:
        inputs.doubt(f"terrain.dem: {source.name} was read in its own unit, {source.unit}, and not in {unit}.")
    if (ratio, shift) != (1, 0) or (source.scale, source.offset) == (1, 0):
        source = replace(source, scale=ratio * scale, offset=shift * scale + offset)
    return replace(source, unit=source.unit or unit)
