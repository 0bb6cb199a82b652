"""report.html: one file that needs no network."""

from dataclasses import dataclass
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from lidarplan.errors import SAFETY, bears_on_safety
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.plan import Plan
from lidarplan.report import palette, sheets
from lidarplan.report.canvas import Draw, svg_uri
from lidarplan.report.figures import density, front, headings, heights, profile
from lidarplan.report.map import svg_map
from lidarplan.report.map.scene import Scene, scene_of
from lidarplan.report.tables import flights, lines, summary, words
from lidarplan.report.tables import front as front_tables
from lidarplan.site.site import Site
from lidarplan.text import one_line
from lidarplan.verify.simulate import Simulation, simulate

_WIDE, _HALF, _NARROW = 860, 420, 350
_LEFT_OUT = (
    "The DEM was not read, so the report leaves out the terrain and the density maps, and does not check the plan "
    "again. Its figures are those of the saved plan."
)


@dataclass(frozen=True)
class Chart:
    """Drawn twice, since one that was scaled down to a phone could not be read."""

    wide: str
    narrow: str

    @classmethod
    def of(cls, draw: Draw, height: float) -> "Chart":
        return cls(svg_uri(draw, (_WIDE, height)), svg_uri(draw, (_NARROW, height + 20)))


def render(plan: Plan, site: Site) -> Bundle:
    """Flies the plan over the site once more, so that the verdict is that of the files as they are now."""
    scene, panels = scene_of(plan, site), profile.profiles(plan, site)
    simulation = None if lacks_dem(plan, site) else simulate(plan, site)
    findings = simulation.findings if simulation else None
    faults = [f"{each.key} is not met." for each in plan.constraints if not each.satisfied]
    faults += findings.faults if findings else []
    has_headings = sum(each.duration_s is not None for each in plan.heading_times) > 1
    has_heights = heights.is_telling(plan, panels)
    page = templates().get_template("report.html")
    text = page.render(
        plan=plan,
        findings=findings,
        faults=faults,
        warnings=list(dict.fromkeys([*plan.warnings, *findings.warnings] if findings else [_LEFT_OUT, *plan.warnings])),
        density_maps=density_maps(plan, simulation, scene) if simulation else {},
        profile=Chart.of(partial(profile.draw, plan, panels), 120 + 150 * len(panels)),
        heights=Chart.of(partial(heights.draw, plan, panels), 90 + 120 * len(panels)) if has_heights else None,
        headings=Chart.of(partial(headings.draw, plan), 260) if has_headings else None,
        front=Chart.of(partial(front.draw, plan.front), 420) if plan.front else None,
        **svg_map.context(plan, site, scene),
    )
    warnings = [f"The report says that the plan fails: {one_line(fault)}" for fault in faults[:1]]
    return Bundle(
        {"report.html": text.encode(errors="replace")}, tuple(warnings if findings else [_LEFT_OUT, *warnings])
    )


def density_maps(plan: Plan, simulation: Simulation, scene: Scene) -> dict[str, str]:
    required = plan.spec.requirements.min_density
    rasters = {"Best single swath": simulation.scan.single_density, "All swaths": simulation.scan.total_density}
    maps = {}
    for prefix, view in density.views(scene).items():
        size = _HALF, _HALF * view.height / view.width + 62
        for name, raster in rasters.items():
            maps[prefix + name] = svg_uri(partial(density.draw, simulation, raster, required, scene, view), size)
    return maps


def templates() -> Environment:
    pages = Environment(
        loader=PackageLoader("lidarplan.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"text": one_line, "colour": palette.sortie_colour}
    pages.filters |= {each.__name__: each for each in (svg_map.point, svg_map.path, svg_map.box, svg_map.rotation)}
    pages.filters["unmarked"] = lambda warning: warning.removeprefix(SAFETY)
    pages.tests["on_safety"] = bears_on_safety
    pages.globals |= {"words": words, "palette": palette, "summary": summary, "flights": flights}
    pages.globals |= {"sheets": sheets, "lines": lines, "front_tables": front_tables}
    return pages
