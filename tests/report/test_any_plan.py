"""Tables and figures for lines that slope, curve or differ in their settings."""

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from lidarplan.plan import Clearance, Delivered, LeftOut
from lidarplan.report import sheets
from lidarplan.report.figures import heights, profile
from lidarplan.report.map import png
from lidarplan.report.map.scene import scene_of
from lidarplan.report.palette import BAND, INK
from tests.hand_plans import changed, hand_plan
from tests.report.tables.test_plan_tables import prose, rows
from tests.verify.plans import at_speed, lonlat, mission, plan_of, position, site, survey, with_line

ARC = 1500 * np.exp(1j * np.linspace(0, np.pi / 2, 61))


def drawn(draw, *arguments):
    figure = Figure()
    draw(*arguments, figure)
    return figure.axes[0]


def test_a_sloped_and_curved_line_gives_its_range_and_no_track():
    shown = prose(plan_of([at_speed("line", ARC, np.linspace(500, 609.6, 61))]))
    assert "1 L001 curved 500 to 610 1,641 to 2,000 2,356 47" in shown
    assert "Altitude 500 to 609.6 m (1,641 to 2,000 ft)" in shown


def test_settings_that_differ_are_shown_for_each_line():
    plan = with_line(hand_plan(), 2, speed_mps=60, pulse_rate_hz=1e5)
    shown = rows(plan)
    assert {"Pulse rate 70 to 100 kHz", "L001 to L002, L004 50 97.2 70", "L003 60 116.6 100"} <= set(shown)
    (sheet,) = sheets.line_sheets(plan)
    pulses = [column.heading for column in sheet.columns].index("Pulses")
    assert [row.cells[pulses] for row in sheet.rows] == ["70", "70", "100", "70"]
    assert "Settings by line" not in rows(hand_plan())


def test_the_delivered_density_stands_beside_the_required():
    plan = survey(spec=mission(requirements__density_from="all-swaths"))
    got = Delivered(cell_m=50, density=2.1, mean_density=2.5, least_density=1.9, share_reached=0.97)
    shown = rows(changed(plan, delivered=got))
    assert "Required 2 /m² on 95 % of the area" in shown
    assert "Delivered 2.10 /m² or more on 95 % of the area; mean 2.50 /m²" in shown


def test_the_greatest_height_stands_beside_the_ceiling():
    found = Clearance(least_m=400, position=position(0), unchecked_m=0, greatest_m=510)
    plan = changed(survey(spec=mission(aircraft__ceiling=520)), clearance=found)
    assert "rises to 510 m (1,673 ft) above the ground; the ceiling is 520 m" in sheets.constraints(plan).note


def test_left_out_ground_and_the_credit_are_told_and_mapped():
    ring = lonlat(shapely.get_coordinates(shapely.box(2000, 0, 2100, 100)) @ [1, 1j])
    plan, place = survey(), site(lambda x, y: 0)
    plan = changed(plan, left_out=[LeftOut(zone="Mast", area_m2=1e4, polygons=[[ring]])])
    plan = changed(plan, terrain=changed(plan.terrain, credit="© A Survey"))
    assert {"Left out 10,000 m² is not surveyed, for Mast", "Credit © A Survey"} <= set(rows(plan))
    scene = scene_of(plan, place)
    assert scene.view.east > 2100
    axes = drawn(png.draw, plan, place, scene)
    assert "Left out" in axes.get_legend_handles_labels()[1]
    assert "© A Survey" in [text.get_text() for text in axes.texts]


def test_a_curved_lines_name_and_arrow_lie_on_it():
    scene = scene_of(plan_of([at_speed("line", ARC, 500)]), site())
    for mark in (*scene.labels, *scene.arrows):
        assert abs(mark.at) == pytest.approx(1500, abs=0.2)
        assert mark.direction == pytest.approx(1j * mark.at / 1500, abs=0.02)


def test_the_profile_draws_each_vertex_the_ceiling_and_the_height():
    plan = plan_of([at_speed("line", [-1000j, 0, 1000j], [450, 560, 550])], mission(aircraft__ceiling=600))
    plan = changed(plan, terrain=changed(plan.terrain, source="dem"))
    panels = profile.profiles(plan, site(lambda x, y: 0.05 * y))
    lines = drawn(profile.draw, plan, panels).lines
    (ceiling,) = (line.get_ydata() for line in lines if line.get_label() == "Ceiling, 600 m")
    assert ceiling[[0, -1]] == pytest.approx([550, 650], abs=0.2)
    assert [450, 560, 550] in [list(line.get_ydata()[:3]) for line in lines if line.get_linewidth() > 2]
    assert (panels[0].heights.min(), panels[0].heights.max()) == pytest.approx((500, 560), abs=0.2)
    assert heights.is_telling(plan, panels)
    assert [line.get_ydata()[0] for line in drawn(heights.draw, plan, panels).lines] == [300, 600]


def test_a_corridor_is_a_band_since_an_outline_would_hide_its_line():
    plan = survey()
    ring = lonlat(shapely.get_coordinates(shapely.box(-10, -1000, 10, 1000)) @ [1, 1j])
    thin = changed(plan, area=[[ring]])
    (band,) = drawn(png.draw, thin, site(), scene_of(thin, site())).patches
    (outline,) = drawn(png.draw, plan, site(), scene_of(plan, site())).patches
    assert (to_hex(band.get_edgecolor()), to_hex(outline.get_edgecolor())) == (BAND, INK)


def test_calibration_passes_get_one_mark_and_their_time_is_told():
    plan = plan_of([at_speed("calibration", [0, 100, 0], 500), at_speed("line", [0, 1000j], 500)])
    assert scene_of(plan, site()).calibrations == [(1, pytest.approx(0, abs=0.01))]
    assert "of which 4 s calibrate the IMU" in prose(plan)
