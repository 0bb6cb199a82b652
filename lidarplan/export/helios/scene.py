"""The ground. HELIOS++ takes a raster's coordinates for metres, so the DEM is written anew in the plan's frame."""

import math
from xml.etree.ElementTree import Element

import numpy as np
from rasterio import Affine, MemoryFile

from lidarplan.export.markup import add, xml_bytes
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.verify.track import to_points

SCENE_FILE, GROUND_FILE = "helios-scene.xml", "helios-ground.tif"
NO_DATA = -9999.0
MOST_CELLS = 4_000_000
"""The simulator makes two triangles of each."""


def scene_files(plan: Plan, site: Site) -> tuple[dict[str, bytes], tuple[str, ...]]:
    root = Element("document")
    loader = add(add(add(root, "scene", id="ground", name="ground"), "part"), "filter", type="geotiffloader")
    add(loader, "param", type="string", key="filepath", value=GROUND_FILE)

    terrain = site.terrain
    path = to_points(site.frame, [point for leg in plan.legs if leg.line for point in leg.points])
    reach = _reach(plan)
    west, east, south, north = (end(axis) for axis in (path.real, path.imag) for end in (np.min, np.max))
    width, height = east - west + 2 * reach, north - south + 2 * reach
    finest = terrain.grids[0].cell if terrain.grids else max(width, height) / 50
    cell = max(finest, math.sqrt(width * height / MOST_CELLS))
    # Vertices lie at the cells' centres, so the raster reaches a cell further.
    corner = complex(west - reach - cell, north + reach + cell)
    columns, rows = (np.arange(math.ceil(side / cell) + 2) + 0.5 for side in (width, height))
    heights = terrain.surface(corner + cell * (columns - 1j * rows[:, None]))

    layout = {"width": len(columns), "height": len(rows), "count": 1, "dtype": "float32", "nodata": NO_DATA}
    place = {"crs": site.frame.crs, "transform": Affine(cell, 0, corner.real, 0, -cell, corner.imag)}
    with MemoryFile() as file:
        with file.open(driver="GTiff", compress="deflate", **layout, **place) as raster:
            raster.write(np.nan_to_num(heights, nan=NO_DATA).astype(np.float32), 1)
        files = {SCENE_FILE: xml_bytes(root), GROUND_FILE: bytes(file.read())}
    if not terrain.grids:
        return files, (f"The plan has no DEM, so the helios scene is flat, at {heights[0, 0]:.0f} m.",)
    if cell > finest:
        return files, (f"The helios scene has cells of {cell:.1f} m, coarser than the DEM's, to fit in memory.",)
    return files, ()


def _reach(plan: Plan) -> float:
    """Half of the widest swath, with half as much again for ground that falls away beside the area."""
    return 1.5 * max(
        (line.altitude_m - line.lowest_ground_m)
        * math.tan(math.radians(min(plan.settings_of(line).half_angle_deg, 75)))
        for line in plan.lines
    )
