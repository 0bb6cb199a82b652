import hashlib
import json
import shutil

import numpy as np
import pytest
import rasterio
from typer.testing import CliRunner

from lidarplan.cli import build_app
from lidarplan.folder.write import write_files
from lidarplan.plan import InputFile
from lidarplan.plan.saved import plan_json
from lidarplan.spec.sections.ground import TerrainSource
from tests.verify.plans import FRAME, grid, mission, place_in, spike, survey

SPEC = mission(terrain=TerrainSource(dem=("ground.tif",), unit="m"), requirements__min_overlap=0.15)
INPUTS = ("area.geojson", "ground.tif")


def write_dem(folder, heights):
    cells = grid(heights)
    layout = {"width": 300, "height": 300, "count": 1, "dtype": "float32", "crs": FRAME.crs}
    transform = rasterio.Affine(20, 0, -3000, 0, -20, 3000)
    with rasterio.open(folder / "ground.tif", "w", transform=transform, **layout) as dem:
        dem.write(cells.low[::-1], 1)


def save(folder, eastings=(-800, 0, 800), altitudes=495.0):
    plan = survey(eastings, altitudes, reach=1010, spec=SPEC)
    (folder / "area.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": plan.area[0]}))
    write_dem(folder, lambda x, y: np.zeros_like(x))
    inputs = [InputFile(path=name, sha256=hashlib.sha256((folder / name).read_bytes()).hexdigest()) for name in INPUTS]
    (folder / "out").mkdir()
    (folder / "out/plan.json").write_bytes(plan_json(plan.model_copy(update={"inputs": inputs})))
    return folder / "out/plan.json"


def verify(*arguments):
    return CliRunner().invoke(build_app(), ["verify", *map(str, arguments)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def test_a_sound_plan_passes_and_gets_the_same_maps_each_time(tmp_path):
    plan = save(tmp_path)
    result = verify(plan)
    assert result.exit_code == 0, result.output
    assert "The plan passes." in result.stdout
    assert "changed" not in result.stderr
    first = contents(tmp_path / "out/verify")
    assert set(first) == {"verify.json", "density.tif", "single_swath_density.tif", "swath_count.tif", "gaps.geojson"}
    assert verify(plan.parent).exit_code == 0
    assert contents(tmp_path / "out/verify") == first


def test_json_is_alone_on_standard_output(tmp_path):
    result = verify(save(tmp_path), "--json", "--out", tmp_path / "maps")
    assert json.loads(result.stdout)["clearance"]["least_m"] == 495
    assert result.stdout_bytes == (tmp_path / "maps/verify.json").read_bytes()


@pytest.mark.parametrize(
    ("broken", "fault", "kind"),
    [
        ({"eastings": (-800, 800)}, "under no survey line", "uncovered"),
        ({"eastings": (-900, 0, 900)}, "min_overlap", "overlap"),
        ({"altitudes": [495, 430, 495]}, "min_overlap", "overlap"),
        ({"altitudes": [495, 540, 495]}, "min_density", "density"),
    ],
    ids=["dropped", "widened", "lowered", "raised"],
)
def test_a_broken_plan_exits_1_with_the_fault_its_place_and_its_map(tmp_path, broken, fault, kind):
    result = verify(save(tmp_path, **broken))
    assert result.exit_code == 1
    assert abs(place_in(result.stderr.partition(fault)[2]).real) < 500
    gaps = json.loads((tmp_path / "out/verify/gaps.geojson").read_text())["features"]
    assert kind in {gap["properties"]["kind"] for gap in gaps}


def test_a_changed_dem_is_named_and_is_what_the_plan_is_held_against(tmp_path):
    plan = save(tmp_path)
    write_dem(tmp_path, spike(-390, 1410, 250))
    result = verify(plan)
    assert result.exit_code == 1
    assert "ground.tif has changed" in result.stderr
    assert "passes 245.0 m above the ground" in result.stderr


def test_inputs_that_have_moved_are_asked_for(tmp_path):
    plan = save(tmp_path)
    (tmp_path / "elsewhere").mkdir()
    for name in INPUTS:
        shutil.move(tmp_path / name, tmp_path / "elsewhere")
    result = verify(plan)
    assert (result.exit_code, "--inputs" in result.stderr) == (2, True)
    assert not (tmp_path / "out/verify").exists()
    assert verify(plan, "--inputs", tmp_path / "elsewhere").exit_code == 0


def test_maps_written_into_the_plans_folder_remove_none_of_its_files(tmp_path):
    plan = save(tmp_path)
    write_files(plan.parent, {"plan.json": plan.read_bytes(), "lines.csv": b"name\n"}, plan_id="earlier")
    assert verify(plan, "--out", plan.parent).exit_code == 0
    assert {"plan.json", "lines.csv", "density.tif"} <= set(contents(plan.parent))


def test_no_line_of_the_findings_ends_in_a_space(tmp_path):
    printed = verify(save(tmp_path)).stdout
    assert "Least clearance" in printed
    assert " \n" not in printed
