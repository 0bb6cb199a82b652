"""The finished plan: plain data, and exactly what plan.json holds.

Positions are WGS 84. Altitudes are metres above `terrain.datum`. Headings are true, in degrees.
"""

from typing import Literal, NamedTuple

from lidarplan.spec.mission import Mission
from lidarplan.spec.sections.optimizer import TradeOff
from lidarplan.spec.values.section import Section

LonLat = tuple[float, float]
Polygons = list[list[list[LonLat]]]
"""Polygons as lists of closed rings, the outer ring first. Rings are not cut at 180°."""
Unit = Literal["m", "m/s", "deg", "s", "1/m2", "share", "Hz*deg"]


class Position(Section):
    lat: float
    lon: float


class Settings(Section):
    """What the crew dials in."""

    height_m: float
    """Above the lowest ground: of the area with a fixed altitude, of each line's strip with per-line, and at most
    this straight across the strip with follow."""
    speed_mps: float
    """True airspeed; over the ground for an aircraft that turns in corners."""
    heading_deg: float
    """Of the first block's lines, which are flown both ways."""
    half_angle_deg: float
    scan_rate_hz: float
    pulse_rate_hz: float


class Times(Section):
    """The parts of a flight's time, in seconds."""

    lines: float
    turns: float
    transit: float
    allowance: float


class Constraint(Section):
    """A limit, and the plan's value on the line where it is worst."""

    name: str
    value: float
    limit: float
    satisfied: bool
    sense: Literal["min", "max"]
    """Whether the limit is the least or the greatest value allowed."""
    unit: Unit
    binding: bool
    """Whether the value is within half a per cent of the limit."""
    key: str
    """The spec key that sets the limit."""
    equation: str | None = None
    """Its number in the paper."""


class Quality(Section):
    """What the settings give, on the line where each is worst."""

    pulse_efficiency: float
    """Share of the pulses that reaches the ground at these settings."""
    swath_m: float
    """On the lowest ground."""
    density: float
    spacing_along_m: float
    spacing_across_m: float
    widest_gap_along_m: float
    """At the swath's edge, where a zigzag's sweeps meet in pairs."""
    horizontal_error_m: float | None = None
    vertical_error_m: float | None = None
    gsd_m: float | None = None


class Line(Section):
    """A line flown with the laser on. Its whole path is in the leg that names it."""

    name: str
    """L001, L002, ... across the area, whatever the flying order; X001, ... for cross lines."""
    kind: Literal["line", "cross_line"]
    block: int
    sortie: int
    run_in: Position
    """Where the straight approach begins."""
    start: Position
    end: Position
    heading_deg: float
    """Of the track over the ground, at its middle."""
    altitude_m: float
    """The highest, where the line is not level."""
    length_m: float
    time_s: float
    ground_speed_mps: float
    """The mean."""
    crab_deg: float
    """Heading of the nose less that of the track."""
    strip_width_m: float
    """Width of the ground that this line answers for."""
    lowest_ground_m: float
    highest_ground_m: float
    photo_spacing_m: float | None = None
    """Distance between exposures, with a camera."""
    speed_mps: float | None = None
    """This and the four below are the line's own settings. A plan of release 0.1 has only the plan's."""
    half_angle_deg: float | None = None
    scan_rate_hz: float | None = None
    pulse_rate_hz: float | None = None
    pulse_efficiency: float | None = None


class LineSettings(NamedTuple):
    """What a line is flown with, whichever release made the plan."""

    speed_mps: float
    half_angle_deg: float
    scan_rate_hz: float
    pulse_rate_hz: float
    pulse_efficiency: float


class Leg(Section):
    """A piece of the path. Each starts where the one before it in the sortie ends."""

    kind: Literal["line", "cross_line", "turn", "transit", "calibration"]
    """A turn or transit includes the run-in of the line that it leads to, and any overshoot of the line before."""
    sortie: int
    order: int
    """From 1 in each sortie."""
    time_s: float
    line: str | None = None
    """The name of the line that this leg is."""
    points: list[LonLat]
    altitudes_m: list[float]
    times_s: list[float] | None = None
    """For each point, the seconds since the leg began. Position and altitude change evenly between points. A plan of
    release 0.1 has none."""


class Block(Section):
    """A part of the area with a heading of its own."""

    number: int
    area_m2: float
    heading_deg: float
    lines: int


class Sortie(Section):
    number: int
    duration_s: float
    time_s: Times
    lines: int


