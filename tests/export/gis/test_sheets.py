from itertools import pairwise

import pytest

from lidarplan.export.formats import plan_files, write_plan
from tests.export.readers import layer, rows
from tests.hand_plans import PLACES, SETTINGS, distance, ends, hand_plan


def test_a_line_row_gives_the_crew_both_units_and_the_settings(tmp_path):
    write_plan(hand_plan(sorties=2), None, tmp_path)
    expected = {"sortie": "2", "name": "L004", "heading_deg": "270", "altitude_m": "1290", "altitude_ft": "4233"}
    expected |= {"datum": "EGM96", "length_m": "3000", "time_s": "60", "speed_kt": "97.2", "pulse_rate_hz": "70000"}
    assert rows(tmp_path / "lines.csv")[3].items() >= expected.items()


def test_a_front_is_written_whatever_the_formats(tmp_path):
    point = {"horizontal_error_m": 0.12, "vertical_error_m": 0.06, "total_error_m": None, "density": 10.5}
    points = [{"duration_s": time, "settings": SETTINGS, "cluster": 1, **point} for time in (900, 1000.5)]
    write_plan(hand_plan(front={"trade_off": "density", "points": points, "picked": 2}), None, tmp_path, [])
    first, second = rows(tmp_path / "front.csv")
    assert (first["picked"], second["picked"], second["row"], second["duration_s"]) == ("0", "1", "2", "1000.5")
    assert {key: float(first[key]) if first[key] else None for key in point | SETTINGS} == point | SETTINGS


@pytest.mark.parametrize(("spacing", "gaps"), [(700, [700] * 4 + [200]), (1000, [1000] * 3)])
def test_exposures_run_from_end_to_end_at_the_spacing(tmp_path, spacing, gaps):
    plan = hand_plan(PLACES["across-180"], lines=1, photo_spacing=spacing)
    write_plan(plan, None, tmp_path)
    points = [(float(row["lon"]), float(row["lat"])) for row in rows(tmp_path / "exposures.csv")]
    assert [distance(a, b) for a, b in pairwise(points)] == pytest.approx(gaps, abs=0.05)
    assert max(map(distance, (points[0], points[-1]), ends(plan))) < 0.05
    assert [(shape.x, shape.y) for shape in layer(tmp_path / "exposures.geojson")[0]] == points


def test_exposures_without_a_camera_say_why_there_are_none():
    bundle = plan_files(hand_plan(), None, ["exposures"])
    assert not bundle.files
    assert "no camera" in bundle.warnings[0]
