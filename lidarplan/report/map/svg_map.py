"""The scene as the page's template needs it. SVG's y runs south, and its unit is the metre."""

import io
from typing import Any

import numpy as np
from PIL import Image

from lidarplan.arrays import Points
from lidarplan.plan import Line, Plan
from lidarplan.report.canvas import data_uri
from lidarplan.report.map import relief
from lidarplan.report.map.scene import PRINTED_WIDTH, Scene
from lidarplan.report.map.view import View
from lidarplan.report.tables import lines, words
from lidarplan.site.site import Site
from lidarplan.text import one_line


def context(plan: Plan, site: Site, scene: Scene) -> dict[str, Any]:
    views = dict.fromkeys((scene.whole, scene.view)) if site.terrain.grids else {}
    reliefs = [relief.shaded(site.terrain, view) for view in views]
    lowest = lines.lowest_altitudes(plan)
    return {
        "scene": scene,
        "backdrops": [(each.view, _jpeg(each)) for each in reliefs],
        "terrain": site.terrain,
        "has_blanks": any(each.has_blanks for each in reliefs),
        "metres_per_pixel": scene.view.width / PRINTED_WIDTH,
        "tips": {line.name: _tip(plan, order, line, lowest[line.name]) for order, line in enumerate(plan.lines, 1)},
    }


def point(at: complex) -> str:
    return f"{at.real:.1f} {-at.imag:.1f}"


def path(points: Points) -> str:
    return "M" + " ".join(map(point, points))


def box(view: View) -> str:
    return f"{view.west:.2f} {-view.north:.2f} {view.width:.2f} {view.height:.2f}"


def rotation(direction: complex) -> str:
    return f"{-np.angle(direction, deg=True):.1f}"


def _jpeg(shaded: relief.Relief) -> str:
    content = io.BytesIO()
    Image.fromarray(shaded.pixels).save(content, "jpeg", quality=85)
    return data_uri("image/jpeg", content.getvalue())


def _tip(plan: Plan, order: int, line: Line, lowest: float) -> str:
    return "\n".join(
        [
            f"{line.name}: {order} of {len(plan.lines)}, sortie {line.sortie}, block {line.block}",
            "Curved" if lines.is_curved(plan, line) else f"Track {words.bearing(line.heading_deg)}° true",
            f"Altitude {words.altitudes(lowest, line.altitude_m)}",
            f"above {one_line(plan.terrain.datum)}",
            f"Ground {words.height(line.lowest_ground_m, line.highest_ground_m)}",
            f"{words.fixed(line.length_m)} m in {words.duration(line.time_s)}",
            f"Ground speed {words.speed(line.ground_speed_mps)}",
        ]
    )
