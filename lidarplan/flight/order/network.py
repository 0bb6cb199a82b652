"""The times between all lines, which start as times in free air and grow exact as turns are flown over the terrain."""

import cmath
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lidarplan.arrays import Flags, Floats
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.base import Home
from lidarplan.flight.line import Line
from lidarplan.flight.order.config import ROUTER
from lidarplan.flight.order.tours import Table
from lidarplan.flight.path import SAME_PLACE, Path, Pose, distances_along
from lidarplan.flight.vehicles.vehicle import Gate, Pass, Vehicle

NO_TURN = math.radians(15)
"""A change of course smaller than this does little for an IMU's heading. Planners in use count from 10°."""


@dataclass(frozen=True)
class Link:
    """A piece of the path between two lines."""

    kind: Literal["turn", "transit", "calibration"]
    path: Path


def clear_pass(vehicle: Vehicle, airspace: Airspace, line: Line) -> Pass | None:
    """A line with its run-in and overshoot, if they can be flown in this direction."""
    if (flown := vehicle.fly(line)) is None:
        return None
    whole = flown.whole
    if airspace.keep_out.entered_by(whole.track.points):
        return None
    if line.is_cleared:
        # Only the course was cleared, and it may lack the lead for this direction.
        run_in, overshoot = (distances_along(part.track.points)[-1] for part in (flown.run_in, flown.overshoot))
        if run_in <= line.laser_on + SAME_PLACE and line.laser_off + overshoot <= line.course.length + SAME_PLACE:
            return flown
        return None
    return flown if airspace.holds(whole.track.points, whole.altitudes) else None


