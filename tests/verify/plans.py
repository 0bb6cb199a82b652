"""Plans and sites built by hand, with round figures.

The usual job: a 45° half angle at 500 m over ground at 0 m sweeps 1000 m. Lines 800 m apart overlap by 20 %.
100,000 pulses a second at 50 m/s give 100,000 / (1000 * 50) = 2 per m². A half circle between two lines has a
radius of 400 m, which needs atan(50² / (9.80665 * 400)) = 32.5° of bank.
"""

import re

import numpy as np
import shapely

from lidarplan.plan import Block, Ground, Leg, Line, Plan, Position, Quality, Settings, Sortie, Times
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.site.terrain import Grid, Terrain
from lidarplan.spec.mission import Mission
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import PulseRate, Sensor
from lidarplan.spec.sections.ground import PolygonFile, TerrainSource
from lidarplan.spec.sections.requirements import Requirements
from lidarplan.spec.values.named_types import Range

FRAME = Frame(lon=10.0, lat=50.0)
AREA = shapely.box(-1200, -1000, 1200, 1000)
SPEED = 50.0


def fixed(value):
    return Range(min=value, max=value)


def mission(**changes):
    """Keys are dotted spec keys with two underscores for the dot."""
    spec = Mission(
        name="field",
        aoi=PolygonFile(path="area.geojson"),
        terrain=TerrainSource(elevation=fixed(0)),
        sensor=Sensor(
            scanner="polygon", half_angle=fixed(45), scan_rate=fixed(100), pulse_rates=(PulseRate(rate=fixed(1e5)),)
        ),
        aircraft=Aircraft(speed=fixed(SPEED), height=Range(min=100, max=3000), max_bank=35, min_clearance=300),
        requirements=Requirements(min_density=2, min_overlap=0.2),
    )
    for key, value in changes.items():
        spec = spec.with_value(key.replace("__", "."), value)
    return spec


def grid(heights, cell=20.0, reach=3000.0):
    """`heights(x, y)` at the centres of cells that reach as far to each side of the origin."""
    x, y = np.meshgrid(*2 * [np.arange(-reach + cell / 2, reach, cell)])
    z = np.broadcast_to(heights(x, y), x.shape).astype(np.float32)
    return Grid(-reach, -reach, cell, z, z)


def site(heights=None, area=AREA, zones=(), **grid_options):
    area = shapely.MultiPolygon(shapely.get_parts(area))
    if heights is None:
        return Site(FRAME, area, Terrain(0, 0, "sea level"), zones)
    cells = grid(heights, **grid_options)
    x, y = np.meshgrid(*2 * [cells.west + (np.arange(len(cells.low)) + 0.5) * cells.cell])
    inside = cells.low[shapely.contains_xy(area, x, y)]
    return Site(FRAME, area, Terrain(float(inside.min()), float(inside.max()), "sea level", grids=(cells,)), zones)


def spike(x0, y0, height, half=10):
    return lambda x, y: np.where((abs(x - x0) < half) & (abs(y - y0) < half), height, 0.0)


def lonlat(points):
    points = np.atleast_1d(points)
    return [tuple(p) for p in FRAME.to_lonlat(np.column_stack([points.real, points.imag])).round(8).tolist()]


def position(point):
    ((lon, lat),) = lonlat(complex(point))
    return Position(lat=lat, lon=lon)


def local(where):
    return complex(*FRAME.to_local(np.array([[where.lon, where.lat]]))[0])


def survey(eastings=(-800, 0, 800), altitudes=500.0, reach=1000.0, spec=None, **settings):
    """North-south lines, the first flown north, joined by half circles."""
    altitudes = np.broadcast_to(altitudes, len(eastings))
    pieces = []
    for index, (x, z) in enumerate(zip(eastings, altitudes, strict=True)):
        sign = (-1) ** index
        pieces.append(("line", x + 1j * sign * np.array([-reach, reach]), [z, z]))
        if index + 1 < len(eastings):
            radius, angle = (eastings[index + 1] - x) / 2, np.linspace(0, np.pi, 37)
            arc = x + radius * (1 - np.cos(angle)) + 1j * sign * (reach + radius * np.sin(angle))
            pieces.append(("turn", arc, np.linspace(z, altitudes[index + 1], 37)))
    return plan_of(pieces, spec, **settings)


