import numpy as np
import pytest
import rasterio
from lxml import etree
from pyproj import Transformer

from lidarplan.errors import InputError
from lidarplan.export.formats import export_plan, plan_files
from tests.export import readers
from tests.export.plans import on_flat_ground, with_keys
from tests.hand_plans import changed, hand_plan


def test_the_scene_is_the_dem_in_metres_under_every_swath(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["helios"])
    with rasterio.open(tmp_path / "helios-ground.tif") as scene:
        heights = scene.read(1).ravel()
        centres = scene.xy(*np.indices(scene.shape).reshape(2, -1))
        x, y = Transformer.from_crs(scene.crs, copter.chart.crs, always_xy=True).transform(*map(np.array, centres))
    assert heights == pytest.approx(copter.ground(x, y), abs=0.3)
    east, north, _ = copter.path(readers.helios(tmp_path))
    assert min(east.min() - x.min(), x.max() - east.max(), north.min() - y.min(), y.max() - north.max()) > 70 / 2


def test_the_scanner_is_on_for_the_plans_time_on_lines_and_fires_its_pulses(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["helios"])
    legs = etree.parse(tmp_path / "helios-survey.xml").findall(".//leg")
    motion = np.array([[float(leg[0].get(key)) for key in ("x", "y", "z", "movePerSec_m")] for leg in legs])
    seconds = np.linalg.norm(np.diff(motion[:, :3], axis=0), axis=1) / motion[:-1, 3]
    is_on = np.array([leg[1].get("active") == "true" for leg in legs])
    assert not is_on[-1]
    assert seconds[is_on[:-1]].sum() == pytest.approx(copter.plan.time_s.lines, rel=1e-3)
    dials = [float(legs[0][1].get(key)) for key in ("pulseFreq_hz", "scanAngle_deg", "scanFreq_hz")]
    assert dials == pytest.approx([100_000, 26.565, 50], abs=0.001)


def test_a_rotating_mirror_loses_the_pulses_that_the_plan_loses():
    plan = with_keys(on_flat_ground(hand_plan(lines=1)), sensor={"scanner": "polygon"})
    files = plan_files(changed(plan, quality=changed(plan.quality, pulse_efficiency=0.5)), None, ["helios"]).files
    scanner = etree.fromstring(files["helios-equipment.xml"]).find("scanner")
    keys = ("optics", "scanAngleMax_deg", "scanAngleEffectiveMax_deg", "pulseFreqs_Hz")
    assert [scanner.get(key) for key in keys] == ["rotating", "40", "20", "70000"]


def test_a_scene_is_not_made_up_where_the_dem_is_missing():
    with pytest.raises(InputError, match="--inputs"):
        plan_files(hand_plan(), None, ["helios"])
