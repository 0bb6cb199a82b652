"""Turns and transits: the fastest way between two poses that clears the ground and stays out of the zones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.airspace import SLACK, Airspace, Band
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.path import Path, Pose, Track, distances_along
from lidarplan.flight.profile import Climbing, pinned, profile_through
from lidarplan.flight.vehicles.banked.air import ARC_STEP, Air

MAX_CIRCLES = 60
MOST_STATIONS = 150
"""On the straights of a turn that follows the ground, about this many places may have a kink."""


@dataclass(frozen=True)
class Connector:
    air: Air
    airspace: Airspace
    _holds: dict[Pose, Track] = field(default_factory=dict)

    @property
    def keep_out(self) -> KeepOut:
        return self.airspace.keep_out

    def connect(self, start: Pose, start_altitude: float, end: Pose, end_altitude: float) -> Path | None:
        """Tries the turns to either side, then longer ones, each with climbing circles where it needs them."""
        climb_time = float(self.air.climb_time(end_altitude - start_altitude))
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
        if self.airspace.safe.varies or self.keep_out.zones:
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
        band = self._by_time(direct, self.airspace.band(direct.points))
        # The seconds that are lacking: to climb over the ground, to descend from it, and to reach the other altitude.
        to_climb = float(((band.floor - altitudes[0]) / self.air.climb_rate - band.stations).max())
        to_descend = (
            float(((band.floor - altitudes[1]) / self.air.descent_rate + band.stations).max()) - direct.duration
        )
        to_change = float(self.air.climb_time(altitudes[1] - altitudes[0])) - direct.duration
        if max(to_climb, to_descend, to_change) <= SLACK:
            return self._climbed(direct, altitudes)

        per_circle = self.air.hold_time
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
        if count and pose not in self._holds:
            circles = (self.air.hold(pose, side) for side in (1, -1))
            self._holds[pose] = min(circles, key=lambda circle: self.airspace.lowest_level(circle.points))
        return [self._holds[pose]] * count if count else []

    def _climbed(self, track: Track, altitudes: tuple[float, float]) -> Path | None:
        """The track at altitudes between the floor and the ceiling. It must be long enough for the change."""
        bands = [self._by_time(track, band) for band in self.airspace.bands(track.points)]
        over_all = self._over_all(track, altitudes, bands[0].floor.max())
        for choice, band in enumerate(bands):
            flown = np.interp(band.stations, over_all.track.times, over_all.altitudes)
            if band.holds(flown):
                return over_all
            if (band.floor > flown + SLACK).any():  # No other profile clears it either, so none need be sought.
                return None
            if path := self._following(track, altitudes, choice):
                return path
        return None

    def _over_all(self, track: Track, altitudes: tuple[float, float], floor: float) -> Path:
        """Climbs at once, holds the highest altitude needed, and descends last: no profile clears more ground."""
        (start, end), air, duration = altitudes, self.air, track.duration
        top = max(start, end, floor)
        kinks = np.array([(top - start) / air.climb_rate, duration - (top - end) / air.descent_rate]).clip(0, duration)
        after = np.searchsorted(track.times, kinks).clip(1, len(track.times) - 1)
        gaps = np.stack([kinks - track.times[after - 1], track.times[after] - kinks])
        # Only a straight gets a vertex for a kink: on an arc's chord it would sharpen the turn.
        on_straight = (gaps.sum(axis=0) > 1.01 * ARC_STEP * air.radian_time) & (gaps.min(axis=0) > 0.1)
        times = np.union1d(track.times, kinks[on_straight])
        climbed, descending = start + air.climb_rate * times, end + air.descent_rate * (duration - times)
        return Path(Track(track.at(times), times), np.minimum(np.minimum(climbed, descending), top))

    def _following(self, track: Track, altitudes: tuple[float, float], choice: int) -> Path | None:
        """The smoothest profile through one of the airspace's bands. An arc has kinks only at its vertices."""
        distances = distances_along(track.points)
        step = max(self.airspace.safe.step, distances[-1] / MOST_STATIONS)
        is_straight = np.diff(track.times) > 1.01 * ARC_STEP * self.air.radian_time
        parts = np.where(is_straight, np.ceil(np.diff(distances) / step), 1).astype(int)
        pieces = [
            np.linspace(a, b, count + 1)[1:] for a, b, count in zip(distances, distances[1:], parts, strict=False)
        ]
        band = self._by_time(track, self.airspace.bands(track.points, np.concatenate([[0], *pieces]))[choice])
        profile = profile_through(pinned(band, *altitudes), Climbing(self.air.climb_rate, self.air.descent_rate))
        if profile is None:
            return None
        times = np.union1d(track.times.round(6), profile.stations.round(6))
        times = times[np.diff(times, prepend=-1) > 1e-4]
        return Path(Track(track.at(times), times), np.interp(times, profile.stations, profile.altitudes))

    def _by_time(self, track: Track, band: Band) -> Band:
        """The same band, with its stations in seconds."""
        times: Floats = np.interp(band.stations, distances_along(track.points), track.times)
        return Band(times, band.floor, band.top)
