"""What `lidarplan verify` writes and shows."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio import Affine, MemoryFile, features
from rasterio.windows import Window
from rich import box
from rich.table import Table

from lidarplan.arrays import Ints
from lidarplan.export.antimeridian import cut_polygons
from lidarplan.export.gis.features import Feature, collection, feature
from lidarplan.folder.write import Written, write_files
from lidarplan.plan import Plan
from lidarplan.plan.saved import plan_id
from lidarplan.site.site import Site
from lidarplan.text import FOOT, json_bytes
from lidarplan.verify.coverage import Grade
from lidarplan.verify.lattice import Lattice
from lidarplan.verify.simulate import Findings, Simulation, Spread
from lidarplan.verify.track import describe

GAP_KINDS = {
    Grade.UNSEEN: "uncovered",
    Grade.SHORT_OF_OVERLAP: "overlap",
    Grade.SHORT_OF_DENSITY: "density",
    Grade.OUT_OF_REACH: "out_of_reach",
    Grade.TOO_NEAR: "too_near",
    Grade.SHORT_OF_SWATHS: "swaths",
}
_WINDOW = 1024
"""Cells along a side of the part of a map that is held in memory at a time."""


def write_verification(
    folder: Path, simulation: Simulation, plan: Plan, site: Site, more: dict[str, bytes] | None = None
) -> Written:
    """Adds to the folder, which may be the plan's own."""
    files = verification_files(simulation, site) | (more or {})
    formats, inputs = dict.fromkeys(files, "verify"), set(site.inputs.values())
    return write_files(folder, files, formats=formats, plan_id=plan_id(plan, folder), add=True, inputs=inputs)


def verification_files(simulation: Simulation, site: Site) -> dict[str, bytes]:
    scan = simulation.scan
    return {
        "verify.json": findings_json(simulation.findings),
        "density.tif": _geotiff(simulation, scan.total_density, -1, "Pulses per m2 from all lines"),
        "single_swath_density.tif": _geotiff(simulation, scan.single_density, -1, "Pulses per m2 from the best line"),
        "swath_count.tif": _geotiff(simulation, scan.swath_count, 255, "Lines that see the ground"),
        "gaps.geojson": collection(_gaps(simulation, site)),
    }


def findings_json(findings: Findings) -> bytes:
    return json_bytes(findings.model_dump(mode="json"))


