"""Mission to Site."""

import math

import shapely

from lidarplan.errors import InputError
from lidarplan.progress import Progress, silent
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.reach import Reach, box_around, hull_with_base
from lidarplan.site.shapes.area import load_area
from lidarplan.site.shapes.zones import hull_with_zones, load_zones
from lidarplan.site.site import Site
from lidarplan.site.terrain import Terrain
from lidarplan.spec.mission import Mission


def load_site(mission: Mission, progress: Progress = silent) -> Site:
    """Reads the area, the keep-out zones and the terrain. Raises InputError for a file that cannot be trusted."""
    inputs, source = Inputs(mission.origin.folder), mission.terrain
    buffer = mission.requirements.buffer if mission.aoi.buffer is None else mission.aoi.buffer
    frame, area, straight, centre_lines = load_area(mission.aoi, buffer or 0.0, inputs)
    if centre_lines and mission.flight.heading.max - mission.flight.heading.min < 360:
        inputs.warn("flight.heading is not used: corridors are flown along their length.")
    reach = Reach.of(mission)
    hull = hull_with_base(frame, area, mission.flight.base)
    zones = load_zones(mission.flight.keep_out, frame, hull, inputs) if mission.flight.keep_out else []
    extent = box_around(hull_with_zones(hull, zones, reach), reach.detours)
    if source.dem:
        from lidarplan.site.raster.load import load_terrain  # Loads GDAL, which a job without a DEM does without.

        turns = box_around(area, reach.turns)
        is_corridor = centre_lines is not None
        terrain = load_terrain(source, frame, area, is_corridor, turns, extent, _detail(mission), inputs, progress)
    elif source.elevation:
        level = source.water_level
        low, high = (max(end, end if level is None else level) for end in (source.elevation.min, source.elevation.max))
        terrain = Terrain(low, high, source.datum or "the datum of terrain.elevation", water_level=level)
    else:
        raise InputError("the ground's height is not given.", "Set terrain.dem or terrain.elevation.", "terrain")
    if terrain.lowest < 0 and terrain.water_level is None:
        inputs.doubt(
            f"terrain: the area goes down to {terrain.lowest:.3g} m, below sea level. If that is sea floor, the water "
            "is nearer than planned: set terrain.water_level to its height. If it is dry land, set it below the ground."
        )
    within_reach = tuple(zone for zone in zones if zone.shape.intersects(shapely.box(*extent)))
    hashes = dict(sorted(inputs.hashes.items()))
    return Site(frame, area, terrain, within_reach, hashes, tuple(inputs.warnings), straight, centre_lines=centre_lines)


def _detail(mission: Mission) -> float:
    """Every cell that touches the margin counts, so wide cells widen it. On a slope that is dear for a low line."""
    if mission.flight.altitude != "follow":
        return math.inf
    return max(mission.aircraft.lateral_margin, mission.clearance / 3, 5.0) / 2.5
