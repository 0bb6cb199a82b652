import json

import numpy as np
import pytest
import yaml

from lidarplan.folder.saved_site import saved_site
from lidarplan.plan.saved import read_plan
from lidarplan.site.frame import Frame
from lidarplan.site.geoid import undulation
from lidarplan.verify import simulate
from lidarplan.verify.flown.judge import judge_flight
from lidarplan.verify.flown.logs import TrackOptions
from lidarplan.verify.track import flights, leg_tracks
from tests.cli.calls import QUICK, lidarplan, quick_spec
from tests.shared import DATA, needs_shared
from tests.verify.flown.flights import only, replay, write_csv, write_sbet


@pytest.fixture(autouse=True)
def _coarse_maps(monkeypatch):
    monkeypatch.setattr(simulate, "MOST_CELLS", 10_000)


def test_a_flight_cut_short_gives_the_block_that_plans_the_rest_and_both_flights_pass(tmp_path):
    sections = {"output": {"formats": ["csv"]}, "aircraft": {"speed": 50, "height": 400}}
    lidarplan("run", quick_spec(tmp_path / "job.yaml", **sections), "--out", tmp_path / "first")
    plan = read_plan(tmp_path / "first")
    frame = Frame(plan.centre.lon, plan.centre.lat)
    (track,), (flight,) = replay(plan, frame), flights(leg_tracks(plan, frame))
    first = write_csv(tmp_path / "1.csv", only(track, track["t_s"] < flight.times[-1] - 8), frame)

    result = lidarplan("verify", tmp_path / "first", "--track", first)
    folder, last = tmp_path / "first/verify", plan.lines[-1].name
    assert (result.exit_code, json.loads((folder / "verify.json").read_text())["lines_to_refly"]) == (1, [last])
    assert json.loads((folder / "gaps.geojson").read_text())["features"][0]["properties"]["kind"] == "uncovered"
    assert f"<b>{last}</b>" in (folder / "flown.html").read_text(encoding="utf-8")
    block = yaml.safe_load(result.stdout[result.stdout.index("flight:") :])
    rest = quick_spec(tmp_path / "rest.yaml", **sections, flight=QUICK["flight"] | block["flight"])
    assert lidarplan("run", rest, "--out", tmp_path / "second").exit_code == 0
    remainder = read_plan(tmp_path / "second")
    assert [line.name for line in remainder.lines] == [last]

    (again,) = replay(remainder, frame)
    lon, lat = frame.to_lonlat(np.column_stack([again["at"].real, again["at"].imag])).T
    second = write_sbet(tmp_path / "2.sbet", again["t_s"] + 5000, lon, lat, again["alt_m"] + undulation(lon, lat))
    result = lidarplan("verify", tmp_path / "first", "--track", first, second, "--json")
    assert (result.exit_code, json.loads(result.stdout)["lines_to_refly"]) == (0, [])
    assert judge_flight(remainder, saved_site(remainder, tmp_path / "second"), [second], TrackOptions()).findings.passed


@pytest.mark.parametrize("words", [["track.csv"], ["--stabilised"], ["--track", "a.csv", "--track-offset", "5"]])
def test_a_bad_call_names_the_option(words):
    result = lidarplan("verify", "plan.json", *words)
    assert (result.exit_code, "--track" in result.stderr) == (2, True)


@needs_shared
@pytest.mark.parametrize(
    ("name", "lines", "turns", "start_speed"),
    [("copter-as-exported", 665, 611, 6.6), ("copter-corners", 636, 283, 11.8), ("plane-as-exported", 209, 192, 22.5)],
)
def test_flights_in_ardupilots_simulator_give_the_times_that_were_measured_there(name, lines, turns, start_speed):
    path = DATA / "flown" / f"{name.split('-')[0]}-plan.json"
    plan = read_plan(path)
    findings = judge_flight(plan, saved_site(plan, path), [path.with_name(f"{name}.csv")], TrackOptions()).findings
    assert findings.passed
    assert (findings.time_s.lines, findings.time_s.turns) == pytest.approx((lines, turns), abs=1)
    speeds = [one.start_speed_mps for line in findings.lines for one in line.passes]
    assert speeds == pytest.approx([start_speed] * len(plan.lines), abs=0.25)
