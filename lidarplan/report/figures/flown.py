"""The map of a flight: the planned lines, the track, and the ground that falls short."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lidarplan.report import canvas
from lidarplan.report.map import relief
from lidarplan.report.map.furniture import HALO, add_coordinates, add_rings, frame_map, xy
from lidarplan.report.map.scene import Scene
from lidarplan.report.palette import ACCENT, AMBER, BLANK, INK, MUTED, RED
from lidarplan.site.site import Site
from lidarplan.text import one_line
from lidarplan.verify.flown.judge import Verdict

Gaps = Mapping[str, Sequence[shapely.Polygon]]
"""Patches in the local frame, by their kind in gaps.geojson."""
WIDTH = 860
_PLANNED = "#aeb9c2"


def draw(site: Site, scene: Scene, verdict: Verdict, gaps: Gaps, figure: Figure) -> None:
    axes, again = figure.subplots(), verdict.findings.lines_to_refly
    axes.set_facecolor(BLANK)
    if site.terrain.grids:
        axes.imshow(relief.shaded(site.terrain, scene.view).pixels, extent=scene.view.extent)
    add_rings(axes, scene.area, facecolor="#ffffff70", edgecolor=INK, linewidth=1.0, label="Area")
    short = [patch for kind, patches in gaps.items() if kind not in ("uncovered", "shadow") for patch in patches]
    for name, patches, colour in (("Short of a limit", short, AMBER), ("Uncovered", gaps.get("uncovered", []), RED)):
        if patches:
            rings = shapely.get_rings(shapely.orient_polygons(np.array(patches)))
            outlines = [shapely.get_coordinates(ring) @ np.array([1, 1j]) for ring in rings]
            add_rings(axes, outlines, facecolor=colour + "99", edgecolor=colour, linewidth=0.8, label=name)

    planned = {stroke.line: stroke.points for stroke in scene.strokes if stroke.line}
    width = 0.6 * scene.line_width
    strokes = [
        ("Planned line", [points for name, points in planned.items() if name not in again], _PLANNED, 2.6 * width),
        ("To fly again", [planned[name] for name in again], INK, 2.6 * width),
        ("Track", [trail.points for trail in verdict.trails], MUTED, 0.5),
        ("Flown on a line", [one.trail.points[one.fixes] for one in verdict.passes], ACCENT, width),
    ]
    for name, paths, colour, weight in strokes:
        if paths:
            axes.add_collection(LineCollection(list(map(xy, paths)), color=colour, linewidth=weight, label=name))
    for label in scene.labels:
        if label.line.name in again or label.room >= scene.view.width / WIDTH:
            at, colour = (label.at.real, label.at.imag), RED if label.line.name in again else INK
            style: dict[str, Any] = {
                "fontsize": 7,
                "weight": "bold",
                "ha": "center",
                "va": "center",
                "path_effects": HALO,
            }
            axes.annotate(one_line(label.line.name), at, color=colour, in_layout=False, **style)
    frame_map(axes, scene.view)
    add_coordinates(axes, scene.view, site.frame)
    canvas.legend_below(figure, axes)
