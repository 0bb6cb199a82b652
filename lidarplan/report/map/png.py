"""map.png: the report's map alone."""

import textwrap
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from lidarplan.folder.bundle import Bundle
from lidarplan.folder.saved_site import changed_inputs, lacks_dem
from lidarplan.plan import Plan
from lidarplan.report import canvas
from lidarplan.report.map import relief
from lidarplan.report.map.furniture import HALO, add_coordinates, add_rings, frame_map, xy
from lidarplan.report.map.scene import Scene, scene_of
from lidarplan.report.palette import AMBER, BAND, BLANK, INK, MUTED, RED, sortie_colour
from lidarplan.report.tables import summary, words
from lidarplan.site.site import Site
from lidarplan.text import one_line

WIDTH = 900
_MAP_WIDTH = 800
_HEADING_HEIGHT = 56
_POINT = 0.75
"""Of a pixel."""
_KINDS = {
    "transit": ("Transit", 0.5, (0, (1, 2))),
    "turn": ("Turn and run-in", 0.5, "solid"),
    "cross_line": ("Cross line", 1.0, (0, (4, 1.5))),
    "line": ("Survey line", 1.0, "solid"),
}
"""Each kind of leg's name, its width beside a line's, and its dashes."""
_MOST_SORTIES_NAMED = 6


def render(plan: Plan, site: Site) -> Bundle:
    scene = scene_of(plan, site)
    map_width = _MAP_WIDTH if site.terrain.grids else WIDTH - 30  # With no relief there is no colour bar beside it.
    height = round(map_width * scene.view.height / scene.view.width) + 150
    warnings = ("The map leaves out the terrain, since the DEM was not read.",) if lacks_dem(plan, site) else ()
    return Bundle({"map.png": canvas.png(partial(draw, plan, site, scene), (WIDTH, height))}, warnings)


def draw(plan: Plan, site: Site, scene: Scene, figure: Figure) -> None:
    axes = figure.subplots()
    axes.set_facecolor(BLANK)
    if site.terrain.grids:
        axes.imshow(relief.shaded(site.terrain, scene.view).pixels, extent=scene.view.extent)
        tints = ScalarMappable(Normalize(site.terrain.lowest, max(site.terrain.highest, site.terrain.lowest + 1)))
        tints.set_cmap(relief.TINTS)
        label = _short(f"Ground, m above {plan.terrain.datum}", 60)
        figure.colorbar(tints, axes.inset_axes((1.015, 0.25, 0.015, 0.5)), label=label, extend="both")
    _draw_ground(axes, scene)
    _draw_path(axes, scene)
    _draw_labels(axes, scene)
    frame_map(axes, scene.view)
    add_coordinates(axes, scene.view, site.frame)
    if site.terrain.grids and plan.terrain.credit:
        credit = textwrap.fill(one_line(plan.terrain.credit), 110, max_lines=4, placeholder="…")
        corner: dict[str, Any] = {"xycoords": "axes fraction", "ha": "right", "va": "bottom", "in_layout": False}
        axes.annotate(credit, (0.995, 0.005), fontsize=6, color=MUTED, path_effects=HALO, zorder=8, **corner)
    for sortie in plan.sorties if 1 < len(plan.sorties) <= _MOST_SORTIES_NAMED else []:
        axes.plot([], [], "s", color=sortie_colour(sortie.number), label=f"Sortie {sortie.number}")
    canvas.legend_below(figure, axes)
    facts = f"{words.duration(plan.duration_s)}  ·  {summary.workload(plan)}  ·  {words.area(plan.area_m2)}"
    facts += f"  ·  {summary.counted_density(plan)[1]:.1f} pulses/m²"
    if lacks_dem(plan, site):
        facts += "  ·  terrain left out"
    elif changed_inputs(plan, site):
        facts += "  ·  input files changed since planning"
    _draw_heading(figure, axes, _short(plan.name, 60), facts)


