import pytest

from lidarplan.plan.saved import plan_json
from tests.cli.calls import lidarplan, quick_spec
from tests.hand_plans import hand_plan


@pytest.mark.parametrize("command", ["run", "study"])
@pytest.mark.parametrize("name", ["plan.json", ""])
def test_a_saved_plan_in_place_of_a_spec_is_told_once(tmp_path, command, name):
    (tmp_path / "plan.json").write_bytes(plan_json(hand_plan()))
    result = lidarplan(command, tmp_path / name)
    assert result.exit_code == 2
    (line,) = result.stderr.splitlines()
    assert "a saved plan, not a mission" in line


def test_a_folder_in_place_of_a_spec_has_its_missions_named(tmp_path):
    assert "no mission in it" in lidarplan("run", tmp_path).stderr
    north, south = (quick_spec(tmp_path / name) for name in ("north.yaml", "south.yaml"))
    (tmp_path / "mkdocs.yml").write_text("site_name: Surveys\n")
    result = lidarplan("run", tmp_path)
    assert result.exit_code == 2
    assert result.stderr == f"{tmp_path}: This is a folder. Name a mission in it: {north}, {south}.\n"


@pytest.mark.parametrize(
    ("option", "value"),
    [("--algorithm", "A11"), ("--population", "0"), ("--vary", "encoding=x"), ("--set", "optimizer.seed=x")],
)
def test_a_study_blames_the_option_that_was_typed(tmp_path, option, value):
    result = lidarplan("study", quick_spec(tmp_path / "job.yaml"), option, value)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"{option} {value}: ")
