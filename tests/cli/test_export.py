import json
import sys
from types import SimpleNamespace
from typing import get_args

import pytest
from typer.testing import CliRunner

from lidarplan.cli import build_app
from lidarplan.export.formats import FORMATS, Writer, write_plan
from lidarplan.folder.bundle import Bundle
from lidarplan.spec.sections.output import Format
from tests.export.readers import layer
from tests.hand_plans import SPEC, hand_plan


def export(*arguments):
    return CliRunner().invoke(build_app(), ["export", *map(str, arguments)])


@pytest.fixture
def saved(tmp_path):
    write_plan(hand_plan(warnings=["[red]Mind the gap."]), None, tmp_path / "out")
    return tmp_path / "out"


def test_formats_land_beside_the_plan_which_stays_as_it_was(saved):
    before = (saved / "plan.json").read_bytes()
    result = export(saved / "plan.json", "--format", "KML,gpx", "--format", "gpkg", "--crs", "EPSG:32632")
    assert result.exit_code == 0
    assert result.stdout.splitlines() == [f"Wrote {saved / name}" for name in ("plan.kml", "plan.gpx", "lines.gpkg")]
    assert layer(saved / "lines.gpkg")[2] == "EPSG:32632"
    assert (saved / "plan.json").read_bytes() == before


def test_an_autopilot_export_to_another_folder_is_split_and_warns(saved, tmp_path):
    result = export(saved, "--format", "qgc", "--max-waypoints", 32, "--out", tmp_path / "card")
    names = {path.name for path in (tmp_path / "card").glob("[!.]*")}
    assert names == {"sortie-1-part-1.plan", "sortie-1-part-2.plan", "autopilot-notes.txt"}
    for words in ("[red]Mind the gap.", "split into 2"):
        assert words in result.stderr
    assert "above EGM96" in (tmp_path / "card/autopilot-notes.txt").read_text()


def test_the_firmware_is_chosen_at_export(saved):
    assert export(saved, "--format", "qgc", "--autopilot", "ArduPilot").exit_code == 0
    assert json.loads((saved / "sortie-1.plan").read_bytes())["mission"]["firmwareType"] == 3


def test_one_bad_format_writes_none(saved):
    result = export(saved, "--format", "kml", "--format", "shp", "--crs", "nonsense")
    assert (result.exit_code, "not a known coordinate system" in result.stderr) == (2, True)
    assert not (saved / "plan.kml").exists()


def test_the_help_names_every_format():
    text = export("--help").stdout
    assert all(name in text for name in get_args(Format))


def test_a_format_that_wants_the_site_gets_it_and_a_changed_input_is_warned_of(tmp_path, monkeypatch):
    def render(plan, site):
        return Bundle({"area.txt": f"{site.area.area / 1e6:.1f}".encode()})

    monkeypatch.setitem(sys.modules, "lidarplan.area", SimpleNamespace(render=render))
    monkeypatch.setitem(FORMATS, "area", Writer("area", wants_site=True))
    inputs = [{"path": "ridge.geojson", "sha256": "a" * 64}]
    plan = hand_plan(spec=SPEC | {"terrain": {"elevation": [300, 400]}}, inputs=inputs)
    write_plan(plan, None, tmp_path / "out")
    assert "--inputs DIR" in export(tmp_path / "out", "--format", "area").stderr
    (tmp_path / "job").mkdir()
    (tmp_path / "job/ridge.geojson").write_text(json.dumps({"type": "MultiPolygon", "coordinates": plan.area}))
    result = export(tmp_path / "out", "--format", "area", "--inputs", tmp_path / "job")
    assert "ridge.geojson has changed" in result.stderr
    assert (tmp_path / "out/area.txt").read_text() == "14.4"  # 3 km by 4.8 km
