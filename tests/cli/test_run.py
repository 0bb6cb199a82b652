import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import pytest

from lidarplan import api
from tests.cli.calls import contents, lidarplan, quick_spec
from tests.jobs import Chart

PLAN = Path("plans/job/plan.json")
INFEASIBLE = {"requirements": {"max_vertical_error": 0.01}, "navigation": "pos-av-610"}


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    quick_spec(Path("job.yaml"))


@pytest.fixture
def in_threads(monkeypatch):
    """Spares each test the start of its processes, which tests/planning/test_executor.py covers."""

    @contextmanager
    def threads(workers):
        with ThreadPoolExecutor(1) as pool:
            yield pool, 1

    monkeypatch.setattr("lidarplan.planning.batch.executor._executor", threads)


def test_tables_go_to_standard_output_within_80_columns_and_messages_to_standard_error():
    result = lidarplan("run", "job.yaml")
    assert result.exit_code == 0
    assert "min_density" in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "\x1b" not in result.output
    assert result.stderr.endswith("Wrote plans/job: plan.json, plan.geojson, lines.csv, waypoints.csv\n")


def test_each_warning_is_shown_once():
    result = lidarplan("run", "job.yaml")
    warnings = json.loads(PLAN.read_text())["warnings"]
    assert warnings
    assert [result.output.count(warning) for warning in warnings] == [1] * len(warnings)


def test_json_prints_the_saved_plan_alone_with_what_was_set():
    result = lidarplan("run", "job.yaml", "--json", "--out", "there", "--set", "requirements.min_density=9")
    assert result.stdout_bytes == Path("there/plan.json").read_bytes()
    assert json.loads(result.stdout)["spec"]["requirements"]["min_density"] == 9
    assert not Path("plans").exists()


def test_the_same_spec_gives_the_same_bytes_wherever_it_lies_with_no_path_or_date(tmp_path):
    other = quick_spec(tmp_path / "elsewhere/job.yaml")
    for spec in "job.yaml", other:
        assert lidarplan("run", spec).exit_code == 0
    files = contents(Path("plans"))
    assert files == contents(other.parent / "plans")
    assert not re.search(f"{re.escape(tmp_path.name)}|{date.today()}".encode(), b"".join(files.values()))


def test_no_feasible_plan_is_status_3_and_writes_nothing():
    result = lidarplan("run", quick_spec(Path("job.yaml"), **INFEASIBLE), "--json")
    assert (result.exit_code, result.stdout) == (3, "")
    assert "--set requirements.max_vertical_error=" in result.stderr
    assert not Path("plans").exists()


def test_strict_fails_on_a_warning_and_writes_nothing():
    result = lidarplan("run", "job.yaml", "--strict")
    assert result.exit_code == 1
    assert "eye-safe" in result.stderr
    assert not Path("plans").exists()


def test_strict_passes_a_plan_without_warnings(tmp_path):
    quick_spec(Path("job.yaml"), terrain=Chart(tmp_path, lon=8, lat=50).dem(lambda x, y: 100, cell=200))
    known = ["sensor.eye_safe_distance=100m", "sensor.pulse_rates.0={rate: 200 kHz, max_height: 2000 m}"]
    result = lidarplan("run", "job.yaml", "--strict", *(f"--set={change}" for change in known))
    assert (result.exit_code, "warning" in result.stderr) == (0, False)


def test_files_of_the_earlier_plan_that_are_removed_are_named():
    lidarplan("run", "job.yaml")
    result = lidarplan("run", "job.yaml", "--set", "output.formats=csv")
    assert "Removed, as out of date: plan.geojson" in result.stderr
    assert not PLAN.with_name("plan.geojson").exists()


@pytest.mark.parametrize(("command", "link"), [("run", "plans"), ("run", "plans/job"), ("study", "studies")])
def test_a_default_folder_that_a_link_leads_out_of_the_specs_is_refused(tmp_path, command, link):
    spec = quick_spec(Path("repository/job.yaml"))
    (outside := tmp_path / "outside").mkdir()
    (spec.parent / link).parent.mkdir(exist_ok=True)
    (spec.parent / link).symlink_to(outside)
    result = lidarplan(command, spec)
    assert (result.exit_code, list(outside.iterdir())) == (2, [])
    assert "through a link" in result.stderr


def test_a_link_that_the_user_names_is_followed():
    Path("real").mkdir()
    Path("link").symlink_to("real")
    assert lidarplan("run", "job.yaml", "--out", "link").exit_code == 0
    assert Path("real/plan.json").exists()


