"""The hand-made plan flies four lines of 3 km at 50 m/s, so each takes a minute."""

import io
import re

import pytest
from rich.console import Console

from lidarplan.errors import InfeasibleError
from lidarplan.report.tables import comparison_table, plan_tables
from tests.hand_plans import MARKUP, SPEC, changed, hand_front, hand_plan


def printed(tables, width=80):
    """Markup and emoji are on, so that only the tables themselves keep a name as text."""
    console = Console(file=io.StringIO(), width=width, force_terminal=False)
    console.print(tables)
    return console.file.getvalue()


def rows(plan, width=80):
    return [" ".join(row.split()) for row in printed(plan_tables(plan), width).splitlines()]


def prose(plan):
    return " ".join(rows(plan))


def limit(name, value, bound, sense, unit, satisfied=True, binding=False):
    figures = {"value": value, "limit": bound, "sense": sense, "unit": unit}
    return {"name": name, "key": f"requirements.{name}", "satisfied": satisfied, "binding": binding, **figures}


@pytest.mark.parametrize(
    "row",
    [
        "Area 14.400 km²",
        "Centre 47.4000° N, 8.5000° E",
        "Terrain 300 to 400 m (984 to 1,312 ft) above EGM96",
        "Terrain from DEM, heights read in m",
        "Altitude 1,200 to 1,290 m (3,937 to 4,233 ft) above EGM96",
        "Height 900 to 990 m (2,953 to 3,248 ft) over each line's low point",
        "True airspeed 50 m/s (97.2 kt)",
        "Heading 090.0° / 270.0° true",
        "Scan angle ±20° (40° in all)",
        "Scan rate 40 Hz",
        "Pulse rate 70 kHz",
        # Three turns, each of two run-ins and a half circle: 3 * (2000 + 600 pi) / 50 = 233 s.
        "On lines 4 min 00 s (50.7 %)",
        "In turns 3 min 53 s (49.3 %)",
        "2 L002 270.0 1,230.0 4,036 3,000 60",
        "Tracks are true. Altitudes are above EGM96.",
    ],
)
def test_the_tables_show_the_plans_figures(row):
    assert row in rows(hand_plan())


def test_the_saving_the_gap_and_the_price_are_worked_out():
    spec = SPEC | {"aircraft": SPEC["aircraft"] | {"hourly_cost": 1800}}
    shown = rows(hand_plan(duration_s=600, neighbouring_order_s=800, lower_bound_s=500, cost=300, spec=spec))
    assert "Line order consecutive; 3 min 20 s (25.0 %) less than neighbouring order" in shown
    assert "Lower bound 8 min 20 s, an ideal that no plan need reach; gap 20.0 %" in shown
    assert "Price 300.00 at 1,800 an hour" in shown


def test_each_constraint_has_its_value_limit_and_margin_and_says_if_it_binds():
    constraints = [
        limit("min_overlap", 0.2005, 0.2, "min", "share", binding=True),
        limit("max_vertical_error", 0.125, 0.1, "max", "m", satisfied=False),
        limit("max_height", 914.4, 1219.2, "max", "m"),
    ]
    shown = rows(hand_plan(constraints=constraints))
    first = next(index for index, row in enumerate(shown) if row.startswith("min_overlap"))
    assert re.fullmatch(r"min_overlap 20\.[01] % >= 20.0 % 0\.[01] % binding", shown[first])
    assert shown[first + 1 : first + 4] == [
        "max_vertical_error 0.1250 m <= 0.1000 m -0.0250 m BROKEN",
        "max_height 914.4 m <= 1,219.2 m 304.8 m",
        "3,000 ft 4,000 ft 1,000 ft",
    ]


def test_clearance_is_rounded_down_and_says_what_it_rests_on():
    plan = hand_plan(constraints=[limit("min_density", 2, 1, "min", "1/m2")])
    plan = changed(plan, clearance=changed(plan.clearance, least_m=304.9, unchecked_m=1250))
    assert "clears the ground by 304 m (1,000 ft) or more, but for 1.25 km unchecked" in prose(plan)
    assert "clears the highest stated ground" in prose(changed(plan, terrain=changed(plan.terrain, source="elevation")))