def findings_table(findings: Findings, plan: Plan) -> Table:
    required = plan.spec.requirements
    table = Table("Finding", "Value", "Limit", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    # Rounded down, so that 100 % means all of it.
    table.add_row("Area reached by rays", f"{np.floor(findings.covered_share * 1e4) / 100:.2f} %")
    table.add_row("Terrain shadow", f"{findings.shadow_m2:,.0f} m²")
    table.add_row("Least overlap", _share(findings.least_overlap), _least(_share(required.min_overlap, absent="")))
    table.add_row("Density per m²", f"{'minimum':>8}{'5th pct.':>10}{'mean':>9}")
    limit = f"{required.min_density:g}" if required.min_density else ""
    counts_all = required.density_from == "all-swaths"
    table.add_row("  nominal (swath mean)", _spread(findings.nominal_density), "" if counts_all else _least(limit))
    table.add_row("  local, single swath", _spread(findings.single_swath_density))
    table.add_row("  local, all swaths", _spread(findings.total_density))
    if delivered := findings.delivered:
        name = f"Delivered on {100 * required.density_share:g} %"
        table.add_row(name, f"{delivered.density:.2f} /m²", _least(limit) if counts_all else "")
    for way, gap in (("along", findings.widest_gap_along_m), ("across", findings.widest_gap_across_m)):
        table.add_row(f"Widest gap {way} track", "none" if gap is None else f"{gap:.2f} m")
    if clearance := findings.clearance:
        limit = _height(plan.spec.clearance) if plan.spec.clearance else ""
        table.add_row("Least clearance", _height(clearance.least_m), _least(limit))
        table.add_row("  at", describe(clearance.position))
        if clearance.greatest_m is not None and (ceiling := plan.spec.aircraft.ceiling):
            table.add_row("Greatest height", _height(clearance.greatest_m), f"<= {_height(ceiling)}")
    else:
        table.add_row("Least clearance", "unchecked")
    return table


def _share(share: float | None, absent: str = "none") -> str:
    return absent if share is None else f"{100 * share:.1f} %"


def _least(limit: str) -> str:
    return limit and f">= {limit}"


def _height(metres: float) -> str:
    return f"{metres:,.0f} m ({metres / FOOT:,.0f} ft)"


def _spread(spread: Spread) -> str:
    return f"{spread.minimum:8.2f}{spread.percentile_5:10.2f}{spread.mean:9.2f}"


def _north_up(lattice: Lattice) -> Affine:
    return Affine(lattice.cell, 0, lattice.west, 0, -lattice.cell, lattice.south + lattice.rows * lattice.cell)


def _windows(
    lattice: Lattice, rows: Ints, columns: Ints, values: NDArray[Any], fill: int
) -> Iterator[tuple[Window, NDArray[Any]]]:
    """The parts of a north-up raster that hold some of these cells."""
    rows = lattice.rows - 1 - rows
    numbers = rows // _WINDOW * lattice.columns + columns // _WINDOW
    order = np.argsort(numbers, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if len(order) else ():
        top, left = (int(index[own[0]]) // _WINDOW * _WINDOW for index in (rows, columns))
        window = Window(left, top, min(_WINDOW, lattice.columns - left), min(_WINDOW, lattice.rows - top))
        pixels = np.full((window.height, window.width), fill, values.dtype)
        pixels[rows[own] - top, columns[own] - left] = values[own]
        yield window, pixels


def _geotiff(simulation: Simulation, values: NDArray[Any], nodata: int, description: str) -> bytes:
    lattice = simulation.lattice
    layout = {"width": lattice.columns, "height": lattice.rows, "count": 1, "dtype": values.dtype, "nodata": nodata}
    place = {"crs": simulation.frame.crs, "transform": _north_up(lattice)}
    with MemoryFile() as file:
        with file.open(driver="GTiff", compress="deflate", tiled=True, sparse_ok=True, **layout, **place) as raster:
            for window, pixels in _windows(lattice, simulation.rows, simulation.columns, values, nodata):
                raster.write(pixels, 1, window=window)
            raster.set_band_description(1, description)
        return bytes(file.read())


def patches(lattice: Lattice, rows: Ints, columns: Ints) -> list[shapely.Polygon]:
    """The outline of each group of cells that share sides."""
    windows = list(_windows(lattice, rows, columns, np.ones(len(rows), np.uint8), 0))
    outlines = [
        shapely.geometry.shape(outline)
        for window, pixels in windows
        for outline, _ in features.shapes(pixels, pixels, transform=Affine.translation(window.col_off, window.row_off))
    ]
    joined = shapely.get_parts(shapely.union_all(outlines)) if len(windows) > 1 else outlines
    corner = _north_up(lattice)
    return list(shapely.transform(joined, lambda xy: xy * [corner.a, corner.e] + [corner.c, corner.f]))


def _gaps(simulation: Simulation, site: Site) -> Iterator[Feature]:
    """A feature for each patch of cells that falls short, cut to the area."""
    kinds = {GAP_KINDS[grade]: cells for grade, cells in simulation.flaws.items()}
    if (shadow := simulation.scan.shadow).any():
        kinds["shadow"] = simulation.rows[shadow], simulation.columns[shadow]
    shapely.prepare(site.area)
    for kind, cells in kinds.items():
        for whole in patches(simulation.lattice, *cells):
            patch = whole if site.area.contains(whole) else whole.intersection(site.area)
            parts = [part for part in shapely.get_parts(patch) if part.area > 0]
            lonlat = shapely.transform(parts, lambda xy: site.frame.to_lonlat(xy).round(7))
            polygons = cut_polygons([[list(ring.coords) for ring in shapely.get_rings(part)] for part in lonlat])
            if parts:
                properties = {"kind": kind, "area_m2": round(patch.area, 1)}
                yield feature("MultiPolygon", polygons.__geo_interface__["coordinates"], properties)
