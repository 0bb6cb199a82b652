"""Writes a flight down as a Plan, in longitude and latitude."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import shapely
from pyproj import Geod

from lidarplan import plan
from lidarplan.arrays import Points
from lidarplan.flight.line import Line
from lidarplan.flight.order.route import by_pattern
from lidarplan.flight.path import Path
from lidarplan.flight.vehicles.vehicle import Pass
from lidarplan.model import camera
from lidarplan.model.settings import Settings
from lidarplan.planning.record import achieved
from lidarplan.planning.stages.fly import Flight
from lidarplan.site.frame import Frame
from lidarplan.version import VERSION

Kind = Literal["line", "cross_line", "turn", "transit", "calibration"]
_EARTH = Geod(ellps="WGS84")


def assemble(flight: Flight) -> plan.Plan:
    survey, settings, route = flight.survey, flight.settings, flight.route
    mission, site, frame = survey.mission, survey.site, survey.site.frame
    directed_lines = _named(route.network.directed_lines)
    tours = _in_flying_order(flight)
    legs = [leg for number, tour in enumerate(tours, 1) for leg in _legs(flight, directed_lines, tour, number)]
    lines = [
        _line(flight, directed_lines[node], route.network.passes[node], number)
        for number, tour in enumerate(tours, 1)
        for node in tour
    ]
    allowance = mission.aircraft.allowance if mission.flight.base else 0.0
    sorties = []
    for number, tour in enumerate(tours, 1):
        own = _times([leg for leg in legs if leg.sortie == number], allowance)
        sorties.append(plan.Sortie(number=number, duration_s=_total(own), time_s=own, lines=len(tour)))
    times = _times(legs, allowance * len(tours))

    surveyed = [line for line in directed_lines[::2] if not line.is_cross]
    scan = achieved.scan_of(mission, surveyed or directed_lines[::2])
    in_block = Counter(line.block for line in surveyed)
    neighbouring = by_pattern(route.network, "consecutive").duration
    price = mission.aircraft.hourly_cost
    return plan.Plan(
        format=1 if all(line.is_straight_and_level for line in directed_lines[::2]) else 2,
        lidarplan=VERSION,
        name=mission.name,
        duration_s=_total(times),
        time_s=times,
        neighbouring_order_s=round(neighbouring, 3) if math.isfinite(neighbouring) else None,
        order=route.order,
        cost=None if price is None else round(price * _total(times) / 3600, 2),
        area_m2=round(site.area.area, 1),
        centre=plan.Position(lat=frame.lat, lon=frame.lon),
        terrain=_ground(flight, route.network.passes[tours[0][0]].entry.pose.position),
        settings=dialled(settings),
        quality=achieved.quality(scan),
        constraints=list(achieved.constraint_rows(scan)),
        warnings=[
            *mission.origin.warnings,
            *site.warnings,
            *achieved.warnings(mission, settings, [line for line in directed_lines[::2] if line.is_cross]),
            *achieved.following_warnings(survey.surroundings),
            *achieved.base_warnings(survey.surroundings),
        ],
        blocks=[
            plan.Block(
                number=number,
                area_m2=round(block.shape.area, 1),
                heading_deg=round(heading % 360, 4),
                lines=in_block[number],
                is_corridor=bool(site.centre_lines),
            )
            for number, (block, heading) in enumerate(
                zip(survey.blocks, settings.headings[:, 0].tolist(), strict=True), 1
            )
        ],
        sorties=sorties,
        lines=lines,
        spec=mission,
        inputs=[plan.InputFile(path=path, sha256=digest) for path, digest in sorted(site.inputs.items())],
        legs=legs,
        area=_polygons(frame, site.area),
        keep_out=[plan.KeepOut(name=zone.name, polygons=_polygons(frame, zone.shape)) for zone in site.zones],
        left_out=[
            plan.LeftOut(zone=part.name, area_m2=round(part.shape.area, 1), polygons=_polygons(frame, part.shape))
            for part in site.left_out
        ],
    )


def dialled(settings: Settings) -> plan.Settings:
    """The first member's."""
    return plan.Settings(
        height_m=round(settings.height[0], 3),
        speed_mps=round(settings.speed[0], 6),
        heading_deg=round(settings.headings[0, 0], 4) % 360,
        half_angle_deg=round(settings.half_angle[0], 6),
        scan_rate_hz=round(settings.scan_rate[0], 6),
        pulse_rate_hz=round(settings.pulse_rate[0], 3),
    )


def _named(directed_lines: Sequence[Line]) -> list[Line]:
    """Names follow the lines' places, not their order, so they survive a change of route."""
    counts: Counter[str] = Counter()
    named = []
    for line in directed_lines[::2]:
        letter = "X" if line.is_cross else "L"
        counts[letter] += 1
        line = replace(line, name=line.name or f"{letter}{counts[letter]:03}")
        named += [line, line.reversed()]
    return named


