import io
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from lidarplan.export.formats import plan_files, write_plan
from lidarplan.folder.saved_site import outline_site
from lidarplan.report.figures import density, front, profile
from lidarplan.report.map import labels, relief
from lidarplan.report.map.scene import scene_of
from lidarplan.report.map.view import View
from lidarplan.report.palette import sortie_colour
from lidarplan.site.terrain import Grid, Terrain
from tests.hand_plans import PLACES, changed, hand_front, hand_plan


def terrain_of(heights, cell):
    """Centred on the origin."""
    heights = heights.astype(np.float32)
    grid = Grid(-heights.shape[1] * cell / 2, -heights.shape[0] * cell / 2, cell, heights, heights)
    return Terrain(float(heights.min()), float(heights.max()), "EGM96", grids=(grid,))


def test_the_png_is_small_has_no_date_and_shows_each_sortie_in_its_colour(job):
    bundle = plan_files(job.plan, job.site, ["png"])
    image = Image.open(io.BytesIO(bundle.files["map.png"]))
    assert (image.width, image.info, bundle.warnings) == (1350, {}, ())
    assert len(bundle.files["map.png"]) < 1_000_000
    colours = image.convert("RGB").crop((0, 0, image.width, image.height - 80)).getcolors(2**24)  # Less the legend.
    assert len(colours) > 256  # A palette would band the relief.
    for sortie in job.plan.sorties:
        wanted = 255 * np.array(to_rgb(sortie_colour(sortie.number)))
        assert sum(pixels for pixels, colour in colours if abs(colour - wanted).max() < 30) > 1000


def test_a_png_without_its_dem_says_so_and_repeats():
    plan = hand_plan(PLACES["across-180"], lines=2)
    first, second = (plan_files(plan, None, ["png"]) for _ in range(2))
    assert first == second
    assert "leaves out the terrain" in first.warnings[0]


def test_the_pngs_title_and_legend_are_not_cut_off():
    plan = hand_plan(lines=2, sorties=2, base=True)  # A wide map with two rows of legend.
    image = Image.open(io.BytesIO(plan_files(plan, None, ["png"]).files["map.png"]))
    assert np.array(image.convert("L"))[[*range(10), -1]].min() > 245


@pytest.mark.parametrize("place", PLACES)
def test_the_map_has_north_up_and_lines_that_point_their_way(place):
    plan = hand_plan(PLACES[place])
    scene = scene_of(plan, outline_site(plan))
    assert [label.direction for label in scene.labels] == pytest.approx([1, -1, 1, -1], abs=1e-6)
    assert [label.at.imag for label in scene.labels] == pytest.approx([0, 1200, 2400, 3600], abs=0.01)
    assert scene.view.width < 10_000


def test_the_names_that_are_shown_never_overlap_and_all_show_when_zoomed_in():
    places, rooms = labels.spread(np.add.outer(50.0 * np.arange(200), 1j * np.array([0, -300, 300])))
    for metres_per_pixel in (1, 5, 20):
        shown = places[rooms >= metres_per_pixel] / metres_per_pixel
        apart = np.subtract.outer(shown, shown)[np.triu_indices(len(shown), 1)]
        assert (np.maximum(abs(apart.real) / labels.WIDTH, abs(apart.imag) / labels.HEIGHT) >= 1 - 1e-9).all()
    assert rooms.min() >= 1


def test_each_block_has_a_survey_lines_name_before_any_line_has_a_second():
    """The cross line, which is in no group, lies furthest out and would else hide the second block's only line."""
    _, rooms = labels.spread(np.array([[0j], [100], [5000], [5100]]), np.array([1, 1, 2, 0]))
    assert list(rooms >= 10) == [True, False, True, False]


@pytest.mark.parametrize("width", [8000, 40_000, 70_000])
def test_every_line_has_an_arrow_on_its_path_and_clear_of_the_names(width):
    """At the widest, the lines are 30 pixels long and 12 apart, so most have no name."""
    plan = hand_plan()
    scene = replace(scene_of(plan, outline_site(plan)), view=View(0, 0, width, width))
    pixel = width / 700
    names = np.array([label.at for label in scene.labels if label.room >= pixel])
    for arrow, (run_in, *_, end) in zip(scene.arrows, scene.paths, strict=True):
        assert arrow.room >= pixel
        assert abs(arrow.at - run_in) + abs(end - arrow.at) == pytest.approx(abs(end - run_in), abs=0.01)
        away = (names - arrow.at) / pixel
        assert ((abs(away.real) > 17 + 5) | (abs(away.imag) > 8 + 5)).all()


def test_a_cross_line_has_an_arrow_where_it_has_no_name():
    plan = hand_plan()
    scene = scene_of(plan, outline_site(plan))
    crossing = plan.lines[0].model_copy(update={"kind": "cross_line", "strip_width_m": 0})
    nameless = replace(scene.labels[0], line=crossing, room=0)
    assert replace(scene, labels=[nameless, *scene.labels[1:]]).arrows[0].room >= scene.view.width / 700


def test_the_light_comes_from_the_north_west_and_unknown_ground_is_blank():
    x, y = np.meshgrid(*[np.arange(-50, 50) + 0.5] * 2)
    shaded = relief.shaded(terrain_of(1000 - 5 * np.hypot(x, y), 10), View(-600, -600, 1200, 1200))
    brightness = shaded.pixels.sum(axis=2)
    assert brightness[400, 400] > 1.2 * brightness[800, 800]
    assert shaded.has_blanks


def test_the_profile_keeps_a_peak_of_one_cell():
    plan, heights = hand_plan(), np.full((1000, 600), 300)
    heights[499:501, 300] = 700  # Under the first line, 1,505 m along it.
    (panel,) = profile.profiles(plan, replace(outline_site(plan), terrain=terrain_of(heights, 10)))
    assert np.nanmax(panel.ground) == 700
    assert panel.kilometres[np.nanargmax(panel.ground)] == pytest.approx(1.505, abs=0.03)


def test_blocks_far_apart_get_a_density_map_each():
    plan = hand_plan()
    scene = scene_of(plan, outline_site(plan))
    square = np.array([0, 1000, 1000 + 1000j, 1000j])
    assert list(density.views(scene)) == [""]
    apart = replace(scene, area=[square, square + 30_000], blocks={1: square, 2: square + 30_000})
    assert [view.west < 30_000 < view.east for view in density.views(apart).values()] == [False, True]


def test_the_front_joins_only_the_points_of_a_cluster():
    figure = Figure()
    front.draw(hand_plan(front=hand_front()).front, figure)
    joined = [line for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    assert [list(line.get_ydata()) for line in joined if len(line.get_ydata()) > 1] == [[1700, 1800], [2500, 2550]]
    assert list(joined[0].get_xdata()) == pytest.approx([8.07, 8.06])


def test_a_trade_off_always_writes_its_figure_and_a_plain_plan_none(tmp_path):
    runs = [{"minimised": "duration", "limit": 0.08, "point": None}]
    plan = hand_plan(front=hand_front(epsilon_runs=runs))
    write_plan(plan, None, tmp_path, [])
    assert Image.open(tmp_path / "front.png").size == (1200, 780)
    write_plan(changed(plan, front=None), None, tmp_path, [])
    assert not (tmp_path / "front.png").exists()
