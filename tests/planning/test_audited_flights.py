"""Sloped and curved lines, passed by an audit that counts the pulses with none of our code."""

import json
import subprocess
import sys

import numpy as np
import shapely

from lidarplan import load_job, parse_mission, write_plan
from tests.planning.paths import DRONE, changed
from tests.shared import DATA, SHARED, needs_shared

pytestmark = needs_shared

LIMITS = {"density": 50, "max-range": 170, "height": 120, "clearance": 30, "speed": 12, "acceleration": 2.5}


def audited(folder, spec, aoi, dem, buffer=0):
    job = load_job(parse_mission(spec | {"aoi": {"path": str(aoi), "buffer": buffer}, "terrain": str(dem)}, folder))
    plan = job.plan()
    write_plan(plan, job.site, folder / "out", ["geojson"])
    limits = LIMITS | {"climb": 3, "descent": 1.5, "aoi": aoi, "dem": dem, "buffer": buffer}
    options = [f"--{name}={value}" for name, value in limits.items()]
    command = [sys.executable, SHARED / "audit_flight.py", folder / "out", *options]
    assert json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["faults"] == []
    return plan


def test_a_plot_in_the_mountains(tmp_path):
    aoi, dem = SHARED / "cases/drone-sites/tuj2.geojson", DATA / "dem/bigtujunga_utm.tif"
    assert audited(tmp_path, changed(DRONE, aircraft={"run_in": 0}), aoi, dem).duration_s < 540


def test_a_winding_corridor_has_no_wedge_outside_its_corners(chart):
    x = np.arange(-700, 701, 20.0)
    centre = shapely.LineString(np.column_stack([x, 300 * np.sin(x / 140)]))
    aoi, terrain = chart.polygons("line.geojson", {"a": centre}), chart.dem(lambda x, y: 100 + 0 * x, 1500, 30)
    assert len(audited(chart.folder, DRONE, chart.folder / aoi, chart.folder / terrain["dem"], buffer=30).lines) == 1
