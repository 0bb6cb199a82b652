"""What the flight achieves, beside its limits."""

from typing import Literal

from lidarplan.plan.places import Position
from lidarplan.spec.values.section import Section

Unit = Literal["m", "m/s", "deg", "s", "1/m2", "share", "Hz*deg"]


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