def test_check_passes_the_saved_plan_through_floating_point_noise():
    lidarplan("run", "job.yaml")
    noisy = json.loads(PLAN.read_text(), parse_float=lambda text: float(text) * (1 - 1e-10))
    PLAN.write_text(json.dumps(noisy | {"spec": json.loads(PLAN.read_text())["spec"]}))
    before = contents(Path())
    result = lidarplan("run", "job.yaml", "--check")
    assert (result.exit_code, result.stdout, contents(Path())) == (0, "", before)
    assert "up to date" in result.stderr


def test_check_names_what_changed_and_writes_nothing():
    lidarplan("run", "job.yaml")
    quick_spec(Path("job.yaml"), requirements={"min_density": 17})
    Path("field.geojson").write_text(Path("field.geojson").read_text().replace("8.012", "8.013"))
    before = contents(Path())
    result = lidarplan("run", "job.yaml", "--check")
    assert (result.exit_code, contents(Path())) == (1, before)
    for change in "min_density changed from 12 to 17", "file field.geojson changed", "time changed", "lines moved":
        assert change in result.stderr


def test_check_fails_where_no_plan_is_saved():
    result = lidarplan("run", "job.yaml", "--check")
    assert result.exit_code == 1
    assert "no saved plan in plans/job" in result.stderr


@pytest.mark.usefixtures("in_threads")
def test_several_specs_share_one_table_and_bad_ones_stop_no_other():
    Path("bad.yaml").write_text("aoi: [")
    quick_spec(Path("tight.yaml"), **INFEASIBLE)
    result = lidarplan("run", "bad.yaml", "tight.yaml", "job.yaml", "--out", "all")
    rows = {line.split()[0]: line.split()[-1] for line in result.stdout.splitlines() if ".yaml" in line}
    assert list(rows.items()) == [("bad.yaml", "error"), ("tight.yaml", "infeasible"), ("job.yaml", "warnings")]
    assert result.exit_code == 2
    assert [path.name for path in Path("all").iterdir()] == ["job"]
    assert Path("all/job/plan.json").read_bytes() == lidarplan("run", "job.yaml", "--json").stdout_bytes


@pytest.mark.usefixtures("in_threads")
def test_json_of_several_specs_is_a_list_with_null_for_a_failure():
    result = lidarplan("run", "absent.yaml", "job.yaml", "--json")
    assert json.loads(result.stdout) == [None, json.loads(PLAN.read_text())]


@pytest.mark.usefixtures("in_threads")
def test_a_fault_of_the_program_in_one_spec_stops_no_other(monkeypatch):
    plan = api.make_plan
    monkeypatch.setattr(
        api, "make_plan", lambda mission, *rest: plan(mission, *rest) if mission.name == "job" else 1 / 0
    )
    result = lidarplan("run", quick_spec(Path("odd.yaml")), "job.yaml")
    assert (result.exit_code, PLAN.exists()) == (70, True)


@pytest.mark.usefixtures("in_threads")
def test_check_of_several_specs_tells_which_one_changed():
    specs = ["job.yaml", quick_spec(Path("other.yaml"))]
    lidarplan("run", *specs)
    quick_spec(Path("other.yaml"), name="renamed")
    result = lidarplan("run", *specs, "--check")
    assert result.exit_code == 1
    assert "plans/job/plan.json is up to date" in result.stderr
    assert re.search("other.yaml +failed check", result.stdout)


@pytest.mark.usefixtures("in_threads")
def test_a_study_prints_a_row_for_each_configuration_and_saves_every_run():
    options = ["--seeds", 2, "-a", "A3,A7", "-p", "20,30", "--set", "optimizer.generations=5"]
    result = lidarplan("study", "job.yaml", *options)
    rows = [line.split()[:2] for line in result.stdout.splitlines() if re.match(r"A\d", line)]
    assert rows == [["A3", "20"], ["A7", "20"], ["A3", "30"], ["A7", "30"]]
    assert max(map(len, result.stdout.splitlines())) <= 80
    lengths = [len(Path("studies/job", name).read_text().splitlines()) for name in ("study.csv", "runs.csv")]
    assert lengths == [1 + 4, 1 + 8]


@pytest.mark.parametrize(
    ("option", "told"), [("--vary=mutation_idx=1,2", "mutation_index"), ("--population=20,", "is missing")]
)
def test_a_bad_study_is_refused_before_any_run(option, told):
    result = lidarplan("study", "job.yaml", option)
    assert result.exit_code == 2
    assert told in result.stderr