def _in_flying_order(flight: Flight) -> list[list[int]]:
    """The sortie from the chosen corner first, then across the area."""
    first = flight.route.network.first
    return sorted(flight.route.tours, key=lambda tour: (tour[0] != first, min(tour)))


def _legs(flight: Flight, directed_lines: Sequence[Line], tour: list[int], sortie: int) -> Iterator[plan.Leg]:
    network = flight.route.network
    pieces: list[tuple[Kind, Path, str | None]] = []
    for a, b in network.table.arcs(tour):
        pieces += [(link.kind, link.path, None) for link in network.links(a, b) or ()]
        if b != network.table.base:
            pieces.append(
                ("cross_line" if directed_lines[b].is_cross else "line", network.passes[b].line, directed_lines[b].name)
            )
    for order, (kind, path, name) in enumerate(pieces, 1):
        yield plan.Leg(
            kind=kind,
            sortie=sortie,
            order=order,
            time_s=round(path.track.duration, 3),
            line=name,
            points=_lonlat(flight.survey.site.frame, path.track.points),
            altitudes_m=path.altitudes.round(3).tolist(),
            times_s=path.track.times.round(3).tolist(),
        )


def _line(flight: Flight, line: Line, flown: Pass, sortie: int) -> plan.Line:
    mission, vehicle = flight.survey.mission, flight.route.network.vehicle
    middle = line.surveyed.pose_at(line.length / 2)
    points = np.array([flown.entry.pose.position, line.start, line.end, middle.position, middle.ahead(100).position])
    run_in, start, end, here, ahead = _lonlat(flight.survey.site.frame, points)
    scan = achieved.scan_of(mission, [line])
    photos = camera.photo_spacing(scan, mission.camera).min() if mission.camera else None
    return plan.Line(
        name=line.name,
        kind="cross_line" if line.is_cross else "line",
        block=line.block,
        sortie=sortie,
        run_in=_position(run_in),
        start=_position(start),
        end=_position(end),
        heading_deg=round(_EARTH.inv(*here, *ahead)[0], 2) % 360,
        altitude_m=round(line.altitude, 3),
        length_m=round(line.length, 2),
        time_s=round(flown.line.duration, 3),
        ground_speed_mps=round(line.length / flown.line.duration, 4),
        crab_deg=round(-math.degrees(vehicle.crab(line.track, line.settings.speed)), 3) + 0.0,
        strip_width_m=round(line.strip.width, 3),
        lowest_ground_m=round(line.strip.lowest, 3),
        highest_ground_m=round(line.strip.highest, 3),
        photo_spacing_m=None if photos is None else math.floor(photos * 100) / 100,
        speed_mps=round(line.settings.speed, 6),
        half_angle_deg=round(line.settings.half_angle, 6),
        scan_rate_hz=round(line.settings.scan_rate, 6),
        pulse_rate_hz=round(line.settings.pulse_rate, 3),
        pulse_efficiency=round(float(scan.efficiency.min()), 8),
    )


def _ground(flight: Flight, first: complex) -> plan.Ground:
    survey = flight.survey
    terrain = survey.site.terrain
    home = first if survey.surroundings.base is None else survey.surroundings.base
    height = survey.surroundings.ground_at(home)
    return plan.Ground(
        source="dem" if terrain.grids else "elevation",
        lowest_m=round(terrain.lowest, 3),
        highest_m=round(terrain.highest, 3),
        datum=terrain.datum,
        unit=terrain.unit,
        water_level_m=terrain.water_level,
        credit=terrain.credit,
        home=_position(_lonlat(survey.site.frame, np.array([home]))[0]),
        home_m=None if math.isnan(height) else round(height, 3),
    )


def _times(legs: Sequence[plan.Leg], allowance: float) -> plan.Times:
    def spent(*kinds: Kind) -> float:
        return round(sum(leg.time_s for leg in legs if leg.kind in kinds), 3)

    return plan.Times(
        lines=spent("line", "cross_line"),
        turns=spent("turn", "calibration"),
        transit=spent("transit"),
        allowance=allowance,
    )


def _total(times: plan.Times) -> float:
    return round(times.lines + times.turns + times.transit + times.allowance, 3)


def _position(lonlat: plan.LonLat) -> plan.Position:
    return plan.Position(lon=lonlat[0], lat=lonlat[1])


def _lonlat(frame: Frame, points: Points) -> list[plan.LonLat]:
    return [(lon, lat) for lon, lat in frame.to_lonlat(np.column_stack([points.real, points.imag])).round(8).tolist()]


def _polygons(frame: Frame, shape: shapely.MultiPolygon) -> plan.Polygons:
    return [
        [_lonlat(frame, shapely.get_coordinates(ring) @ np.array([1, 1j])) for ring in shapely.get_rings(polygon)]
        for polygon in shape.geoms
    ]
