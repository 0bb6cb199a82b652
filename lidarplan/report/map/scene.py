"""What a map shows, in the local frame, where 180° is no special case. The page and the PNG both draw this."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Points
from lidarplan.folder.saved_site import shape_of
from lidarplan.plan import Plan, Position
from lidarplan.report.map.arrows import arrows
from lidarplan.report.map.labels import Label, labels
from lidarplan.report.map.view import View
from lidarplan.site.site import Site
from lidarplan.verify.track import leg_tracks, run_in_tracks, to_points

PRINTED_WIDTH = 700
"""Pixels. Symbols are placed for it, and sized for it until the page's script has measured the map."""
_FAR = 1.8
"""Transits that would make the view this many times wider are left to run off it."""
_THIN = 8
"""Pixels."""
_MOST_BLOCKS_NAMED = 12
_DETAIL = 20_000
"""Outlines are drawn to this part of the view's width."""


@dataclass(frozen=True, eq=False)
class Stroke:
    kind: str
    sortie: int
    points: Points
    line: str | None = None


@dataclass(frozen=True, eq=False)
class Scene:
    view: View
    whole: View
    """With all transits. It has the shape of `view`."""
    area: list[Points]
    area_width: float
    """Twice its area over its perimeter, which is a corridor's width."""
    zones: list[tuple[str, complex, list[Points]]]
    """The name, a point inside and the rings of each zone in sight."""
    left_out: list[Points]
    """The rings of the ground that was asked for and is not surveyed."""
    strokes: list[Stroke]
    flown: list[Points]
    labels: list[Label]
    paths: list[Points]
    """For each label, the start of its line's run-in and then the line's points."""
    blocks: dict[int, Points]
    """The corners of each block's strips. Empty for a single block."""
    starts: list[tuple[int, complex]]
    """Where each sortie begins, if not at a base."""
    base: complex | None
    calibrations: list[tuple[int, complex]]
    """The sortie and the start of each set of the IMU's passes. They lie on top of each other, so they get a mark."""

    @property
    def is_thin(self) -> bool:
        """Whether the area's two sides would merge into one dark stroke, and hide the lines."""
        return self.area_width < _THIN * self.view.width / PRINTED_WIDTH

    @property
    def line_width(self) -> float:
        """In pixels: many lines must be thin to stay apart."""
        return float(np.clip(120 / len(self.labels), 1.5 if self.is_thin else 0.7, 2.4))

    @property
    def block_names(self) -> list[tuple[str, complex]]:
        """Each with the point that it stands over, on its block's north side."""
        return [
            (f"Block {number}", complex((corners.real.min() + corners.real.max()) / 2, corners.imag.max()))
            for number, corners in self.blocks.items()
            if len(self.blocks) <= _MOST_BLOCKS_NAMED
        ]

    @property
    def arrows(self) -> list[Label]:
        metres_per_pixel = self.view.width / PRINTED_WIDTH
        titles = [top + 11j * metres_per_pixel for _, top in self.block_names]  # They stand that many pixels higher.
        return arrows(self.labels, self.paths, titles, metres_per_pixel)

    def has(self, kind: str) -> bool:
        return any(stroke.kind == kind for stroke in self.strokes)


def scene_of(plan: Plan, site: Site) -> Scene:
    def local(*positions: Position) -> Points:
        return to_points(site.frame, [(position.lon, position.lat) for position in positions])

    strokes = [Stroke("turn", track.sortie, track.points) for track in run_in_tracks(plan, site.frame)]
    starts = [(stroke.sortie, complex(stroke.points[0])) for stroke in strokes]
    calibrations = []
    for leg, track in zip(plan.legs, leg_tracks(plan, site.frame), strict=True):
        strokes.append(Stroke("turn" if leg.kind == "calibration" else leg.kind, leg.sortie, track.points, leg.line))
        if leg.kind == "calibration" and track.distances[-1] > 1:
            calibrations.append((leg.sortie, complex(track.points[0])))

    area = shape_of(plan.area, site.frame)  # As planned, whatever has become of its file.
    left_out = shape_of([polygon for part in plan.left_out for polygon in part.polygons], site.frame)
    outline = _rings(area.envelope, 0) + (_rings(left_out.envelope, 0) if left_out.area else [])
    view = View.around(np.concatenate(outline + [stroke.points for stroke in strokes if stroke.kind != "transit"]))
    whole = View.around(np.concatenate(outline + [stroke.points for stroke in strokes]), view.width / view.height)
    view = whole if whole.width < _FAR * view.width else view
    in_sight = shapely.box(whole.west, whole.south, whole.east, whole.north)
    parts = [(zone.name, shape_of(zone.polygons, site.frame).intersection(in_sight)) for zone in plan.keep_out]
    zones = [(name, part) for name, part in parts if part.area]
    courses = {line.name: local(line.start, line.end) for line in (*plan.lines, *plan.flown_lines)}
    courses |= {track.line: track.points for track in leg_tracks(plan, site.frame, plan.flown_legs) if track.line}
    courses |= {stroke.line: stroke.points for stroke in strokes if stroke.line}
    blocks: dict[int, list[Points]] = defaultdict(list)
    for line in (*plan.lines, *plan.flown_lines) if plan.blocks[1:] else ():
        points = courses[line.name]
        aside = 0.5j * line.strip_width_m * np.exp(1j * np.angle(np.gradient(points)))
        blocks[line.block] += [points + aside, points - aside]
    tolerance = view.width / _DETAIL
    return Scene(
        view=view,
        whole=whole,
        area=_rings(area, tolerance),
        area_width=2 * area.area / area.length,
        zones=[(name, complex(*part.point_on_surface().coords[0]), _rings(part, tolerance)) for name, part in zones],
        left_out=_rings(left_out, tolerance),
        strokes=strokes,
        flown=[courses[line.name] for line in plan.flown_lines],
        labels=labels(plan.lines, [courses[line.name] for line in plan.lines]),
        paths=[np.append(local(line.run_in), courses[line.name]) for line in plan.lines],
        blocks={number: np.concatenate(corners) for number, corners in sorted(blocks.items())},
        starts=starts,
        calibrations=calibrations,
        base=complex(local(plan.terrain.home)[0]) if plan.spec.flight.base else None,
    )


def _rings(shape: shapely.Geometry, tolerance: float) -> list[Points]:
    """Holes run the other way round, which is how both renderers tell them."""
    parts = shapely.get_parts(shapely.orient_polygons(shapely.simplify(shape, tolerance)))
    return [shapely.get_coordinates(ring) @ np.array([1, 1j]) for ring in shapely.get_rings(parts)]
