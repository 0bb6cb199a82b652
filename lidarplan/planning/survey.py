"""A mission on its site, with one division into blocks and one layout: what every optimiser scores settings on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from lidarplan.arrays import Floats
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.air import turn_radius
from lidarplan.layout.block import Block
from lidarplan.layout.divisions import divisions, joining_distance
from lidarplan.layout.layout import FixedAltitude, Layout, Swaths
from lidarplan.layout.per_line import PerLineAltitude
from lidarplan.layout.strips import Strips
from lidarplan.model.constraints import Constraint, constraints
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.model.wind import direction
from lidarplan.planning.estimate import block_times
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission

BATCH = 400_000
"""Members times vertices that are laid at once, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What a path must stay clear of. Built when first needed: checking limits alone never does."""

    mission: Mission
    site: Site

    @cached_property
    def safe(self) -> SafeAltitude:
        # Ground beyond the margin is further away than the margin, so this keeps the eye-safe distance all round.
        margin = max(self.mission.aircraft.lateral_margin, self.mission.sensor.eye_safe_distance or 0)
        return SafeAltitude(self.site.terrain, self.mission.clearance, margin)

    @cached_property
    def keep_out(self) -> KeepOut:
        return KeepOut(self.site.zones)

    @cached_property
    def base(self) -> complex | None:
        base = self.mission.flight.base
        return complex(*self.site.frame.to_local(np.array([[base.lon, base.lat]]))[0]) if base else None

    @cached_property
    def base_distance(self) -> float:
        return 0.0 if self.base is None else self.site.area.distance(shapely.Point(self.base.real, self.base.imag))

    def ground_at(self, point: complex) -> float:
        """NaN where it is not known."""
        base = self.mission.flight.base
        if base and point == self.base and base.elevation is not None:
            return base.elevation
        return float(np.mean(self.site.terrain.ground(np.array([point.real]), np.array([point.imag]))))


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
    def lofts(self) -> tuple[float, ...]:
        """Those worth asking `tune` for: only over a DEM can more height pay."""
        return (0.0, 1.0) if self.site.terrain.grids else (0.0,)

    def fan(self, settings: Settings, headings: Floats) -> Settings:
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

    def relief(self, headings: Floats) -> Floats:
        return np.array([self.layout.relief(block, row) for block, row in zip(self.blocks, headings, strict=True)])

    def scan(self, settings: Settings) -> Scan:
        """A row per block."""
        return Scan(self.mission, settings, self.relief(settings.headings))

    def violation(self, settings: Settings) -> Floats:
        """The sum of the shares by which each member breaks its limits."""
        scans = [self.scan(settings)]
        if self.layout.sag:
            scans.append(replace(scans[0], settings=replace(settings, height=settings.height - self.layout.sag)))
        total = np.zeros(settings.headings.shape)
        for scan in scans:
            for constraint in self.constraints:
                total += np.maximum(constraint.excess(scan), 0)
        return np.asarray(total.sum(axis=0))

    def strips(self, settings: Settings, block: int) -> Strips:
        scan = Scan(self.mission, replace(settings, headings=settings.headings[block]), np.zeros(1))
        max_relief = partial(self._max_relief, scan)
        swaths = Swaths(scan.settings.headings, scan.height, scan.strip_spread, max_relief, settings.shift)
        return self.layout.strips(self.blocks[block], swaths)

    def block_times(self, settings: Settings) -> Floats:
        """The estimated seconds over each block (row) of feasible members."""
        times, around = np.empty(settings.headings.shape), self.surroundings
        for number, block in enumerate(self.blocks):
            batch = max(BATCH // (len(block.sketch.vertices) + 600), 1)
            for first in range(0, len(settings), batch):
                part = settings[first : first + batch]
                along = direction(part.headings[number])
                times[number, first : first + batch] = block_times(
                    self.mission, around.safe, around.keep_out, block, self.strips(part, number), along, part.speed
                )
        return times

    def with_transits(self, block_seconds: Floats, settings: Settings) -> Floats:
        """Adds a guess at the flights between the blocks, and to and from the base."""
        aircraft, around, speed = self.mission.aircraft, self.surroundings, settings.speed
        turn = aircraft.run_in + np.pi * turn_radius(speed, aircraft.max_bank) / speed
        total: Floats = block_seconds + self._joining_distance / speed + (len(self.blocks) - 1) * turn
        if around.base is None:
            return total
        climb = self.site.terrain.lowest + settings.height - around.ground_at(around.base) - self.mission.clearance
        distance = (around.base_distance + abs(self.blocks[0].centre - around.base)) / 2
        ferry = aircraft.allowance + turn + 2 * np.fmax(distance / speed, np.abs(climb) / aircraft.climb_rate)
        if aircraft.sortie_limit is None:
            return np.asarray(total + ferry)
        return np.asarray(total + ferry * np.maximum(total / np.maximum(aircraft.sortie_limit - ferry, 1), 1))

    def durations(self, settings: Settings) -> Floats:
        """The estimated flight time of feasible members; infinite where their lines would be too many."""
        return self.with_transits(self.block_times(settings).sum(axis=0), settings)

    @cached_property
    def _joining_distance(self) -> float:
        return joining_distance(self.blocks)

    def _max_relief(self, flat: Scan) -> Floats:
        """Every limit's least height is linear in the relief, so two points of each give the most that it allows."""
        allowed = np.full(len(flat.settings), np.inf)
        hilly = replace(flat, relief=np.ones(1))
        for constraint in self.constraints:
            if constraint.heights:
                floor, higher = (constraint.heights(scan, constraint.limit(scan))[0] for scan in (flat, hilly))
                if np.any(higher != floor):
                    allowed = np.minimum(allowed, (flat.height - self.layout.sag - floor) / (higher - floor))
        return allowed


def turn_length(mission: Mission, speed: float) -> float:
    """Of a half circle and a run-in."""
    return float(math.pi * turn_radius(np.array(speed), mission.aircraft.max_bank) + mission.aircraft.run_in * speed)


def surveys(mission: Mission, site: Site) -> list[Survey]:
    """Every division into blocks with every layout that the mission allows. The first is the easiest to satisfy."""
    terrain, aircraft, step = site.terrain, mission.aircraft, mission.flight.altitude_step
    layouts: list[Layout] = [FixedAltitude(terrain.lowest, terrain.highest, step)]
    if mission.flight.altitude != "fixed" and terrain.grids:
        layouts.insert(0, PerLineAltitude(terrain, step))
    turn = turn_length(mission, (aircraft.speed.min + aircraft.speed.max) / 2)
    surroundings = Surroundings(mission, site)
    return [
        Survey(mission, surroundings, blocks, layout) for blocks in divisions(site.to_cover, turn) for layout in layouts
    ]
