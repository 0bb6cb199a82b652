"""One job that is really planned, for the tests that a hand-made plan would not convince."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from lidarplan import Plan, load_site, parse_mission, plan_mission, write_plan
from lidarplan.site.site import Site
from tests.hand_plans import MARKUP, changed
from tests.shared import ROOT

SPEC = {
    "name": "hills",
    "aoi": "jacksboro.geojson",
    "terrain": {"dem": "jacksboro.tif", "datum": "NAVD88"},
    "sensor": "vq-780i",
    "aircraft": {"speed": "120 kt", "height": "4000 ft", "endurance": "38 min", "hourly_cost": 1200},
    "requirements": {"min_density": 4, "min_overlap": "20%"},
    "flight": {
        "heading": 156,
        "order": "consecutive",
        "wind": {"from": 270, "speed": "20 kt"},
        "base": {"lat": 36.334, "lon": -84.162},
        "cross_lines": 1,
        "keep_out": "zones.geojson",
    },
}
ZONE = {
    "type": "Feature",
    "properties": {"name": "<img src=x>$\\oops$"},
    "geometry": {
        "type": "Polygon",
        "coordinates": [[[-84.2, 36.31], [-84.18, 36.31], [-84.19, 36.33], [-84.2, 36.31]]],
    },
}


@dataclass(frozen=True)
class Job:
    plan: Plan
    site: Site
    folder: Path
    """Holds the input files, and the saved plan in `out`. Tests leave it as it is."""


@pytest.fixture(scope="session")
def job(tmp_path_factory):
    """Hills, wind, a base, several sorties, a cross line and a keep-out zone."""
    folder = tmp_path_factory.mktemp("job")
    for name in ("jacksboro.geojson", "jacksboro.tif"):
        shutil.copy(ROOT / "lidarplan/sample" / name, folder)
    (folder / "zones.geojson").write_text(json.dumps(ZONE))
    mission = parse_mission(SPEC, folder)
    site = load_site(mission)
    plan = changed(plan_mission(mission), name=MARKUP)  # A spec refuses its slashes, but a saved plan may have them.
    write_plan(plan, site, folder / "out", [])
    return Job(plan, site, folder)
