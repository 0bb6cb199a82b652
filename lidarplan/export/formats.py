"""The table of formats, and a plan's files in them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from lidarplan.errors import InputError
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.write import Written, write_files
from lidarplan.plan import Ground, Plan
from lidarplan.plan.consistency import contradictions
from lidarplan.plan.saved import PLAN_FILE, is_saved_plan, plan_id, plan_json, read_plan
from lidarplan.spec.sections.output import Autopilot
from lidarplan.text import one_line

if TYPE_CHECKING:
    from lidarplan.site.site import Site


@dataclass(frozen=True)
class Writer:
    """A module of lidarplan with `render(plan) -> Bundle`, or `render(plan, site)` if it wants the site."""

    module: str
    wants_site: bool = False


FORMATS = {
    "geojson": Writer("export.gis.geojson"),
    "csv": Writer("export.gis.sheets", wants_site=True),
    "kml": Writer("export.gis.kml"),
    "gpx": Writer("export.cockpit.gpx"),
    "fpl": Writer("export.cockpit.fpl"),
    "foreflight": Writer("export.cockpit.foreflight"),
    "qgc": Writer("export.autopilot.qgc", wants_site=True),
    "mavlink": Writer("export.autopilot.mavlink", wants_site=True),
    "dji": Writer("export.dji.kmz", wants_site=True),
    "ugcs": Writer("export.autopilot.ugcs", wants_site=True),
    "trackair": Writer("export.cockpit.trackair"),
    "helios": Writer("export.helios.survey", wants_site=True),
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
    *,
    autopilot: Autopilot | None = None,
    runway: float | None = None,
    landing: float | None = None,
    datum: str | None = None,
) -> Written:
    """Adds formats to a folder. The other arguments replace the spec's keys of those names."""
    if fault := next(contradictions(plan), None):
        raise InputError(f"The plan is at odds with itself: {fault}.", "Change the spec and plan again.")
    resident = Path(folder, PLAN_FILE)
    if is_saved_plan(resident) and plan_json(read_plan(resident)) != plan_json(plan):
        raise InputError(f"{folder} holds another plan.", "Export to a folder of its own with --out.")
    spec = plan.spec
    if (runway, landing) != (None, None) and spec.flight.base is None:
        raise InputError("The plan has no base for the runway to be at.", "Set flight.base, and plan again.")
    keys = {"output.crs": crs, "output.max_waypoints": max_waypoints, "output.autopilot": autopilot}
    for key, value in (keys | {"flight.base.runway": runway, "flight.base.landing": landing}).items():
        if value is not None:
            spec = spec.with_value(key, value)
    ground = plan.terrain if datum is None else _with_datum(plan.terrain, datum)
    return _write(
        plan, Path(folder), _bundles(plan.model_copy(update={"spec": spec, "terrain": ground}), site, formats)
    )


def _with_datum(ground: Ground, name: str) -> Ground:
    """Names a datum that the plan left unknown."""
    from lidarplan.site.geoid import datum_of

    planned, given = datum_of(ground.datum).kind, datum_of(name).kind
    if given == "unknown":
        raise InputError(f"{name!r} is not a known datum.", "Give EGM96, NAVD88 or WGS 84 ellipsoid, for example.")
    if planned not in ("unknown", given):
        cause = f"The plan's heights are above {one_line(ground.datum)}, and --datum converts nothing."
        raise InputError(cause, "Leave it out. If the plan is wrong, set terrain.datum and plan again.")
    return ground.model_copy(update={"datum": name})


def _write(plan: Plan, folder: Path, bundles: dict[str, Bundle]) -> Written:
    whole = _joined(bundles.values())
    is_export = PLAN_FILE not in whole.files
    written = write_files(
        folder,
        whole.files,
        spec_folder=None if is_export else plan.spec.origin.folder,
        formats={file: name for name, bundle in bundles.items() for file in bundle.files},
        plan_id=plan_id(plan, folder if is_export else None),
        add=is_export,
        inputs={item.sha256 for item in plan.inputs},
    )
    return replace(written, warnings=whole.warnings + written.warnings)


def _bundles(plan: Plan, site: "Site | None", formats: Iterable[str]) -> dict[str, Bundle]:
    from lidarplan.export.prerequisites import require

    names = dict.fromkeys(formats)
    require(names, plan.spec, plan.terrain.datum)
    bundles = {}
    for name in names:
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