def _draw_heading(figure: Figure, axes: Axes, title: str, facts: str) -> None:
    """In a band of its own: the layout misjudges the room over axes of a fixed shape."""
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - _HEADING_HEIGHT / 96 / figure.get_figheight()))
    axes.set_anchor("N")
    above: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "in_layout": False}
    axes.annotate(title, (0, 1), (0, 24), fontsize=14, weight="bold", **above)
    axes.annotate(facts, (0, 1), (0, 8), color=MUTED, **above)


def _short(text: str, most: int) -> str:
    return next(iter(textwrap.wrap(one_line(text), most, max_lines=1, placeholder="…")), "")


def _draw_ground(axes: Axes, scene: Scene) -> None:
    if scene.is_thin:
        add_rings(axes, scene.area, color=BAND, linewidth=3.5, joinstyle="round", label="Area")
    else:
        add_rings(axes, scene.area, facecolor="#ffffff40", edgecolor=INK, linewidth=1.2, label="Area")
    if scene.left_out:
        add_rings(
            axes, scene.left_out, facecolor="none", edgecolor=AMBER, hatch="////", linewidth=0.8, label="Left out"
        )
    for index, (name, inside, rings) in enumerate(scene.zones):
        add_rings(axes, rings, facecolor=RED + "33", edgecolor=RED, label="" if index else "Keep out")
        at = inside.real, inside.imag
        axes.annotate(_short(name, 24), at, color=RED, ha="center", fontsize=8, path_effects=HALO, in_layout=False)
    for name, top in scene.block_names:
        above: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "zorder": 7, "in_layout": False}
        axes.annotate(name, (top.real, top.imag), (0, 6), fontsize=8, weight="bold", path_effects=HALO, **above)
    if scene.flown:
        axes.add_collection(LineCollection([xy(line) for line in scene.flown], color=MUTED, label="Already flown"))


def _draw_path(axes: Axes, scene: Scene) -> None:
    for kind, (name, weight, dashes) in reversed(_KINDS.items()):
        if strokes := [stroke for stroke in scene.strokes if stroke.kind == kind]:
            paths, colours = [xy(each.points) for each in strokes], [sortie_colour(each.sortie) for each in strokes]
            width = max(scene.line_width * weight * _POINT, 0.4)
            axes.add_collection(LineCollection(paths, colors=colours, linewidth=width, linestyle=dashes, label=name))
    if scene.base is not None:
        axes.plot(scene.base.real, scene.base.imag, "s", color=INK, markeredgecolor="white", markersize=8, label="Base")
    for index, (sortie, at) in enumerate(scene.calibrations):
        label = "" if index else "IMU calibration"
        axes.plot(at.real, at.imag, "D", color=sortie_colour(sortie), mfc="white", markersize=5, label=label)
    for index, (sortie, at) in enumerate(scene.starts):
        ring: dict[str, Any] = {"color": sortie_colour(sortie), "mfc": "white", "mew": 1.5, "zorder": 7}
        axes.plot(at.real, at.imag, "o", label="" if index else "Start", **ring)


def _draw_labels(axes: Axes, scene: Scene) -> None:
    metres_per_pixel = scene.view.width / _MAP_WIDTH
    centred: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 7, "weight": "bold", "zorder": 6}
    for label in scene.labels:
        if label.room >= metres_per_pixel:
            colour = sortie_colour(label.line.sortie)
            box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": colour, "linewidth": 0.7}
            axes.text(label.at.real, label.at.imag, one_line(label.line.name), color=colour, bbox=box, **centred)
    for arrow in scene.arrows:
        if arrow.room >= metres_per_pixel:
            colour, at = sortie_colour(arrow.line.sortie), arrow.at
            head = xy(np.array([1, -1 + 0.7j, -0.5, -1 - 0.7j, 1]) * arrow.direction)
            axes.plot(at.real, at.imag, marker=head, markersize=9, color=colour, markeredgewidth=0, zorder=5)
