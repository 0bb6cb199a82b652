"""Corridors, flown along their length."""

import math
from bisect import insort
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line, Strip
from lidarplan.flight.path import Course, distances_along
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.corridor import spine
from lidarplan.layout.corridor.altitudes import Altitudes
from lidarplan.layout.corridor.block import Corridors
from lidarplan.layout.corridor.curves import Piece, pieces
from lidarplan.layout.corridor.estimate import Estimate
from lidarplan.layout.corridor.flyer import LEEWAY, Flyer, for_all_swaths, spine_radius
from lidarplan.layout.corridor.passes import Costs, Passes
from lidarplan.layout.corridor.served import Served
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.ribbon import Ribbon, Sight
from lidarplan.layout.layout import ANY_HEADING, Swaths
from lidarplan.layout.strips import Strips

ROWS_PER_PASS = 18
STATIONS_PER_REACH = 10
THIN_SHARE = 0.04
"""Of a corridor, what may be short of the density on the outside of its curves. Clients ask for it on 95 %."""
CURVE_WEIGHTS = (0.3, 1.5)
"""Tried in turn until little enough is thin."""
LEAST_WEDGE, WEDGE_SHARE = 1.5, 1 / 600
"""A reader who scans square to each straight finds a wedge outside each vertex. It is no wider than these metres, or
than this share of the side of a square as large as the area: too fine for any map of the whole to show."""
SAG = 0.15
"""The share of the room beside a corridor by which the straight between two corners may stray from the curve."""


@dataclass(frozen=True, eq=False)
class Corridor:
    altitudes: Altitudes
    vehicle: Vehicle
    """At any speed, for the estimate."""
    airspace: Callable[[], Airspace]
    _estimates: dict[Block, Estimate] = field(default_factory=dict)
    heading_step = ANY_HEADING
    estimate_error = 0.1

    @property
    def rounding_loss(self) -> float:
        return self.altitudes.layout.rounding_loss

    def height_at_or_below(self, height: Floats) -> Floats:
        return self.altitudes.layout.height_at_or_below(height)

    def height_at_or_above(self, height: Floats) -> Floats:
        return self.altitudes.layout.height_at_or_above(height)

    def relief(self, block: Block, headings: Floats) -> Floats:
        return np.full(headings.shape, self.altitudes.slopes.relief)

    usual_relief = relief

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        assert isinstance(block, Corridors)
        if block not in self._estimates:
            self._estimates[block] = Estimate(block, self.airspace(), self.altitudes.slopes)
        motion = self.vehicle.motion(swaths.settings.speed, np.ones(len(swaths.height), complex))
        return self._estimates[block].strips(swaths, Flyer.of(swaths), motion)

    def lines(self, block: Block, swaths: Swaths, vehicle: Vehicle, airspace: Airspace) -> list[Line]:
        """The passes of each stretch are a group."""
        assert isinstance(block, Corridors)
        member = _Member(block, self.altitudes, swaths, vehicle, airspace)
        return [replace(line, group=group) for group, lines in enumerate(member.stretches()) for line in lines]

    def with_cross_lines(
        self, lines: list[Line], count: int, vehicle: Vehicle, airspace: Airspace
    ) -> list[Line] | None:
        """Spread evenly along the corridors, each square across all passes at its place."""
        groups: dict[int, list[Line]] = {}
        for line in lines:
            groups.setdefault(line.group, []).append(line)
        stretches = list(groups.values())
        ends = np.cumsum([passes[0].length for passes in stretches])
        ties = []
        for number, place in enumerate((np.arange(count) + 0.5) / count * ends[-1]):
            passes = stretches[index := int(ends.searchsorted(place))]
            pose = passes[0].surveyed.pose_at(place - ends[index] + passes[0].length)
            # It must be long enough for the crew to hold it, which a narrow corridor is not.
            width, extra = sum(line.strip.width for line in passes), max(passes[0].strip.width, vehicle.lead) / 2
            start = pose.position - 1j * pose.track * (passes[0].strip.width / 2 + extra)
            end = start + 1j * pose.track * (width + 2 * extra)
            if (tie := self.altitudes.layout.cross_line(start, end, passes, vehicle, airspace)) is None:
                return None
            ties.append(replace(tie, block=lines[0].block, group=-1 - number, is_cross=True))
        return [*lines, *ties]


