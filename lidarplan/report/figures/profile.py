"""The path's altitude over the ground, by the distance flown."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lidarplan.arrays import Floats
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.plan import Leg, Plan
from lidarplan.report import canvas
from lidarplan.report.palette import ACCENT, GROUND, INK, MUTED, RED, sortie_colour
from lidarplan.site.site import Site
from lidarplan.text import FOOT, one_line
from lidarplan.verify.track import leg_tracks

MOST_PANELS = 6
BINS = 800
_MOST_SAMPLES = 2_000_000


@dataclass(frozen=True, eq=False)
class Profile:
    """One sortie, or several in a row."""

    legs: list[tuple[Leg, Floats]]
    """Each with the kilometres flown to its vertices."""
    kilometres: Floats
    ground: Floats
    """The highest under the path in each of `BINS` equal stretches, so that no peak is lost. NaN where unknown."""
    surface: Floats
    """Likewise the highest of the smooth surface, on which the ceiling stands."""
    heights: Floats
    """(2, BINS): the path's least and greatest height above that surface."""

    @property
    def title(self) -> str:
        first, last = self.legs[0][0].sortie, self.legs[-1][0].sortie
        return f"Sortie {first}" if first == last else f"Sorties {first} to {last}"


def profiles(plan: Plan, site: Site) -> list[Profile]:
    panel_of = {sortie.number: i * MOST_PANELS // len(plan.sorties) for i, sortie in enumerate(plan.sorties)}
    return [_profile(list(legs), plan, site) for _, legs in groupby(plan.legs, lambda leg: panel_of[leg.sortie])]


def _profile(legs: list[Leg], plan: Plan, site: Site) -> Profile:
    tracks = leg_tracks(plan.model_copy(update={"legs": legs}), site.frame)
    offsets = np.cumsum([0.0, *(track.distances[-1] for track in tracks)])
    metres = [offset + track.distances for offset, track in zip(offsets, tracks, strict=False)]
    samples = 2 * offsets[-1] / site.terrain.grids[0].cell if site.terrain.grids else 0
    along = np.linspace(0, offsets[-1], BINS * (int(min(samples, _MOST_SAMPLES) / BINS) + 1))
    points = np.interp(along, np.concatenate(metres), np.concatenate([track.points for track in tracks]))
    ground = site.terrain.ground(points.real, points.imag)[1].reshape(BINS, -1).max(axis=1)
    altitudes = np.interp(along, np.concatenate(metres), np.concatenate([track.altitudes for track in tracks]))
    surface = site.terrain.surface(points) if site.terrain.grids else np.full(len(along), site.terrain.lowest)
    if lacks_dem(plan, site):
        ground[:] = surface[:] = np.nan
    heights = (altitudes - surface).reshape(BINS, -1)
    placed = [(leg, own / 1000) for leg, own in zip(legs, metres, strict=True)]
    kilometres, surface = along.reshape(BINS, -1).mean(axis=1) / 1000, surface.reshape(BINS, -1).max(axis=1)
    return Profile(placed, kilometres, ground, surface, np.array([heights.min(axis=1), heights.max(axis=1)]))


def draw(plan: Plan, panels: Sequence[Profile], figure: Figure) -> None:
    column = figure.subplots(len(panels), sharey=True, squeeze=False)[:, 0]
    top = max(max(leg.altitudes_m) for leg in plan.legs)
    low = min(np.nanmin(panel.ground, initial=plan.terrain.lowest_m) for panel in panels)
    if ceiling := plan.spec.aircraft.ceiling:
        top += min(ceiling, top - low) / 2
    column[0].set_ylim(low - 0.08 * (top - low), top + 0.2 * (top - low))
    for axes, panel in zip(column, panels, strict=True):
        if not np.isnan(panel.ground).all():
            _draw_ground(axes, plan, panel)
        _draw_path(axes, panel)
        _draw_names(axes, panel, figure.get_figwidth(), in_a_row=plan.format > 1)
        frame_panel(axes, plan, panel)
    column[-1].set_xlabel("Distance flown (km)")
    column[0].plot([], [], color=ACCENT, linewidth=2.4, label="Line")
    column[0].plot([], [], color=ACCENT, linewidth=0.8, label="Turn or transit")
    canvas.legend_below(figure, column[0])


def frame_panel(axes: Axes, plan: Plan, panel: Profile) -> None:
    axes.set(xlim=np.array([-0.02, 1.02]) * panel.legs[-1][1][-1], ylabel="m")
    in_feet = lambda m: np.divide(m, FOOT), lambda ft: np.multiply(ft, FOOT)
    axes.secondary_yaxis("right", functions=in_feet, ylabel="ft")
    axes.grid(axis="y")
    if plan.sorties[1:]:
        axes.set_title(panel.title, loc="left", fontsize=9, weight="bold")


def _draw_ground(axes: Axes, plan: Plan, panel: Profile) -> None:
    name = "Ground" if plan.terrain.source == "dem" else "Highest ground"
    axes.fill_between(panel.kilometres, axes.get_ylim()[0], panel.ground, color=GROUND, linewidth=0, label=name)
    if clearance := plan.spec.clearance:
        label = f"Ground + {clearance:,.0f} m"
        axes.plot(panel.kilometres, panel.ground + clearance, color=RED, linewidth=0.6, alpha=0.7, label=label)
    if ceiling := plan.spec.aircraft.ceiling:
        label = f"Ceiling, {ceiling:,.0f} m"
        axes.plot(
            panel.kilometres, panel.surface + ceiling, color=INK, linewidth=0.7, linestyle=(0, (4, 2)), label=label
        )


def _draw_path(axes: Axes, panel: Profile) -> None:
    for sortie, own in groupby(panel.legs, lambda each: each[0].sortie):
        legs = [(leg, np.array([kilometres, leg.altitudes_m])) for leg, kilometres in own]
        path = np.hstack([points for _, points in legs])
        gap = np.full((2, 1), np.nan)
        lines = np.hstack([part for leg, points in legs if leg.line for part in (points, gap)])
        axes.plot(*path, color=sortie_colour(sortie), linewidth=0.8)
        axes.plot(*lines, color=sortie_colour(sortie), linewidth=2.4, solid_capstyle="butt")


def _draw_names(axes: Axes, panel: Profile, inches: float, in_a_row: bool) -> None:
    """Over each level line, or in a row along the top, where they are clear of lines that slope."""
    row = axes.get_ylim() @ np.array([0.1, 0.9])
    room, last = panel.legs[-1][1][-1] * 0.4 / (inches - 1.3), -np.inf
    for leg, kilometres in panel.legs:
        middle = (kilometres[0] + kilometres[-1]) / 2
        if leg.line and middle - last > room:
            last, at = middle, (middle, row if in_a_row else leg.altitudes_m[0])
            axes.annotate(
                one_line(leg.line), at, (0, 4), textcoords="offset points", ha="center", size=7.5, color=MUTED
            )
