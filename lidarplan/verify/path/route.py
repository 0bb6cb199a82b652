"""Whether the path is whole, keeps out of the zones, and gives the IMU the motion that it needs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from lidarplan.plan import Plan
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.verify.track import SHARP, SLACK, Flight, Track, leg_tracks, place, to_points

_SHORTEST_STEP = 0.2
"""Metres. Rounding can turn a shorter step by over half a degree."""


def jumps(flight: Flight, frame: Frame) -> Iterator[str]:
    for before, after in pairwise(flight.tracks):
        aside, up = abs(after.points[0] - before.points[-1]), abs(after.altitudes[0] - before.altitudes[-1])
        if max(aside, up) > SLACK:
            yield (
                f"The path jumps {aside:.1f} m over the ground and {up:.1f} m in height between {before.name} and "
                f"{after.name}, at {place(frame, before.points[-1])}."
            )


def away_from_base(plan: Plan, flight: Flight, frame: Frame) -> Iterator[str]:
    if (base := plan.spec.flight.base) is None:
        return
    (home,), sortie = to_points(frame, [(base.lon, base.lat)]), flight.tracks[0].sortie
    for verb, point in (("starts", flight.points[0]), ("ends", flight.points[-1])):
        if abs(point - home) > 1:
            yield f"Sortie {sortie} {verb} {abs(point - home):.0f} m from the base, at {place(frame, point)}."


def long_straights(plan: Plan, flight: Flight, frame: Frame) -> Iterator[str]:
    """A straight lasts while the heading stays within a range of 10°. It counts from line to line, gaps included."""
    if (limit := plan.spec.aircraft.max_line_time) is None:
        return
    vertices = np.flatnonzero(abs(np.diff(flight.points)) > _SHORTEST_STEP)
    headings = np.unwrap(np.angle(np.diff(flight.points)[vertices]))
    on_line = np.array([track.line is not None for track in flight.tracks])[flight.owners[vertices]]
    longest, start, first = 0.0, 0, 0
    for last in np.flatnonzero(on_line).tolist():
        while not on_line[first] or np.ptp(headings[first : last + 1]) > SHARP:
            first += 1
        seconds = flight.times[vertices[last] + 1] - flight.times[vertices[first]]
        if seconds > longest:
            longest, start = seconds, vertices[first]
    if longest > limit + 0.5:
        yield (
            f"The path runs straight for {longest:.0f} s from a point {flight.where(start, frame)}; "
            f"aircraft.max_line_time is {limit:g} s."
        )


def missing_calibrations(plan: Plan, frame: Frame) -> Iterator[str]:
    calibration = plan.spec.sensor.calibration
    if calibration is None or plan.spec.aircraft.turns != "corners":
        return
    needed = 2 * calibration.passes * calibration.distance
    for sortie in sorted({leg.sortie for leg in plan.legs if leg.line}):
        legs = [leg for leg in plan.legs if leg.sortie == sortie]
        lines = [index for index, leg in enumerate(legs) if leg.line]
        for when, part in (("before its first", legs[: lines[0]]), ("after its last", legs[lines[-1] :])):
            passes = leg_tracks(plan, frame, [leg for leg in part if leg.kind == "calibration"])
            flown = sum(track.distances[-1] for track in passes if np.ptp(track.altitudes) <= SLACK)
            if flown < needed - SLACK:
                yield (
                    f"Sortie {sortie} has {flown:.0f} m of level calibration passes {when} line; "
                    f"sensor.calibration asks for {needed:g} m."
                )


def trespasses(tracks: Sequence[Track], site: Site) -> Iterator[str]:
    if not site.zones or not tracks:
        return
    lines = [shapely.linestrings(track.points.real, track.points.imag) for track in tracks]
    paths = shapely.make_valid(np.array(lines))  # A vertical leg is a point.
    tree = shapely.STRtree(paths)
    for zone in site.zones:
        inside = zone.shape.buffer(-SLACK, join_style="mitre")
        for index in sorted(tree.query(inside, predicate="intersects")):
            x, y = shapely.get_coordinates(paths[index].intersection(inside))[0]
            yield (
                f"The path enters the keep-out zone {zone.name!r} on {tracks[index].name}, "
                f"at {place(site.frame, complex(x, y))}."
            )
