"""What makes a figure a map: outlines, a scale bar, a north arrow and coordinates along the frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from lidarplan.arrays import Floats, Points
from lidarplan.report.map.view import View
from lidarplan.report.palette import INK
from lidarplan.report.tables.words import number
from lidarplan.site.frame import Frame

HALO = [withStroke(linewidth=2.5, foreground="white")]


def xy(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])


def add_rings(axes: Axes, rings: Sequence[Points], **style: Any) -> None:
    axes.add_artist(PathPatch(Path.make_compound_path(*(Path(xy(ring), closed=True) for ring in rings)), **style))


def frame_map(axes: Axes, view: View) -> None:
    axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), aspect="equal", xticks=[], yticks=[])
    axes.spines[:].set_visible(True)
    metres, label = view.scale_bar()
    left, bottom = view.west + 0.03 * view.width, view.south + 0.035 * view.height
    axes.plot([left, left + metres], [bottom] * 2, color=INK, linewidth=2.5, solid_capstyle="butt", zorder=9)
    axes.annotate(label, (left, bottom), (0, 5), textcoords="offset points", zorder=9)
    corner: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "center", "zorder": 9}
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 1}
    axes.annotate("N", (0.955, 0.975), (0, -28), weight="bold", arrowprops=arrow, **corner)


def add_coordinates(axes: Axes, view: View, frame: Frame) -> None:
    """Longitudes where they meet the south edge, and latitudes where they meet the west edge."""
    x, y = np.linspace(view.west, view.east, 50), np.linspace(view.south, view.north, 50)
    lon = np.unwrap(frame.to_lonlat(np.column_stack([x, np.full_like(x, view.south)]))[:, 0], period=360)
    lat = frame.to_lonlat(np.column_stack([np.full_like(y, view.west), y]))[:, 1]
    for axis, metres, degrees, sides in ((axes.xaxis, x, lon, "EW"), (axes.yaxis, y, lat, "NS")):
        round_ones = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(degrees[0], degrees[-1])
        ticks = [tick for tick in round_ones if degrees[0] < tick < degrees[-1]]
        axis.set_ticks(np.interp(ticks, degrees, metres), [_coordinate(tick, sides) for tick in ticks])
    axes.tick_params(labelsize=8)
    for label in axes.get_yticklabels():
        label.set(rotation=90, verticalalignment="center")


def _coordinate(degrees: float, sides: str) -> str:
    """
    >>> _coordinate(179.9, "EW"), _coordinate(180, "EW"), _coordinate(180.1, "EW"), _coordinate(0, "NS")
    ('179.9° E', '180°', '179.9° W', '0°')
    """
    signed = round((degrees + 180) % 360 - 180, 5)
    return f"{number(abs(signed), 5)}°" + (f" {sides[int(signed < 0)]}" if signed % 180 else "")