class _Member:
    """Lays the lines of one member's settings."""

    def __init__(
        self, block: Corridors, altitudes: Altitudes, swaths: Swaths, vehicle: Vehicle, airspace: Airspace
    ) -> None:
        self._block, self._altitudes, self._vehicle, self._airspace = block, altitudes, vehicle, airspace
        shapely.prepare(block.shape)
        self._settings, self._half_width = swaths.line_settings, block.centre_lines.half_width
        flyer, self._climbing = Flyer.of(swaths), vehicle.climbing(None).both_ways()
        skew, is_level = float(flyer.skew[0]), altitudes.slopes.level is not None
        drift = 0.0 if is_level or not skew else skew * self._climbing.steepest_climb
        sight = Sight.of(swaths, drift)
        self._sight = replace(sight, dense_depth=float(flyer.dense_depth[0]), banking=flyer.banking(swaths))
        self._reach = float(flyer.rim_reach(np.array([sight.height - altitudes.slopes.relief]))[0])
        motion = vehicle.motion(swaths.settings.speed, np.ones(1, complex))
        self._costs = Costs(
            pace=float(motion.pace[0]),
            turn=float((2 * motion.half_turn + motion.start_and_stop)[0]) + motion.run_in,
            radius=float(flyer.radius[0]) * 0.8,  # The vertices of a curve are not evenly spaced.
            run_on=float(swaths.run_on[0]) + (skew + math.tan(spine.VERTEX_BEND)) * sight.reach,
            level_within=altitudes.layout.rounding_loss if is_level else None,
        )
        self._radius, self._step = float(flyer.radius[0]), sight.reach / STATIONS_PER_REACH
        # On the outside of a curve the stations lie further apart.
        self._ground = altitudes.ground(1.5 * max(self._step, 2 * self._reach / ROWS_PER_PASS))
        least_passes, most_room = for_all_swaths(swaths, self._half_width)
        self._least_passes, self._most_room = int(least_passes[0]), float(most_room[0])
        self._one_swath_serves = not swaths.scan.counts_all_swaths and swaths.scan.mission.requirements.min_swaths == 1

    def stretches(self) -> Iterator[list[Line]]:
        """Run by run, the longest first, and of each only what those before have not served."""
        runs, served = self._block.centre_lines.runs, Served(self._ground, self._sight, self._step, self._half_width)
        for run in runs:
            rest = served.rest_of(run)
            for lines in self._along(rest) if rest is not None else ():
                if lines:
                    yield lines
                for line in lines if self._one_swath_serves and run is not runs[-1] else ():
                    served.add(line, self._costs.run_on)

    def _along(self, run: Points) -> list[list[Line]]:
        """The passes of each stretch, with the ground outside the curves thin in few enough places."""
        most_thin = THIN_SHARE * 2 * self._half_width * float(distances_along(run)[-1] + 2 * self._half_width)
        least_thin: tuple[float, list[list[Line]]] | None = None
        errors: list[NoAltitudeError] = []
        for weight in CURVE_WEIGHTS:
            for parts in self._fastest_first(run, replace(self._sight, curve_weight=weight), errors):
                try:
                    laid = [part.lines() for part in parts]
                except NoAltitudeError as error:
                    errors.append(error)
                    continue
                thin, stretches = sum(thin for _, thin in laid), [lines for own, _ in laid for lines in own]
                if thin <= most_thin:
                    return stretches
                if least_thin is None or thin < least_thin[0]:
                    least_thin = thin, stretches
            if least_thin is None:
                raise errors[-1]
        assert least_thin is not None
        return least_thin[1]

    def _fastest_first(self, run: Points, sight: Sight, errors: list[NoAltitudeError]) -> Iterator[list[Passes]]:
        """The passes along each piece of a curve, curve by curve. None is worked out before it could be the next."""
        rooms = sorted(self._rooms(run), key=lambda room: room[2])
        found: list[tuple[float, list[Passes]]] = []
        for room, radius, least_seconds in rooms:
            while found and found[0][0] <= least_seconds:
                yield found.pop(0)[1]
            try:
                parts = [self._passes(piece, room, sight) for piece in pieces(run, LEEWAY * room, radius)]
            except NoAltitudeError as error:
                errors.append(error)
            else:
                insort(found, (sum(part.seconds for part in parts), parts), key=lambda choice: round(choice[0], 3))
        yield from (parts for _, parts in found)

    def _rooms(self, run: Points) -> Iterator[tuple[float, float, float]]:
        """How far the spine may stray from the centre line, its tightest radius, and a time that it will hardly beat.

        First all the room that the fewest passes leave; then less, which leaves more for slopes; then more passes.
        """
        half_width, reach, costs = self._half_width, self._reach, self._costs
        fewest = math.floor(half_width / reach + 0.02) + 1
        one_pass = float(np.abs(np.diff(run)).sum()) * costs.pace + costs.turn
        spare = fewest * reach - half_width
        if self._most_room < spare or self._least_passes > fewest:
            fewest = max(fewest, self._least_passes)
            room = min(self._most_room, fewest * reach - half_width)
            yield room, float(spine_radius(self._radius, half_width + room, fewest)), 0.0
            yield room / 3, float(spine_radius(self._radius, half_width + room / 3, math.inf)), 1.2 * fewest * one_pass
            return
        yield spare, float(spine_radius(self._radius, fewest * reach, fewest)), 0.0
        for room in 0.7 * spare, 0.4 * spare:
            yield room, float(spine_radius(self._radius, half_width + room, fewest)), fewest * one_pass
        for passes in fewest + 1, fewest + 2:
            radius = float(spine_radius(self._radius, passes * reach, passes))
            yield passes * reach - half_width, radius, 0.9 * passes * one_pass
        # Close along the centre line, with room in its curves for any number of passes.
        room = min(0.15 * spare, reach / 10)
        yield room, float(spine_radius(self._radius, half_width + room, math.inf)), (fewest + 0.2) * one_pass

    def _passes(self, piece: Piece, room: float, sight: Sight) -> Passes:
        vehicle, reach, step = self._vehicle, self._reach, self._step
        centre = _line_string(piece.centre)
        outside = min(self._half_width + _strays(centre, piece.curve, step), reach)
        bend = spine.vertex_bend(outside, max(math.sqrt(self._block.shape.area) * WEDGE_SHARE, LEAST_WEDGE))
        if vehicle.radius:
            vertices = spine.as_arcs(piece.curve, bend)
        else:
            aside = max(self._half_width + room - reach, 0.0)
            radius = max(self._radius, outside / spine.MOST_SWING) + 1.3 * aside
            vertices = spine.as_corners(piece.curve, bend, max(SAG * room, 0.3), radius, vehicle.speed)
        half_width = self._half_width + (_strays(centre, vertices, step) if len(piece.centre) > 2 else 0.0)

        fewest = max(math.ceil(half_width / reach), self._least_passes)
        offsets, row_step = np.linspace(-half_width, half_width, fewest * ROWS_PER_PASS + 1, retstep=True)
        diagonal = math.hypot(step, row_step)
        around = centre.simplify(step / 10).buffer(1.02 * self._half_width + 1.3 * diagonal, quad_segs=8)
        shape = around.difference(self._block.left_out.buffer(-1.3 * diagonal))
        beyond = half_width + 2 * diagonal + 2 * (vehicle.lead + self._costs.run_on)
        ribbon = Ribbon.over(shape, self._ground, *spine.stations(vertices, beyond, step), offsets)
        if not vehicle.radius and len(vertices) > 2:
            ribbon = replace(ribbon, slowness=self._slowness(ribbon.spine))
        profile = self._altitudes.profile
        layer = Layer(ribbon, sight, self._settings, self._airspace, self._climbing, vehicle.lead, profile)
        return Passes(layer, self._costs, fewest, self._block.shape)

    def _slowness(self, points: Points) -> Floats:
        """Of a vehicle that slows for bends, in whichever direction it is faster."""
        course = Course(points, np.zeros(len(points)))
        line = Line(course.without_idle_vertices(), 0.0, course.length, Strip(0, 0, 0, ()), self._settings)
        paces = []
        for step, way in (1, line), (-1, line.reversed()):
            flown = self._vehicle.fly(way)
            assert flown is not None
            distances = course.distances if step == 1 else course.length - course.distances[::-1]
            times = np.interp(distances, distances_along(flown.line.track.points), flown.line.track.times)
            paces.append(np.gradient(times, distances)[::step])
        return np.asarray(np.maximum(np.minimum(*paces) * self._settings.speed, 1.0))


def _strays(centre: shapely.LineString, points: Points, step: float) -> float:
    """The furthest that a centre line lies from a curve."""
    curve = _line_string(points)
    shapely.prepare(curve)
    samples = shapely.points(shapely.get_coordinates(centre.segmentize(step)))
    # Between two samples it can lie a little further out than at either.
    return math.hypot(float(shapely.length(shapely.shortest_line(curve, samples)).max()), step / 4)


def _line_string(points: Points) -> shapely.LineString:
    return shapely.LineString(np.column_stack([points.real, points.imag]))
