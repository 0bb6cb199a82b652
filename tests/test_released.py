"""What users stored with a release must open whole in every later one. Never regenerate the files in released/."""

import hashlib
import json
import shutil

import pytest

from lidarplan import load_mission, read_plan
from lidarplan.plan.saved import plan_id
from tests.cli.calls import lidarplan
from tests.shared import ROOT

RELEASED = ROOT / "tests/released"
PLANS = sorted(str(path.relative_to(RELEASED)) for path in RELEASED.rglob("plan.json"))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The specs lie as they did in the checkout, beside the sample data that some of them name."""
    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("stored") / "released")
    for release in folder.iterdir():
        shutil.copytree(ROOT / "lidarplan/sample", release / "lidarplan/sample")
    return folder


def lost(old, new, key=""):
    """The keys of `old` that `new` lacks or has changed. New keys are welcome."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [each for name in old for each in lost(old[name], new.get(name, ...), f"{key}.{name}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [each for a, b in zip(old, new, strict=True) for each in lost(a, b, key)]
    return [] if old == new else [key]


def test_every_stored_spec_is_still_valid(stored):
    result = lidarplan("validate", stored, "--format", "json")
    specs = len(list(RELEASED.rglob("*.yaml")))
    assert specs >= 10
    assert json.loads(result.stdout)["summary"] == {"valid": specs, "invalid": 0, "infeasible": 0, "skipped": 0}


@pytest.mark.parametrize("name", PLANS)
def test_a_stored_plan_opens_whole_and_its_spec_still_means_the_same(stored, name):
    path = stored / name
    saved = json.loads(path.read_text(encoding="utf-8"))
    assert lost(saved, read_plan(path).model_dump(mode="json")) == []
    mission = load_mission(path.parents[2] / f"{path.parent.name}.yaml")
    assert lost(saved["spec"], mission.model_dump(mode="json")) == []


@pytest.mark.parametrize("name", PLANS)
def test_a_stored_plan_verifies_and_exports(stored, name, tmp_path):
    assert lidarplan("verify", stored / name, "--out", tmp_path / "verify").exit_code == 0
    assert lidarplan("export", stored / name, "--format", "csv,kml,qgc", "--out", tmp_path).exit_code == 0
    rows = (tmp_path / "lines.csv").read_text(encoding="utf-8").splitlines()
    assert len(rows) == 1 + len(read_plan(stored / name).lines)


def test_a_stored_plan_is_still_known_by_the_hash_of_its_file():
    """Or an export beside it would warn that the files there come from another plan."""
    path = RELEASED / PLANS[0]
    assert plan_id(read_plan(path), path.parent) == hashlib.sha256(path.read_bytes()).hexdigest()[:12]
