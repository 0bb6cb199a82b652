"""The site of a saved plan: read again from its files, or else rebuilt from the plan's own outlines."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from shapely import MultiPolygon, Polygon, get_parts, make_valid

from lidarplan.errors import InputError, Place
from lidarplan.folder.manifest import read_manifest
from lidarplan.plan import Plan, Polygons
from lidarplan.plan.saved import plan_file
from lidarplan.site.frame import Frame
from lidarplan.site.load import load_site
from lidarplan.site.site import Site, Zone
from lidarplan.site.terrain import Terrain
from lidarplan.spec.mission import Mission
from lidarplan.spec.origin import Origin
from lidarplan.text import one_line


def saved_mission(plan: Plan, path: Path | str, inputs: Path | None = None) -> Mission:
    """The plan's spec, set in the folder where its input files are. `path` is the plan's file or folder."""
    file = plan_file(Path(path))
    home = file.resolve().parent
    if inputs is not None:
        folders = [inputs]  # Falling back on other files than those asked for would mislead.
    else:
        folders = [home / (read_manifest(home).spec_folder or "."), home, *home.parents, Path()]
    names = [item.path for item in plan.inputs] or [plan.spec.aoi.path]
    missing = {folder: [name for name in names if not (folder / name).exists()] for folder in folders}
    folder = min(folders, key=lambda folder: len(missing[folder]))
    if missing[folder]:
        raise InputError(
            f"Cannot find the plan's input file {one_line(missing[folder][0])}{f' in {inputs}' if inputs else ''}.",
            "Name the folder of the plan's spec with --inputs DIR.",
            place=Place(str(file)),
        )
    return plan.spec.with_origin(Origin(folder=folder.resolve(), places={"": Place(str(file))}))


def saved_site(plan: Plan, path: Path | str, inputs: Path | None = None) -> Site:
    """Its warnings tell what is missing or has changed. A folder named as `inputs` must hold the files."""
    try:
        site = load_site(saved_mission(plan, path, inputs))
    except InputError as error:
        if inputs is not None:
            raise
        return replace(outline_site(plan), warnings=(one_line(error.message),))
    warnings = (
        f"{one_line(name)} has changed since the plan was made. The export uses it as it is now."
        for name in changed_inputs(plan, site)
    )
    return replace(site, warnings=tuple(warnings))


def outline_site(plan: Plan) -> Site:
    """All of the site but its DEM."""
    frame, ground = Frame(plan.centre.lon, plan.centre.lat), plan.terrain
    return Site(
        frame,
        shape_of(plan.area, frame),
        Terrain(ground.lowest_m, ground.highest_m, ground.datum, ground.unit),
        tuple(Zone(zone.name, shape_of(zone.polygons, frame)) for zone in plan.keep_out),
        {item.path: item.sha256 for item in plan.inputs},
    )


def shape_of(polygons: Polygons, frame: Frame) -> MultiPolygon:
    parts = [[frame.to_local(np.array(ring)) for ring in rings] for rings in polygons]
    shape = MultiPolygon([Polygon(outer, holes) for outer, *holes in parts])
    # Rounded corners may have made close edges cross.
    mended = make_valid(shape, method="structure", keep_collapsed=False)
    return MultiPolygon(list(get_parts(mended)))


def lacks_dem(plan: Plan, site: Site) -> bool:
    return plan.terrain.source == "dem" and not site.terrain.grids


def changed_inputs(plan: Plan, site: Site) -> list[str]:
    return [item.path for item in plan.inputs if site.inputs.get(item.path, item.sha256) != item.sha256]
