"""Turns and transits: the fastest way between two poses that clears the ground and stays out of the zones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.air import ARC_STEP, Air, Pose, Track

SLACK = 1e-6
"""Metres of altitude, for rounding."""
MAX_CIRCLES = 60


@dataclass(frozen=True)
class Path:
    """A track with an altitude at each vertex."""

    track: Track
    altitudes: Floats

    @staticmethod
    def level(track: Track, altitude: float) -> "Path":
        return Path(track, np.full(len(track.times), altitude))

    def then(self, other: "Path") -> "Path":
        return Path(Track.join([self.track, other.track]), np.concatenate([self.altitudes, other.altitudes[1:]]))


@dataclass(frozen=True)
class Connector:
    air: Air
    safe: SafeAltitude
    keep_out: KeepOut

    def floor(self, track: Track) -> tuple[Floats, Floats]:
        """Times along a track, and the altitude needed at each so that the stretches between them are safe too."""
        length = track.duration * (self.air.speed + abs(self.air.wind))
        times = np.linspace(0, track.duration, max(math.ceil(length / self.safe.step), 1) + 1)
        sampled = self.safe.at(track.at(times))
        needed = sampled.copy()
        np.maximum(needed[1:], sampled[:-1], out=needed[1:])
        np.maximum(needed[:-1], sampled[1:], out=needed[:-1])
        return times, needed

    def lowest_level(self, track: Track) -> float:
        """The lowest altitude at which a track can be flown level; infinite if it enters a zone."""
        return math.inf if self.keep_out.entered_by(track.points) else float(self.floor(track)[1].max())

    def connect(self, start: Pose, start_altitude: float, end: Pose, end_altitude: float) -> Path | None:
        """Tries the turns to either side, then longer ones, each with climbing circles where it needs them."""
        climb_time = abs(end_altitude - start_altitude) / self.air.climb_rate
        best: Path | None = None
        ideal = None
        for lead, middles, tail in self._ways(start, end, climb_time):
            for middle in middles:
                duration = lead.duration + middle.duration + tail.duration
                ideal = max(duration, climb_time) if ideal is None else ideal
                if best and duration >= best.track.duration:
                    break
                to_beat = best.track.duration if best else math.inf
                path = self._with_circles((lead, middle, tail), (start, end), (start_altitude, end_altitude), to_beat)
                best = path or best
                if best and best.track.duration <= ideal + 0.1:
                    return best
        return best

    def _ways(self, start: Pose, end: Pose, climb_time: float) -> Iterator[tuple[Track, Iterator[Track], Track]]:
        """A straight out of `start`, the choice of turns from there, and a straight into `end`."""
        air = self.air

        def extended(out: float, back: float) -> tuple[Track, Iterator[Track], Track]:
            turns = air.turns(start.ahead(out), end.ahead(-back))
            return air.straight(start, out), turns, air.straight(end.ahead(-back), back)

        lead, turns, tail = extended(0, 0)
        shortest = next(turns)
        yield lead, chain([shortest], turns), tail
        lacking = climb_time + 0.05 - shortest.duration
        if lacking > 0:
            distance = lacking / float(1 / air.ground_speed(start.track) + 1 / air.ground_speed(end.track))
            yield extended(distance, distance)
        if self.safe.varies or self.keep_out.zones:
            for out, back in (1, 1), (2, 0), (0, 2), (3, 3):
                yield extended(out * air.radius, back * air.radius)
        if self.keep_out.entered_by(shortest.points):
            for berth in 0.4, 1.2, 2.5:
                yield air.straight(start, 0), self._detour(start, end, berth * air.radius), air.straight(end, 0)

    def _detour(self, start: Pose, end: Pose, berth: float) -> Iterator[Track]:
        corners = [start.position, *self.keep_out.way_round(start.position, end.position, berth), end.position]
        poses = [start]
        for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
            course = (corner - before) / abs(corner - before) + (after - corner) / abs(after - corner)
            # Corners closer together than the turn's radius would each cost a whole circle.
            if abs(course) > 1e-6 and abs(corner - poses[-1].position) > self.air.radius:
                poses.append(Pose(corner, course / abs(course)))
        hops = []
        for a, b in pairwise([*poses, end]):
            hop = next((turn for turn in self.air.turns(a, b) if not self.keep_out.entered_by(turn.points)), None)
            if hop is None:
                return
            hops.append(hop)
        yield Track.join(hops)

    def _with_circles(
        self,
        tracks: tuple[Track, Track, Track],
        poses: tuple[Pose, Pose],
        altitudes: tuple[float, float],
        to_beat: float,
    ) -> Path | None:
        """Flies the three tracks, circling before the middle one to climb and after it to descend."""
        lead, middle, tail = tracks
        direct = Track.join(tracks)
        if self.keep_out.entered_by(direct.points):
            return None
        rate = self.air.climb_rate
        times, floor = self.floor(direct)
        to_climb = float((floor - rate * times).max()) - altitudes[0]
        to_descend = float((floor - rate * (direct.duration - times)).max()) - altitudes[1]
        to_change = abs(altitudes[1] - altitudes[0]) - rate * direct.duration
        if max(to_climb, to_descend, to_change) <= SLACK:
            return self._climbed(direct, altitudes)

        per_circle = rate * self.air.hold_time
        if max(to_climb, to_descend, to_change) > MAX_CIRCLES * per_circle:
            return None
        before, after, either = (math.ceil(max(h - SLACK, 0) / per_circle) for h in (to_climb, to_descend, to_change))
        spare = max(either - before - after, 0)
        if direct.duration + (before + after + spare) * self.air.hold_time >= to_beat:
            return None
        first, last = Pose(middle.points[0], poses[0].track), Pose(middle.points[-1], poses[1].track)
        for circles in dict.fromkeys([(before + spare, after), (before, after + spare)]):
            track = Track.join(
                [lead, *self._circles(first, circles[0]), middle, *self._circles(last, circles[1]), tail]
            )
            if not self.keep_out.entered_by(track.points) and (path := self._climbed(track, altitudes)):
                return path
        return None

    def _circles(self, pose: Pose, count: int) -> list[Track]:
        """To the side with the lower ground."""
        return [min((self.air.hold(pose, side) for side in (1, -1)), key=self.lowest_level)] * count if count else []

    def _climbed(self, track: Track, altitudes: tuple[float, float]) -> Path | None:
        """Climbs at once, holds the highest altitude needed, and descends last: no profile clears more ground."""
        (start, end), rate, duration = altitudes, self.air.climb_rate, track.duration
        times, floor = self.floor(track)
        top = max(start, end, float(floor.max()))
        if top == math.inf or abs(end - start) > rate * duration + SLACK:
            return None
        kinks = np.array([(top - start) / rate, duration - (top - end) / rate]).clip(0, duration)
        after = np.searchsorted(track.times, kinks).clip(1, len(track.times) - 1)
        gaps = np.stack([kinks - track.times[after - 1], track.times[after] - kinks])
        # Only a straight gets a vertex for a kink: on an arc's chord it would sharpen the turn.
        on_straight = (gaps.sum(axis=0) > 1.01 * ARC_STEP * self.air.radian_time) & (gaps.min(axis=0) > 0.1)
        vertices = np.union1d(track.times, kinks[on_straight])
        profile = np.minimum(np.minimum(start + rate * vertices, end + rate * (duration - vertices)), top)
        if (floor > np.interp(times, vertices, profile) + SLACK).any():
            return None
        return Path(Track(track.at(vertices), vertices), profile)