class Ground(Section):
    """The area's terrain."""

    source: Literal["dem", "elevation"]
    lowest_m: float
    highest_m: float
    datum: str
    unit: str
    """The unit that the DEM's heights were read in."""
    home: Position
    """The base, or else the path's first point."""
    home_m: float | None
    """The ground's height at `home`, where known."""
    water_level_m: float | None = None
    """Anything lower was taken for water at this height."""
    credit: str | None = None
    """The copyright notice of the DEM's files."""


class Clearance(Section):
    """The path's least height above the ground within the lateral margin."""

    least_m: float
    position: Position
    unchecked_m: float
    """Length of the path that lies where the DEM says nothing."""
    greatest_m: float | None = None
    """The path's greatest height above the ground right beneath it."""
    greatest_position: Position | None = None


class Delivered(Section):
    """The pulses per m² that all survey lines together put on the terrain, averaged over cells."""

    cell_m: float
    density: float
    """What requirements.density_share of the area reaches."""
    mean_density: float
    least_density: float | None
    """Of the cells that no shadow touches."""
    share_reached: float | None
    """Of the area, that reaches requirements.min_density."""


class KeepOut(Section):
    name: str
    polygons: Polygons


class LeftOut(Section):
    """Ground that was asked for and is not surveyed: under a keep-out zone, or too near it for the aircraft."""

    zone: str
    area_m2: float
    polygons: Polygons


class InputFile(Section):
    path: str
    """From the spec's folder."""
    sha256: str


class HeadingTime(Section):
    """The search's quick estimate of the flight time at a heading; null where no settings are feasible."""

    heading_deg: float
    duration_s: float | None


class FrontPoint(Section):
    """One compromise between time and quality."""

    duration_s: float
    horizontal_error_m: float | None
    vertical_error_m: float | None
    total_error_m: float | None
    density: float
    settings: Settings
    cluster: int
    """From 1. The front has a gap between one cluster and the next."""


class EpsilonRun(Section):
    """One objective at its best under a limit on the other, or under none for the two extremes."""

    minimised: Literal["duration", "trade_off"]
    limit: float | None
    point: FrontPoint | None
    """Null where nothing meets the limit."""
    finding: str | None = None
    """What a cross-check made of it."""


class Front(Section):
    trade_off: TradeOff
    points: list[FrontPoint]
    """Fastest first."""
    picked: int
    """The row that became the plan, from 1."""
    epsilon_runs: list[EpsilonRun] = []


class Plan(Section):
    """A survey ready to fly."""

    format: Literal[1, 2] = 1
    """2 where a line is sloped or curved, so that a reader of level lines refuses the plan."""
    lidarplan: str | None = None
    """The version that made the plan. Release 0.1 left it out."""
    name: str
    duration_s: float
    time_s: Times
    lower_bound_s: float | None = None
    """No plan of parallel lines within these limits is faster."""
    neighbouring_order_s: float | None = None
    """The time of the same lines flown one neighbour after the other, where that can be flown."""
    order: str
    """How the lines were ordered: optimal, or a pattern's name."""
    cost: float | None = None
    area_m2: float
    centre: Position
    """The middle of the area, and the origin of the local frame."""
    terrain: Ground
    settings: Settings
    quality: Quality
    constraints: list[Constraint]
    clearance: Clearance | None = None
    delivered: Delivered | None = None
    warnings: list[str]
    blocks: list[Block]
    sorties: list[Sortie]
    lines: list[Line]
    """In flying order."""
    flown_lines: list[Line] = []
    """Lines of an earlier plan that are done. They count for coverage and are not in the path."""
    flown_legs: list[Leg] = []
    """The paths of flown_lines, where the earlier plan has their times."""
    front: Front | None = None
    heading_times: list[HeadingTime] = []
    spec: Mission
    """Resolved: presets filled in, all values in SI and degrees."""
    inputs: list[InputFile]
    legs: list[Leg]
    area: Polygons
    """The area that is covered, its buffer included."""
    keep_out: list[KeepOut] = []
    left_out: list[LeftOut] = []
    """It is no part of `area` or `area_m2`."""

    def settings_of(self, line: Line) -> LineSettings:
        return LineSettings(
            line.speed_mps or self.settings.speed_mps,
            line.half_angle_deg or self.settings.half_angle_deg,
            line.scan_rate_hz or self.settings.scan_rate_hz,
            line.pulse_rate_hz or self.settings.pulse_rate_hz,
            line.pulse_efficiency or self.quality.pulse_efficiency,
        )
