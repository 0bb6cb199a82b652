"""The table of formats, and a plan's files in them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from lidarplan.errors import InputError
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.manifest import fingerprint
from lidarplan.folder.write import Written, write_files
from lidarplan.plan import Plan
from lidarplan.plan.consistency import contradictions
from lidarplan.plan.saved import PLAN_FILE, is_saved_plan, plan_json, read_plan

if TYPE_CHECKING:
    from lidarplan.site.site import Site


@dataclass(frozen=True)
class Writer:
    """A module of lidarplan with `render(plan) -> Bundle`, or `render(plan, site)` if it wants the site."""

    module: str
    wants_site: bool = False


FORMATS = {
    "geojson": Writer("export.gis.geojson"),
    "csv": Writer("export.gis.sheets"),
    "kml": Writer("export.gis.kml"),
    "gpx": Writer("export.cockpit.gpx"),
    "fpl": Writer("export.cockpit.fpl"),
    "foreflight": Writer("export.cockpit.foreflight"),
    "qgc": Writer("export.autopilot.qgc"),
    "mavlink": Writer("export.autopilot.mavlink"),
    "gpkg": Writer("export.gis.gpkg"),
    "shp": Writer("export.gis.shp"),
    "exposures": Writer("export.gis.exposures"),
    "html": Writer("report.html", wants_site=True),
    "png": Writer("report.map.png", wants_site=True),
}


def wants_site(formats: Iterable[str]) -> bool:
    return any(_writer(name).wants_site for name in formats)


def plan_files(plan: Plan, site: "Site | None", formats: Iterable[str]) -> Bundle:
    """The files of these formats alone."""
    return _joined(_bundles(plan, site, formats).values())


def write_plan(plan: Plan, site: "Site | None", folder: Path | str, formats: Iterable[str] | None = None) -> Written:
    """Writes plan.json, any front's files, and the formats (by default the spec's) in place of an earlier plan."""
    from lidarplan.export.gis.sheets import front_files

    always = {PLAN_FILE: plan_json(plan), **front_files(plan)}
    if plan.front:
        from lidarplan.report.figures.front import front_png

        always["front.png"] = front_png(plan.front)
    bundles = {"plan": Bundle(always)}
    bundles |= _bundles(plan, site, plan.spec.output.formats if formats is None else formats)
    return _write(plan, Path(folder), bundles)


def export_plan(
    plan: Plan,
    site: "Site | None",
    folder: Path | str,
    formats: Iterable[str],
    crs: str | None = None,
    max_waypoints: int | None = None,
) -> Written:
    """Adds formats to a folder. `crs` and `max_waypoints` replace those of the spec's `output`."""
    if fault := next(contradictions(plan), None):
        raise InputError(f"The plan is at odds with itself: {fault}.", "Change the spec and plan again.")
    resident = Path(folder, PLAN_FILE)
    if is_saved_plan(resident) and plan_json(read_plan(resident)) != plan_json(plan):
        raise InputError(f"{folder} holds another plan.", "Export to a folder of its own with --out.")
    spec = plan.spec
    for key, value in (("output.crs", crs), ("output.max_waypoints", max_waypoints)):
        if value is not None:
            spec = spec.with_value(key, value)
    return _write(plan, Path(folder), _bundles(plan.model_copy(update={"spec": spec}), site, formats))


def _write(plan: Plan, folder: Path, bundles: dict[str, Bundle]) -> Written:
    whole = _joined(bundles.values())
    is_export = PLAN_FILE not in whole.files
    written = write_files(
        folder,
        whole.files,
        spec_folder=None if is_export else plan.spec.origin.folder,
        formats={file: name for name, bundle in bundles.items() for file in bundle.files},
        plan_id=fingerprint(plan_json(plan))[:12],
        add=is_export,
        inputs={item.sha256 for item in plan.inputs},
    )
    return replace(written, warnings=whole.warnings + written.warnings)


def _bundles(plan: Plan, site: "Site | None", formats: Iterable[str]) -> dict[str, Bundle]:
    bundles = {}
    for name in dict.fromkeys(formats):
        writer = _writer(name)
        render = import_module(f"lidarplan.{writer.module}").render
        if writer.wants_site:
            from lidarplan.folder.saved_site import outline_site

            bundles[name] = render(plan, site or outline_site(plan))
        else:
            bundles[name] = render(plan)
    return bundles


def _joined(bundles: Iterable[Bundle]) -> Bundle:
    files: dict[str, bytes] = {}
    warnings: list[str] = []
    for bundle in bundles:
        files |= bundle.files
        warnings += bundle.warnings
    return Bundle(files, tuple(dict.fromkeys(warnings)))


def _writer(name: str) -> Writer:
    if name not in FORMATS:
        raise InputError(f"There is no format {name!r}.", f"Choose from {', '.join(FORMATS)}.")
    return FORMATS[name]