class Network:
    """Line i is flown forwards as node 2i and backwards as node 2i + 1."""

    def __init__(
        self, vehicle: Vehicle, airspace: Airspace, lines: list[Line], home: Home | None, must_turn: bool = False
    ) -> None:
        """With `must_turn`, no line is followed by one that lies straight ahead."""
        self.vehicle, self.airspace, self.home = vehicle, airspace, home
        self.lines = lines
        self.directed_lines = [directed for line in lines for directed in (line, line.reversed())]
        """The line of each node, in its direction."""
        passes = (clear_pass(vehicle, airspace, line) for line in self.directed_lines)
        self.passes = {node: flown for node, flown in enumerate(passes) if flown}
        """Of the nodes that can be flown."""
        self.open = np.array([node in self.passes for node in range(len(self.directed_lines))])
        self.line_times = np.zeros(len(self.directed_lines))
        self.line_times[self.open] = [flown.line.duration for flown in self.passes.values()]
        self.table = Table(self._free_air_times(must_turn), home.limit if home else None)
        self._links: dict[tuple[int, int], list[Link] | None] = {}
        self.first: int | None = None

    def start_with(self, node: int) -> None:
        """Leaves a sortie's start as the only way into this node, and none into its reverse."""
        self.first = node
        self.table.times[:-1, node] = self.table.times[:, node ^ 1] = np.inf

    def links(self, a: int, b: int) -> list[Link] | None:
        """The way from the end of one node to the start of another. It also puts its true time into the table."""
        times, base = self.table.times, self.table.base
        if (a, b) not in self._links and np.isfinite(times[a, b]):
            links = self._links[a, b] = self._out(b) if a == base else self._back(a) if b == base else self._turn(a, b)
            rest = 0.0 if b == base else self.line_times[b] + (self.home.allowance if self.home and a == base else 0)
            times[a, b] = np.inf if links is None else sum(link.path.duration for link in links) + rest
        return self._links.get((a, b))

    def settle(self, arcs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Flies these arcs, and returns those that turned out slower than the table had them."""
        hoped = [self.table.times[arc] for arc in arcs]
        for arc in arcs:
            self.links(*arc)
        return [arc for arc, time in zip(arcs, hoped, strict=True) if self.table.times[arc] > time + ROUTER.surprise]

    def _turn(self, a: int, b: int) -> list[Link] | None:
        before, after = self.passes[a], self.passes[b]
        if (turn := self.vehicle.connect(before.exit, after.entry, self.airspace)) is None:
            return None
        kind: Literal["turn", "transit"] = (
            "turn" if self.directed_lines[a].block == self.directed_lines[b].block else "transit"
        )
        return [Link(kind, Path.join([before.overshoot, turn, after.run_in]))]

    def _out(self, node: int) -> list[Link] | None:
        """From the start of a sortie to its first line."""
        flown = self.passes[node]
        arrival = []
        if self.home:
            start = self._overhead(self.home, flown.entry.pose.position, outward=1)
            if (transit := self.vehicle.connect(start, flown.entry, self.airspace)) is None:
                return None
            arrival = [transit]
        elif not flown.overshoot.duration and np.ptp(flown.run_in.altitudes) == 0:
            # The time of a flight without a base runs from its first line, which implies a level run-in.
            return self._with_calibration([], flown.entry, [])
        return self._with_calibration(arrival, flown.entry, [flown.run_in])

    def _back(self, node: int) -> list[Link] | None:
        """From a sortie's last line to its end."""
        flown = self.passes[node]
        departure = []
        if self.home:
            end = self._overhead(self.home, flown.exit.pose.position, outward=-1)
            if (transit := self.vehicle.connect(flown.exit, end, self.airspace)) is None:
                return None
            departure = [transit]
        backwards = Gate(Pose(flown.exit.pose.position, -flown.exit.pose.track), flown.exit.altitude)
        return self._with_calibration([flown.overshoot], backwards, departure)

    def _with_calibration(self, before: list[Path], gate: Gate, after: list[Path]) -> list[Link] | None:
        kind: Literal["turn", "transit"] = "transit" if self.home else "turn"

        def joined(paths: list[Path]) -> list[Link]:
            flown = [path for path in paths if path.duration > 1e-3]
            return [Link(kind, Path.join(flown))] if flown else []

        if (calibration := self.vehicle.calibration(gate, self.airspace)) is None:
            return None
        if not calibration:
            return joined([*before, *after])
        climb, passes, descent = calibration
        return [*joined([*before, climb]), Link("calibration", passes), *joined([descent, *after])]

    def _overhead(self, home: Home, other: complex, outward: int) -> Gate:
        """Over the base the aircraft may point anywhere, so it points along the way to the other end."""
        keep_out = self.airspace.keep_out
        if self.vehicle.radius and keep_out.entered_by(np.array([home.position, other])):
            other = next(iter(keep_out.way_round(home.position, other, 1.2 * self.vehicle.radius)), other)
        return _towards(home, other, outward)

    def _free_air_times(self, must_turn: bool) -> Floats:
        times = np.full((len(self.directed_lines) + 1,) * 2, np.inf)
        if not self.passes:
            return times
        nodes, passes = np.array(list(self.passes)), list(self.passes.values())
        entries, exits = [flown.entry for flown in passes], [flown.exit for flown in passes]
        run_ins = np.array([flown.run_in.duration for flown in passes])
        overshoots = np.array([flown.overshoot.duration for flown in passes])
        between = overshoots[:, None] + self.vehicle.free_times(exits, entries) + run_ins
        between[nodes[:, None] // 2 == nodes // 2] = np.inf
        if must_turn:
            between[_lie_straight_ahead(exits, entries)] = np.inf
        times[np.ix_(nodes, nodes)] = between

        # Every sortie has its calibration, so one of them tells what the others will take.
        calibration = sum(path.duration for path in (self.vehicle.calibration(entries[0], self.airspace) or [])[1:2])
        times[-1, nodes], times[nodes, -1] = calibration + run_ins * (overshoots > 0), calibration + overshoots
        if home := self.home:
            starts = [_towards(home, entry.pose.position, 1) for entry in entries]
            ends = [_towards(home, exit.pose.position, -1) for exit in exits]
            out = self.vehicle.free_times(starts, entries, paired=True)
            times[-1, nodes] = home.allowance + out + calibration + run_ins
            times[nodes, -1] += self.vehicle.free_times(exits, ends, paired=True)
        times[:, :-1] += self.line_times
        return times


def _towards(home: Home, other: complex, outward: int) -> Gate:
    return Gate(Pose(home.position, outward * cmath.rect(1, cmath.phase(other - home.position))), home.altitude)


def _lie_straight_ahead(exits: list[Gate], entries: list[Gate]) -> Flags:
    """Shaped (exits, entries)."""
    positions, tracks = np.array([(gate.pose.position, gate.pose.track) for gate in exits]).T[:, :, None]
    next_positions, next_tracks = np.array([(gate.pose.position, gate.pose.track) for gate in entries]).T
    same_way = np.abs(np.angle(next_tracks / tracks)) < NO_TURN
    return np.asarray(same_way & (np.abs(np.angle((next_positions - positions) / tracks)) < NO_TURN))
