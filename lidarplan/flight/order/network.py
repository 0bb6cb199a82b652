"""The times between all lines, which start as times in free air and grow exact as turns are flown over the terrain."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.line import Line
from lidarplan.flight.order.tours import Table
from lidarplan.flight.vehicles import dubins
from lidarplan.flight.vehicles.air import Pose
from lidarplan.flight.vehicles.connect import Connector, Path

NEAR_IN_WIND = 24
"""Turns in wind are dear to solve, so the table solves each line's nearest few and estimates the others."""


@dataclass(frozen=True)
class Home:
    """The base, and what each sortie from it may take."""

    position: complex
    altitude: float
    allowance: float
    limit: float | None


def safe_over(connector: Connector, position: complex) -> float:
    """The altitude at which an aircraft can circle over a place, whichever way it points; -inf where none is known."""
    poses = [Pose(position, cmath.rect(1, angle)) for angle in np.arange(8) * math.pi / 4]
    floors = np.concatenate([connector.floor(connector.air.hold(pose, side))[1] for pose in poses for side in (1, -1)])
    return float(floors[floors < np.inf].max(initial=-np.inf))


def can_fly(connector: Connector, line: Line) -> bool:
    """Whether a line and its run-in are clear in this direction."""
    entry = line.entry(connector.air)
    return connector.lowest_level(connector.air.straight(entry, abs(line.end - entry.position))) <= line.altitude + 1e-6


class Network:
    def __init__(self, connector: Connector, lines: list[Line], home: Home | None) -> None:
        self.connector, self.home = connector, home
        self.ways = [way for line in lines for way in (line, line.reversed())]
        """The line of each node, in its direction."""
        self.open = np.array([can_fly(connector, way) for way in self.ways])
        air = connector.air
        self._entries = [way.entry(air) for way in self.ways]
        self.line_times = np.array([way.length for way in self.ways]) / air.ground_speed(self._tracks())
        self.table = Table(self._free_air_times(), home.limit if home else None)
        self._paths: dict[tuple[int, int], Path | None] = {}
        self.first: int | None = None

    def start_with(self, node: int) -> None:
        """Leaves a sortie's start as the only way into this node, and none into its reverse."""
        self.first = node
        self.table.times[:-1, node] = self.table.times[:, node ^ 1] = np.inf

    def path(self, a: int, b: int) -> Path | None:
        """The turn or transit from one node to the start of another. It also puts its true time into the table."""
        times, base = self.table.times, self.table.base
        if (a, b) not in self._paths and np.isfinite(times[a, b]) and (self.home or base not in (a, b)):
            path = self._paths[a, b] = self._connect(a, b)
            rest = 0.0 if b == base else self.line_times[b] + (self.home.allowance if self.home and a == base else 0)
            times[a, b] = path.track.duration + rest if path else np.inf
        return self._paths.get((a, b))

    def settle(self, arcs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Flies these arcs, and returns those that turned out slower than the table had them."""
        hoped = [self.table.times[arc] for arc in arcs]
        for arc in arcs:
            self.path(*arc)
        return [arc for arc, time in zip(arcs, hoped, strict=True) if self.table.times[arc] > time + 0.2]

    def _connect(self, a: int, b: int) -> Path | None:
        air, home = self.connector.air, self.home
        if home and b == self.table.base:
            way = self.ways[a]
            return self.connector.connect(way.exit(), way.altitude, self._overhead(home, way.end, -1), home.altitude)
        way, entry = self.ways[b], self._entries[b]
        if home and a == self.table.base:
            turn = self.connector.connect(self._overhead(home, entry.position, 1), home.altitude, entry, way.altitude)
        else:
            turn = self.connector.connect(self.ways[a].exit(), self.ways[a].altitude, entry, way.altitude)
        return (
            turn.then(Path.level(air.straight(entry, abs(way.start - entry.position)), way.altitude)) if turn else None
        )

    def _overhead(self, home: Home, other: complex, outward: int) -> Pose:
        """Over the base the aircraft may point anywhere, so it points along the way to the other end."""
        keep_out = self.connector.keep_out
        if keep_out.entered_by(np.array([home.position, other])):
            other = next(iter(keep_out.way_round(home.position, other, 1.2 * self.connector.air.radius)), other)
        return Pose(home.position, outward * cmath.rect(1, cmath.phase(other - home.position)))

    def _tracks(self) -> Points:
        return np.array([way.track for way in self.ways])

    def _free_air_times(self) -> Floats:
        air, count = self.connector.air, len(self.ways)
        nose = air.nose(self._tracks())
        exits = np.array([way.end for way in self.ways]) / air.radius
        entries = np.array([entry.position for entry in self._entries]) / air.radius
        altitude = np.array([way.altitude for way in self.ways])

        def between(rows: Ints) -> Floats:
            a, b = np.repeat(rows, count), np.tile(np.arange(count), len(rows))
            offset = entries[b] - exits[a]
            turns = dubins.straight_time(offset, air.drift) + np.pi
            for _ in range(2 if air.wind else 1):
                turns = dubins.shortest(nose[a], nose[b], offset - air.drift * turns)
            if air.wind:
                near = np.argsort(turns.reshape(len(rows), count), axis=1, kind="stable")[:, :NEAR_IN_WIND]
                near = (near + count * np.arange(len(rows))[:, None]).ravel()
                turns[near] = dubins.shortest(nose[a[near]], nose[b[near]], offset[near], air.drift)
            climbs = np.abs(altitude[b] - altitude[a]) / air.climb_rate
            return np.asarray(np.maximum(turns * air.radian_time, climbs) + air.run_in).reshape(len(rows), count)

        times = np.zeros((count + 1, count + 1))
        for rows in np.array_split(np.arange(count), max(count * count // 10_000, count // 24, 1)):
            times[rows, :-1] = between(rows)
        if self.home:
            base = self.home.position / air.radius
            climbs = np.abs(altitude - self.home.altitude) / air.climb_rate
            out = dubins.shortest(air.nose(np.exp(1j * np.angle(entries - base))), nose, entries - base, air.drift)
            back = dubins.shortest(nose, air.nose(np.exp(1j * np.angle(base - exits))), base - exits, air.drift)
            times[-1, :-1] = np.maximum(out * air.radian_time, climbs) + air.run_in + self.home.allowance
            times[:-1, -1] = np.maximum(back * air.radian_time, climbs)
        times[:, :-1] += self.line_times
        nodes = np.arange(count)
        times[-1, -1] = times[nodes, nodes] = times[nodes, nodes ^ 1] = np.inf
        times[:, nodes[~self.open]] = times[nodes[~self.open], :] = np.inf
        return times
