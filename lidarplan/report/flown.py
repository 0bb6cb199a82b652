"""flown.html and gaps.png: the flight beside its plan."""

from functools import partial

from lidarplan.plan import Plan
from lidarplan.report import canvas
from lidarplan.report.figures import flown as figure
from lidarplan.report.html import density_maps, templates
from lidarplan.report.map.scene import scene_of
from lidarplan.report.tables import flown as tables
from lidarplan.site.site import Site
from lidarplan.verify.flown.judge import Verdict


def render(plan: Plan, site: Site, verdict: Verdict, gaps: figure.Gaps, block: str) -> dict[str, bytes]:
    """`block` is the YAML that plans the lines to fly again."""
    scene = scene_of(plan, site)
    size = figure.WIDTH, figure.WIDTH * scene.view.height / scene.view.width + 70
    image = canvas.png(partial(figure.draw, site, scene, verdict, gaps), size)
    page = templates().get_template("flown.html")
    text = page.render(
        plan=plan,
        findings=verdict.findings,
        tables=tables,
        block=block,
        map=canvas.data_uri("image/png", image),
        density_maps=density_maps(plan, verdict.simulation, scene),
    )
    return {"flown.html": text.encode(errors="replace"), "gaps.png": image}
