"""A sortie's legs as one chain of vertices, each of which knows its part in the flight."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from lidarplan.export.route.waypoints import Kind
from lidarplan.plan import Line, Plan
from lidarplan.site.frame import Frame
from lidarplan.verify.track import SLACK, Track, leg_tracks, run_in_tracks, to_points

SAME_PLACE_M = 0.5


@dataclass(frozen=True, slots=True)
class Vertex:
    place: complex
    altitude: float
    time: float
    """Since the sortie's path began."""
    kind: Kind
    line: Line | None = None
    """The line that it is on, or whose run-in begins here."""


def chains(plan: Plan, frame: Frame) -> Iterator[tuple[int, list[Vertex]]]:
    """Each sortie's number and vertices."""
    lines = {line.name: line for line in plan.lines}
    lead_ins = {track.sortie: track for track in run_in_tracks(plan, frame) if track.distances[-1] > SAME_PLACE_M}
    for sortie, group in groupby(zip(plan.legs, leg_tracks(plan, frame), strict=True), lambda pair: pair[0].sortie):
        legs = [(leg.kind, track) for leg, track in group]
        if sortie in lead_ins:
            legs.insert(0, ("turn", lead_ins[sortie]))
        chain: list[Vertex] = []
        for kind, track in legs:
            if track.line:
                _add_line(chain, track, lines[track.line], frame)
            else:
                _add_link(chain, track, kind if kind in ("transit", "calibration") else "turn")
        for end in (0, -1):
            if chain[end].kind == "transit":
                chain[end] = replace(chain[end], kind="base")
        yield sortie, chain


def _vertices(chain: list[Vertex], track: Track, kind: Kind, line: Line | None = None) -> list[Vertex]:
    times = track.times + (chain[-1].time if chain else 0)
    columns = track.points.tolist(), track.altitudes.tolist(), times.tolist()
    return [Vertex(place, altitude, time, kind, line) for place, altitude, time in zip(*columns, strict=True)]


def _add_link(chain: list[Vertex], track: Track, kind: Kind) -> None:
    chain += _vertices(chain, track, kind)[1 if chain else 0 :]


def _add_line(chain: list[Vertex], track: Track, line: Line, frame: Frame) -> None:
    start, *inner, end = _vertices(chain, track, "line", line)
    if chain and chain[-1].line is None:
        _mark_run_in(chain, line, complex(to_points(frame, [(line.run_in.lon, line.run_in.lat)])[0]))
        chain.pop()  # The line has this vertex too.
    chain += [replace(start, kind="start"), *inner, replace(end, kind="end")]


def _mark_run_in(chain: list[Vertex], line: Line, run_in: complex) -> None:
    """Finds the run-in point on the way to the line. A hop along a broken line is too short to hold one."""
    if abs(run_in - chain[-1].place) < SAME_PLACE_M:
        return
    for index in range(len(chain) - 1, 0, -1):
        before, after = chain[index - 1], chain[index]
        step = after.place - before.place
        if abs(before.place - run_in) < SLACK:
            if before.line is None:
                chain[index - 1] = replace(before, kind="run_in", line=line)
            return
        share = float(np.clip(((run_in - before.place) / step).real, 0, 1)) if step else 0.0
        if 0 < share < 1 and abs(before.place + share * step - run_in) < SLACK:
            altitude = before.altitude + share * (after.altitude - before.altitude)
            time = before.time + share * (after.time - before.time)
            chain.insert(index, Vertex(run_in, altitude, time, "run_in", line))
            return
        if before.line is not None:
            return
