"""What `lidarplan verify --track` writes."""

from collections.abc import Iterator

import numpy as np
import yaml

from lidarplan.export.antimeridian import cut_path
from lidarplan.export.gis.features import Feature, collection, feature
from lidarplan.export.verification import GAP_KINDS, patches
from lidarplan.plan import Plan
from lidarplan.report import flown
from lidarplan.site.site import Site
from lidarplan.verify.flown.judge import FlownFindings, Verdict


def flown_block(findings: FlownFindings, plan_path: str) -> str:
    """For a mission, from whose folder `plan_path` leads to the plan."""
    block = {"flight": {"flown": {"plan": plan_path, "lines": findings.lines_done}}}
    return yaml.safe_dump(block, default_flow_style=None, sort_keys=False, allow_unicode=True, width=10_000)


def flown_files(verdict: Verdict, plan: Plan, site: Site, block: str) -> dict[str, bytes]:
    """Beside those of any verification."""
    simulation = verdict.simulation
    gaps = {GAP_KINDS[grade]: patches(simulation.lattice, *cells) for grade, cells in simulation.flaws.items()}
    return {"flown.geojson": collection(_passes(verdict, site)), **flown.render(plan, site, verdict, gaps, block)}


def _passes(verdict: Verdict, site: Site) -> Iterator[Feature]:
    for order, one in enumerate(verdict.passes, 1):
        fixes, name = one.trail.only(one.fixes), one.planned.line.name
        lonlat = site.frame.to_lonlat(np.column_stack([fixes.points.real, fixes.points.imag])).round(7)
        parts = cut_path([(lon, lat) for lon, lat in lonlat.tolist()], fixes.altitudes.round(2).tolist())
        properties = {"line": name, "order": order, "refly": name in verdict.findings.lines_to_refly}
        yield feature("MultiLineString", parts, properties)
