import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.calls import lidarplan
from tests.shared import ROOT

RING = [[8, 50], [8.02, 50], [8.02, 50.01], [8, 50.01], [8, 50]]
FILES = {
    "area.geojson": json.dumps({"type": "Polygon", "coordinates": [RING]}),
    "team/base.yaml": "terrain: {elevation: 0}\nsensor: scanner.yaml\n",
    "team/scanner.yaml": "preset: altm-3100\neye_safe_distance: 200 m\n",
    "team/unused.yml": "roll_error: 0.01 deg\npitch_error: 0.01 deg\n",
    "north.yaml": "extends: team/base.yaml\naoi: area.geojson\n",
    "south.yaml": "extends: north.yaml\n",
    "mkdocs.yml": "site_name: Surveys\nnav: !ENV x\n",
    "meta.yaml": "package: {name: a}\nbuild: {}\nrequirements: {run: [python]}\n",
    "lint.yaml": "extends: default\nname: lint\n",
    ".github/workflows/ci.yaml": "on: push\n",
}


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def append(name, text):
    Path(name).write_text(FILES.get(name, "") + text)


def report(*paths):
    result = lidarplan("validate", *paths, "--format", "json")
    return result.exit_code, {file["path"]: file for file in json.loads(result.stdout)["files"]}


def test_missions_are_told_from_shared_files_and_other_yaml():
    status, files = report(".", "north.yaml")
    assert status == 0
    assert {path: file["kind"] for path, file in files.items()} == {
        **dict.fromkeys(["north.yaml", "south.yaml"], "mission"),
        **dict.fromkeys(["team/base.yaml", "team/scanner.yaml", "team/unused.yml"], "shared"),
        **dict.fromkeys(["mkdocs.yml", "meta.yaml", "lint.yaml"], "other"),
    }


def test_it_goes_on_after_a_bad_spec_and_ends_with_a_summary():
    append("a.yaml", "aoi: [area.geojson\n")
    result = lidarplan("validate", ".")
    assert result.exit_code == 2
    assert result.stderr.startswith("a.yaml:1:6: Not valid YAML")
    assert result.stdout.endswith("9 files: 5 valid, 1 invalid, 3 skipped.\n")


def test_a_mission_that_lacks_its_area_is_no_base():
    append("east.yaml", "extends: team/base.yaml\n")
    assert [error["key"] for error in report(".")[1]["east.yaml"]["errors"]] == ["aoi"]


def test_a_shared_file_is_checked_though_nothing_uses_it():
    append("team/unused.yml", "heading_error: 3 m\n")
    (error,) = report("team/unused.yml")[1]["team/unused.yml"]["errors"]
    assert (error["file"], error["line"], error["column"]) == ("team/unused.yml", 3, 16)


def test_a_missing_area_is_located_at_its_key():
    append("south.yaml", "aoi: absent.kml\n")
    status, files = report("south.yaml")
    assert (status, files["south.yaml"]["errors"][0]["line"]) == (2, 2)


def test_limits_that_no_settings_meet_are_status_3():
    append("south.yaml", "requirements: {min_density: 5000}\n")
    status, files = report(".")
    assert (status, files["south.yaml"]["status"], files["north.yaml"]["status"]) == (3, "infeasible", "valid")


def test_a_shared_mistake_is_annotated_once_on_its_own_line():
    append("team/scanner.yaml", "pulse_efficiency: 60\n")
    lines = lidarplan("validate", ".", "--format", "github").stdout.splitlines()
    assert [line for line in lines if line.startswith("::error")] == [
        "::error file=team/scanner.yaml,line=3,col=19::"
        "sensor.pulse_efficiency: 60 would be 6000 %25. Write 60%25 or 0.6."
    ]


@pytest.mark.parametrize(("path", "told"), [("absent.yaml", "no such file"), ("meta.yaml", "no spec")])
def test_checking_nothing_is_not_a_success(path, told):
    result = lidarplan("validate", path)
    assert result.exit_code == 2
    assert told in result.stderr


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_pre_commit_hook_fails_on_a_broken_shared_file(tmp_path_factory):
    hooks = tmp_path_factory.mktemp("hooks")
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", hooks)
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    env["PRE_COMMIT_HOME"] = str(tmp_path_factory.mktemp("cache"))

    def git(folder, *args):
        call = ["git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.invalid", *args]
        return subprocess.run(call, env=env, capture_output=True, text=True, check=True).stdout.strip()

    for folder in (hooks, "."):
        git(folder, "init")
        git(folder, "add", ".")
    git(hooks, "commit", "-m", "Add the hook")
    # With `language: system` the hook runs this environment's lidarplan, and installs nothing from the network.
    hook = {"id": "lidarplan-validate", "language": "system"}
    config = {"repos": [{"repo": str(hooks), "rev": git(hooks, "rev-parse", "HEAD"), "hooks": [hook]}]}
    Path(".pre-commit-config.yaml").write_text(json.dumps(config))
    run = [sys.executable, "-m", "pre_commit", "run", "--all-files"]
    assert subprocess.run(run, env=env, capture_output=True).returncode == 0
    append("team/scanner.yaml", "min_rnge: 80 m\n")
    failed = subprocess.run(run, env=env, capture_output=True, text=True)
    assert failed.returncode == 1
    assert "team/scanner.yaml:3:1: sensor.min_rnge: Unknown key. Did you mean min_range?" in failed.stdout


def test_an_output_system_that_run_would_refuse_is_invalid():
    append("north.yaml", "output: {formats: [gpkg], crs: nonsense}\n")
    status, files = report("north.yaml")
    assert (status, [error["key"] for error in files["north.yaml"]["errors"]]) == (2, ["output.crs"])


def test_an_override_changes_every_mission():
    status, files = report(".", "--set", "requirements.min_density=5000")
    assert status == 3
    assert [files[name]["status"] for name in ("north.yaml", "south.yaml")] == ["infeasible"] * 2
    assert files["team/base.yaml"]["status"] == "valid"


def test_a_bad_override_is_annotated_on_the_spec():
    result = lidarplan("validate", "north.yaml", "--set", "min_density=4", "--format", "github")
    assert "::error file=north.yaml::--set min_density=4: " in result.stdout


def test_an_ignore_file_keeps_folders_and_files_out_of_a_search_but_not_those_given_by_name(tmp_path):
    before = lidarplan("validate", tmp_path).stdout
    (tmp_path / "old").mkdir()
    for name in "old/lost.yaml", "draft-1.yaml":
        (tmp_path / name).write_text("aoi: gone.kml")
    (tmp_path / ".lidarplanignore").write_text("# Not flown any more\nold/\n\n**/draft-*.yaml\n")
    assert lidarplan("validate", tmp_path).stdout == before
    assert lidarplan("validate", tmp_path / "draft-1.yaml").exit_code == 2
