"""Each rule by which laid lines come under the ceiling, the IMU's time and the endurance."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError
from lidarplan.flight.order.network import clear_pass
from lidarplan.planning.genetic import evolve
from lidarplan.planning.stages.lines import completed, lay_lines
from lidarplan.planning.stages.route import route_lines
from lidarplan.planning.stages.settings import best_settings
from lidarplan.progress import silent
from tests.flight.ground import line
from tests.layout.members import Member
from tests.planning.paths import HELICOPTER, changed

AREA = shapely.box(-100, -500, 100, 500)


def survey_of(chart, **sections):
    survey = Member.of(chart, AREA, changed(HELICOPTER, **sections), 400).survey
    return survey, survey.vehicle(50), survey.surroundings


def test_a_line_is_cut_for_its_time_upwind_into_parts_that_overlap(chart):
    wind = {"from": 270, "speed": 20}
    survey, vehicle, surroundings = survey_of(chart, aircraft={"max_line_time": "100 s"}, flight={"wind": wind})
    # It takes 86 s as it is laid, and 200 s the other way.
    parts = completed([[line(0, 6000)]], survey.layout, vehicle, surroundings)
    assert max(part.length for part in parts) <= 100 * 30
    assert (parts[0].start, parts[-1].end) == (0, 6000)
    assert all(one.end.real - other.start.real > 80 for one, other in pairwise(parts))


def test_the_parts_of_a_line_are_not_flown_straight_on_from_each_other(chart):
    _, vehicle, surroundings = survey_of(chart, aircraft={"max_line_time": "60 s"})
    lines = [line(0, 2000), line(4000, 6000)]
    assert np.isinf(route_lines(lines, vehicle, surroundings, "optimal", None).network.table.times[0, 2])


def test_a_line_that_no_sortie_holds_is_cut_into_overlapping_parts_that_fit(chart):
    """With 20 km at 50 m/s each way, there and back take 800 s."""
    aircraft = {"endurance": "800 s", "reserve": 0, "allowance": 0}
    _, vehicle, surroundings = survey_of(chart, aircraft=aircraft, flight={"base": chart.position(0, 0)})
    route = route_lines([line(-10_000, 10_000)], vehicle, surroundings, "optimal", None)
    assert max(route.network.table.duration(tour) for tour in route.tours) <= 800
    assert sum(part.length for part in route.network.lines) >= 20_000 + 150
    with pytest.raises(InfeasibleError, match="endurance"):
        route_lines([line(15_000, 21_000)], vehicle, surroundings, "optimal", None)


def test_a_line_that_fits_a_sortie_only_in_free_air_is_refused_for_the_endurance(chart):
    """Straight there and back take 560 s, and the way round the zone over 130 s more."""
    zone = chart.polygons("zone.geojson", {"wall": shapely.box(900, -3000, 1000, 3000)})
    aircraft = {"endurance": "680 s", "reserve": 0, "allowance": 0}
    flight = {"base": chart.position(0, 0), "keep_out": zone}
    _, vehicle, surroundings = survey_of(chart, aircraft=aircraft, flight=flight)
    with pytest.raises(InfeasibleError, match="endurance"):
        route_lines([line(3000, 14_000)], vehicle, surroundings, "optimal", None)


def test_a_run_in_sinks_with_the_ground_under_the_ceiling(chart):
    terrain = chart.dem(lambda x, y: 100 - 0.05 * np.maximum(abs(x) - 600, 0), 3000, 100)
    survey, vehicle, surroundings = survey_of(chart, terrain=terrain, aircraft={"ceiling": 305})
    level = line(-500, 500, altitude=400)
    (laid,) = completed([[level]], survey.layout, vehicle, surroundings)
    assert not clear_pass(vehicle, surroundings.airspace, level)
    assert clear_pass(vehicle, surroundings.airspace, laid)


def test_leads_do_not_clear_a_line_that_is_itself_too_low(chart):
    terrain = chart.dem(lambda x, y: 100 + 250 * (abs(x) < 100), 3000, 100)
    survey, vehicle, surroundings = survey_of(chart, terrain=terrain, aircraft={"ceiling": 400})
    (laid,) = completed([[line(-700, 700, altitude=400)]], survey.layout, vehicle, surroundings)
    assert not clear_pass(vehicle, surroundings.airspace, laid)


def test_a_level_line_that_crosses_lower_ground_outside_the_area_is_laid_again_lower(chart):
    area = shapely.box(-100, -500, 100, 500).difference(shapely.box(-60, -120, 60, 120))
    terrain = chart.dem(lambda x, y: 100 - 30 * (np.hypot(x, y) < 30), 2000, 20)
    spec = changed(HELICOPTER, terrain=terrain, aircraft={"ceiling": 400}, flight={"altitude": "fixed"})
    member = Member.of(chart, area, spec, 400)
    _, ((laid,),) = lay_lines(member.survey, member.settings, member.survey.vehicle(30))
    assert 460 < laid.altitude <= 70 + 400


def test_there_is_no_falling_back_on_other_headings_where_none_is_feasible(chart, monkeypatch):
    monkeypatch.setattr(evolve, "on_other_headings", lambda *_: [])
    survey, _, _ = survey_of(chart, optimizer={"method": "ga", "generations": 3})
    assert len(list(best_settings([survey], np.inf, silent))) == 1
