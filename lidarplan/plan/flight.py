"""What is flown: the settings, lines, legs and sorties."""

from typing import Literal, NamedTuple

from lidarplan.plan.places import LonLat, Position
from lidarplan.spec.values.section import Section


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
    is_corridor: bool = False
    """Its lines run along centre lines, so neither its heading nor that of the settings means anything."""


class Sortie(Section):
    number: int
    duration_s: float
    time_s: Times
    lines: int