def test_blocks_are_told_apart():
    blocks = [{"number": n, "area_m2": 7.2e6, "heading_deg": heading, "lines": 2} for n, heading in ((1, 90), (2, 200))]
    plan = hand_plan(blocks=blocks)
    shown = rows(changed(plan, lines=[changed(line, block=1 + i // 2) for i, line in enumerate(plan.lines)]))
    assert shown[0].endswith("4 lines, 2 blocks")
    assert {"2 7.200 km² 020.0° / 200.0° 2 L003 to L004", "3 L003 2 090.0 1,260.0 4,134 3,000 60"} <= set(shown)


def test_a_real_job_shows_its_wind_sorties_and_every_line_on_one_row(job):
    plan, shown = job.plan, rows(job.plan)
    assert "Wind 10.29 m/s (20 kt) from 270.0° true" in shown
    assert "A sortie may take 34 min 12 s: the endurance less the reserve." in shown
    for sortie in plan.sorties:
        minutes, seconds = divmod(round(sortie.duration_s), 60)
        assert any(row.startswith(f"{sortie.number} {sortie.lines} 0:{minutes}:{seconds:02} ") for row in shown)
    for order, line in enumerate(plan.lines, 1):
        (row,) = (row.replace(",", "").split() for row in shown if row.startswith(f"{order} {line.name} "))
        figures = line.sortie, line.heading_deg, line.altitude_m, line.altitude_m / 0.3048, line.length_m, line.time_s
        speeds = line.ground_speed_mps, line.ground_speed_mps * 1.943844
        assert list(map(float, row[2:])) == pytest.approx([*figures, *speeds, line.crab_deg], abs=1)


def test_the_front_marks_its_pick_and_its_gaps_within_80_columns():
    shown = rows(hand_plan(front=hand_front(picked=3)))
    assert "2 1,800.0 8.0600 900 2,953 50.0 97 090.0 ±20 40 70" in shown
    assert "3 2,500.0 8.0500 900 2,953 50.0 97 090.0 ±20 40 70 picked gap" in shown


def test_the_front_shows_a_track_and_its_reverse_alike():
    front = hand_front()
    for point, heading in zip(front["points"], (359.5, 175, 349.2), strict=False):
        point["settings"] = point["settings"] | {"heading_deg": heading}
    tracks = [row.split()[7] for row in rows(hand_plan(front=front)) if "±20 40 70" in row]
    assert tracks[:3] == ["179.5", "175.0", "169.2"]


def test_a_long_flights_bound_fits_one_row():
    shown = rows(hand_plan(duration_s=43_200, lower_bound_s=36_000))
    assert "Lower bound 10 h 00 min 00 s, an ideal that no plan need reach; gap 20.0 %" in shown


def test_a_bound_that_is_far_off_is_not_shown():
    assert "Lower bound" not in prose(hand_plan(duration_s=108_000, lower_bound_s=36_000))


def test_epsilon_runs_are_marked_as_in_the_papers_table_12():
    point = hand_front()["points"][2]
    runs = [
        {"minimised": "duration", "limit": 0.0805, "point": point},
        {"minimised": "trade_off", "limit": 1000, "point": None},
        {"minimised": "trade_off", "limit": None, "point": point},
    ]
    shown = rows(hand_plan(front=hand_front(epsilon_runs=runs)))
    assert "a least error time <= 1,000 s none none Nothing meets this limit." in shown
    assert "1 least time error <= 8.05 cm 2,500.0 8.0500" in shown
    assert "x least error none 2,500.0 8.0500" in shown


def test_a_long_front_keeps_its_ends_its_pick_and_both_sides_of_a_gap():
    shown = rows(hand_plan(front=hand_front(range(1001, 1201), [1] * 77 + [2] * 123, picked=5)))
    kept = {int(row.split()[0]) for row in shown if "±20 40 70" in row}
    assert {1, 5, 77, 78, 200} <= kept
    assert len(kept) < 30


def test_500_lines_in_100_sorties_do_not_flood_the_terminal():
    plan = hand_plan(lines=500, sorties=100, climb=0)
    assert len(rows(plan)) < 90
    assert "20 of 500 rows; lines.csv has all." in prose(plan)
    assert "10 of 100 rows; plan.json has all." in prose(plan)


def test_piped_output_is_plain_and_no_wider_than_asked(job):
    for width in (60, 80):
        text = printed(plan_tables(job.plan), width)
        assert max(map(len, text.splitlines())) <= width
        assert not re.search("\x1b|…| $", text, re.MULTILINE)


def test_names_stay_text():
    plan = hand_plan(name=MARKUP + "\x1b[2J")
    plan = changed(plan, terrain=changed(plan.terrain, datum="[bold]datum\x1b[0m"))
    both = comparison_table([(MARKUP, plan), ("[red]", InfeasibleError("No plan."))])
    for text in printed(plan_tables(plan), 200), printed(both, 200):
        assert MARKUP in text
        assert "\x1b" not in text
    assert "above [bold]datum" in prose(plan)
    assert re.search(r"^\[red\] +infeasible$", printed(both, 200), re.MULTILINE)
