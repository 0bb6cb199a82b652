"""The finished plan: plain data, and exactly what plan.json holds.

Positions are WGS 84. Altitudes are metres above `terrain.datum`. Headings are true, in degrees.
"""

from typing import Literal

from lidarplan.plan.alternatives import EpsilonRun, Front, FrontPoint, HeadingTime
from lidarplan.plan.flight import Block, Leg, Line, LineSettings, Settings, Sortie, Times
from lidarplan.plan.places import Ground, InputFile, KeepOut, LeftOut, LonLat, Polygons, Position
from lidarplan.plan.results import Clearance, Constraint, Delivered, Quality, Unit
from lidarplan.spec.mission import Mission
from lidarplan.spec.values.section import Section

__all__ = [
    "Block",
    "Clearance",
    "Constraint",
    "Delivered",
    "EpsilonRun",
    "Front",
    "FrontPoint",
    "Ground",
    "HeadingTime",
    "InputFile",
    "KeepOut",
    "LeftOut",
    "Leg",
    "Line",
    "LineSettings",
    "LonLat",
    "Plan",
    "Polygons",
    "Position",
    "Quality",
    "Settings",
    "Sortie",
    "Times",
    "Unit",
]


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
    all_swaths_s: float | None = None
    """About what the flight would take with density_from: all-swaths, where that is much less."""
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