def plan_of(pieces, spec=None, **settings):
    """A sortie of (kind, points, altitudes), timed for still air. A fourth item is a piece's time, or its times."""
    spec = spec or mission()
    legs, lines = [], []
    for kind, points, altitudes, *time in pieces:
        points = np.asarray(points, complex)
        length = float(abs(np.diff(points)).sum())
        times = np.ravel(time[0] if time else length / SPEED).astype(float).round(3).tolist()
        seconds, name = times[-1], None
        if kind in ("line", "cross_line"):
            name = f"L{len(lines) + 1:03}"
            run_in = points[0] - (points[-1] - points[0]) / length * SPEED * spec.aircraft.run_in
            ends = {"run_in": position(run_in), "start": position(points[0]), "end": position(points[-1])}
            figures = {"altitude_m": max(altitudes), "length_m": length, "time_s": seconds, "ground_speed_mps": SPEED}
            unread = ["heading_deg", "crab_deg", "strip_width_m", "lowest_ground_m", "highest_ground_m"]
            lines.append(Line(name=name, kind=kind, block=1, sortie=1, **ends, **figures, **dict.fromkeys(unread, 0)))
        path = {"points": lonlat(points), "altitudes_m": list(altitudes), "times_s": times if times[1:] else None}
        legs.append(Leg(kind=kind, sortie=1, order=len(legs) + 1, time_s=seconds, line=name, **path))
    on_lines, flying = sum(line.time_s for line in lines), sum(leg.time_s for leg in legs)
    allowance = spec.aircraft.allowance if spec.flight.base else 0
    times = Times(lines=on_lines, turns=flying - on_lines, transit=0, allowance=allowance)
    usual = {"height_m": 500, "speed_mps": SPEED, "heading_deg": 0, "half_angle_deg": 45}
    unread = ["swath_m", "density", "spacing_along_m", "spacing_across_m", "widest_gap_along_m"]
    home = position(0)
    return Plan(
        format=2 if any(leg.times_s for leg in legs) else 1,
        name=spec.name,
        duration_s=flying + allowance,
        time_s=times,
        order="consecutive",
        area_m2=AREA.area,
        centre=home,
        terrain=Ground(source="elevation", lowest_m=0, highest_m=0, datum="sea level", unit="m", home=home, home_m=0),
        settings=Settings(**usual | {"scan_rate_hz": 100, "pulse_rate_hz": 1e5} | settings),
        quality=Quality(pulse_efficiency=spec.sensor.pulse_efficiency, **dict.fromkeys(unread, 1)),
        constraints=[],
        warnings=[],
        blocks=[Block(number=1, area_m2=AREA.area, heading_deg=0, lines=len(lines))],
        sorties=[Sortie(number=1, duration_s=flying + allowance, time_s=times, lines=len(lines))],
        lines=lines,
        spec=spec,
        inputs=[],
        legs=legs,
        area=[[lonlat(shapely.get_coordinates(AREA) @ [1, 1j])]],
    )


def at_speed(kind, points, altitudes, speed=SPEED):
    """A piece with the times of an even ground speed."""
    points = np.asarray(points, complex)
    times = np.append(0, np.cumsum(abs(np.diff(points)))) / speed
    return kind, points, np.broadcast_to(altitudes, len(points)).astype(float).tolist(), times


def with_line(plan, index, **changes):
    lines = list(plan.lines)
    lines[index] = lines[index].model_copy(update=changes)
    return plan.model_copy(update={"lines": lines})


def place_in(message):
    """The place that a message names, in the local frame."""
    lat, lon = re.search(r"([\d.]+) N, ([\d.]+) E", message).groups()
    return local(Position(lat=float(lat), lon=float(lon)))
