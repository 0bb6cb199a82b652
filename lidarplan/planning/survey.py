"""A mission on its site, with one division into blocks and one layout: what every optimiser scores settings on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from lidarplan.arrays import Floats
from lidarplan.flight.base import round_trip
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.kinds import vehicle_of
from lidarplan.flight.vehicles.vehicle import Motion, Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.corridor.altitudes import Altitudes
from lidarplan.layout.corridor.block import Corridors
from lidarplan.layout.corridor.layout import Corridor
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.delivered.level.ground import surface_range
from lidarplan.layout.dividing.parts import divisions, joining_distance
from lidarplan.layout.following.layout import Following
from lidarplan.layout.following.rates import Rates
from lidarplan.layout.layout import ANY_HEADING, Layout, LeastHeight, Swaths
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.layout.strips import Strips
from lidarplan.model.constraints import Constraint, constraints
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.model.wind import direction, wind_vector
from lidarplan.planning.estimate.block import Rules, block_times
from lidarplan.planning.surroundings import Surroundings
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission

BATCH = 400_000
"""Members times vertices that are laid at once, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Survey:
    mission: Mission
    surroundings: Surroundings
    blocks: tuple[Block, ...]
    layout: Layout

    @property
    def site(self) -> Site:
        return self.surroundings.site

    @cached_property
    def constraints(self) -> list[Constraint]:
        return constraints(self.mission)

    @property
    def widest_strip(self) -> float:
        """No strip is wider than the widest swath from the greatest height."""
        return 2 * self.mission.aircraft.height.max * math.tan(math.radians(self.mission.sensor.half_angle.max))

    @property
    def height_shares(self) -> tuple[float, ...]:
        """Those worth asking `tune` for: only over a DEM can more height pay."""
        return (0.0, 1.0) if self.site.terrain.grids else (0.0,)

    def on_headings(self, settings: Settings, headings: Floats) -> Settings:
        """The first member on each of these headings, all blocks turned together."""
        return replace(settings[[0] * len(headings)], headings=np.tile(headings, (len(self.blocks), 1)))

    def with_value(self, key: str, value: object) -> "Survey":
        """The same survey under a changed limit."""
        return replace(self, mission=self.mission.with_value(key, value))

    def headings_from(self, shares: Floats) -> Floats:
        """Maps [0, 1] onto the headings that the mission allows."""
        allowed = self.mission.flight.heading
        headings = allowed.min + shares * (allowed.max - allowed.min)
        step = allowed.step or self.layout.heading_step
        if not step:
            return headings
        return allowed.min + step * np.minimum(
            np.round((headings - allowed.min) / step), (allowed.max - allowed.min) // step
        )

    def headings_every(self, degrees: float) -> Floats:
        """Those that the mission allows, over at most a half circle: the other half gives the same lines."""
        allowed = self.mission.flight.heading
        span = allowed.max - allowed.min
        return np.unique(self.headings_from(np.arange(0, min(span, 180) + 1e-9, degrees) / max(span, 1e-9)))

    def relief(self, headings: Floats) -> Floats:
        return np.array([self.layout.relief(block, row) for block, row in zip(self.blocks, headings, strict=True)])

    def scan(self, settings: Settings) -> Scan:
        """A row per block."""
        return self.scan_over(settings, self.relief(settings.headings))

    def scan_over(self, settings: Settings, relief: Floats) -> Scan:
        return Scan(self.mission, settings, relief, on_any_heading=self.layout.heading_step == ANY_HEADING)

    def violation(self, settings: Settings) -> Floats:
        """The sum of the shares by which each member breaks its limits."""
        scans = [self.scan(settings)]
        if self.layout.rounding_loss:
            scans.append(
                replace(scans[0], settings=replace(settings, height=settings.height - self.layout.rounding_loss))
            )
        total = np.zeros(settings.headings.shape)
        for scan in scans:
            for constraint in self.constraints:
                total += np.maximum(constraint.excess(scan), 0)
        return np.asarray(total.sum(axis=0))

    def vehicle(self, speed: float) -> Vehicle:
        mission = self.mission
        return vehicle_of(mission.aircraft, speed, wind_vector(mission.flight.wind), mission.sensor.calibration)

    def motion(self, speeds: Floats, headings: Floats) -> Motion:
        return self.vehicle(self.mission.aircraft.speed.max).motion(speeds, direction(headings))

    def swaths(self, settings: Settings, block: int) -> Swaths:
        scan = self.scan_over(replace(settings, headings=settings.headings[block]), np.zeros(1))
        least_height = partial(self._least_height, scan)
        return Swaths(scan.settings, scan.swath_per_height, scan.strip_per_height, scan.run_on, least_height, scan)

    def strips(self, settings: Settings, block: int) -> Strips:
        return self.layout.strips(self.blocks[block], self.swaths(settings, block))

    def lines(self, settings: Settings, block: int, vehicle: Vehicle) -> list[Line]:
        """The true lines of one member."""
        return self.layout.lines(self.blocks[block], self.swaths(settings, block), vehicle, self.surroundings.airspace)

    def block_times(self, settings: Settings) -> Floats:
        """The estimated seconds over each block (row) of feasible members."""
        times, airspace = np.empty(settings.headings.shape), self.surroundings.airspace
        rules = Rules(self.mission.flight.order, self.mission.flight.cross_lines, self.mission.aircraft.max_line_time)
        for number, block in enumerate(self.blocks):
            batch = max(BATCH // (len(block.sketch.vertices) + 600), 1)
            for first in range(0, len(settings), batch):
                part = settings[first : first + batch]
                headings = part.headings[number]
                times[number, first : first + batch] = block_times(
                    block,
                    self.strips(part, number),
                    direction(headings),
                    self.motion(part.speed, headings),
                    airspace,
                    rules,
                )
        return times

    def with_transits(self, block_seconds: Floats, settings: Settings) -> Floats:
        """Adds a guess at the flights between the blocks, and to and from the base."""
        aircraft, around, speed = self.mission.aircraft, self.surroundings, settings.speed
        turn = aircraft.run_in + self.motion(speed, settings.headings[0]).half_turn
        total: Floats = block_seconds + self._joining_distance / speed + (len(self.blocks) - 1) * turn
        if around.base is None:
            return total
        climb = self.site.terrain.lowest + settings.height - around.ground_at(around.base) - self.mission.clearance
        distance = (around.base_distance + abs(self.blocks[0].centre - around.base)) / 2
        ferry = round_trip(aircraft, distance, speed, climb) + turn
        if aircraft.sortie_limit is None:
            return np.asarray(total + ferry)
        return np.asarray(total + ferry * np.maximum(total / np.maximum(aircraft.sortie_limit - ferry, 1), 1))

    def durations(self, settings: Settings) -> Floats:
        """The estimated flight time of feasible members; infinite where their lines would be too many."""
        return self.with_transits(self.block_times(settings).sum(axis=0), settings)

    @cached_property
    def _joining_distance(self) -> float:
        return joining_distance(self.blocks)

    def _least_height(self, flat: Scan) -> LeastHeight:
        """Every limit's least height is linear in the relief, so two points of each give it."""
        hilly, zeros = replace(flat, relief=np.ones(1)), np.zeros(len(flat.settings))
        floors = np.array(
            [
                [constraint.heights(scan, constraint.limit(scan))[0] + zeros for scan in (flat, hilly)]
                for constraint in self.constraints
                if constraint.heights
            ]
        )
        return LeastHeight(floors[:, 0], floors[:, 1] - floors[:, 0])


def turn_length(mission: Mission, speed: float) -> float:
    """The distance that could be flown in the time of a turn and its run-in."""
    motion = vehicle_of(mission.aircraft, speed).motion(np.array([speed]), np.ones(1, complex))
    return float(motion.half_turn[0] + motion.run_in) * speed


def delivering(mission: Mission, layouts: list[Layout]) -> list[Layout]:
    """Where swaths count together, lines are placed one by one, and the freest layout loses to no other."""
    needs = mission.requirements
    return [Delivering(layouts[0])] if needs.density_from == "all-swaths" or needs.min_swaths > 1 else layouts


def surveys(mission: Mission, site: Site) -> list[Survey]:
    """Every division into blocks with every layout that the mission allows. The first is the easiest to satisfy."""
    surroundings = Surroundings(mission, site)
    layouts = delivering(mission, layouts_for(mission, surroundings))
    return [Survey(mission, surroundings, blocks, layout) for blocks in _divisions(mission, site) for layout in layouts]


def layouts_for(mission: Mission, surroundings: Surroundings) -> list[Layout]:
    """The freest first."""
    terrain, aircraft, flight = surroundings.site.terrain, mission.aircraft, mission.flight
    slows_down, wind_speed = aircraft.turns == "corners", flight.wind.speed if flight.wind else 0.0
    rates = Rates(aircraft.climb_rate, aircraft.greatest_descent, slows_down, wind_speed)
    airspace = partial(getattr, surroundings, "airspace")
    layouts: list[Following | PerLineAltitude | FixedAltitude]
    lowest, highest = terrain.lowest, terrain.highest
    if flight.altitude == "fixed" and mission.requirements.density_from == "all-swaths":
        lowest, highest = surface_range(surroundings.site.to_cover, terrain)
    layouts = [FixedAltitude(lowest, highest, flight.altitude_step)]
    if flight.altitude == "follow":
        layouts = [Following(rates, airspace)]
    elif flight.altitude == "per-line" and terrain.grids:
        layouts.insert(0, PerLineAltitude(terrain, flight.altitude_step))
    if not surroundings.site.centre_lines:
        return list(layouts)
    fastest = vehicle_of(aircraft, aircraft.speed.max, wind_vector(flight.wind))
    return [Corridor(Altitudes.like(layouts[0], terrain, rates), fastest, airspace)]


def _divisions(mission: Mission, site: Site) -> list[tuple[Block, ...]]:
    if site.centre_lines:
        return [(Corridors(site.to_cover, site.centre_lines, shapely.union_all([z.shape for z in site.left_out])),)]
    speeds = mission.aircraft.speed
    return divisions(site.to_cover, turn_length(mission, (speeds.min + speeds.max) / 2))
