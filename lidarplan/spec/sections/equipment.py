"""The aircraft and what it carries."""

from typing import Annotated, Any, Literal

from pydantic import field_validator, model_validator

from lidarplan.spec.values.named_types import HALF_ANGLE, AngleError, Distance, Efficiency, PositionError, Reach
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.ranges import Range, RangeOf
from lidarplan.spec.values.scalars import Choice, Count
from lidarplan.spec.values.section import BadValue, SpecSection
from lidarplan.spec.values.units import ANGLE, DURATION, FREQUENCY, LENGTH, NUMBER, SPEED

Scanner = Literal["oscillating", "polygon"]
MAX_PULSE_RATES = 100


class PulseRate(SpecSection):
    """One pulse rate, or a range of them, with its reach."""

    rate: Annotated[Range, RangeOf(Quantity(FREQUENCY, 5e3, 2e7))]
    """Pulses that the laser fires per second."""
    max_height: Reach | None = None
    """Greatest height above the ground at this rate."""
    max_range: Reach | None = None
    """Greatest distance along the slant at this rate."""
    pulse_efficiency: Efficiency | None = None
    """Replaces the sensor's pulse_efficiency at this rate."""

    @model_validator(mode="before")
    @classmethod
    def _from_bare_rate(cls, data: Any) -> Any:
        is_entry = isinstance(data, cls) or (isinstance(data, dict) and not data.keys() & Range.model_fields.keys())
        return data if is_entry else {"rate": data}


class Sensor(SpecSection):
    """The laser scanner."""

    scanner: Annotated[Scanner, Choice(Scanner)] = "oscillating"
    """An oscillating mirror's scan rate counts full cycles of two sweeps; a polygon's counts single lines."""
    half_angle: Annotated[Range, RangeOf(HALF_ANGLE)]
    """Half of the field of view."""
    scan_rate: Annotated[Range, RangeOf(Quantity(FREQUENCY, 0.1, 5000))]
    """Cycles or lines per second."""
    max_scan_product: Annotated[float, Quantity(NUMBER, 1, 1e6)] | None = None
    """Limit on scan rate (Hz) times half angle (degrees)."""
    pulse_rates: tuple[PulseRate, ...]
    """The pulse rates to choose from: one entry or a list. An entry may be just its rate."""
    pulse_efficiency: Efficiency = 1.0
    """Share of the pulses that reaches the ground."""
    efficiency_half_angle: Annotated[float, Quantity(ANGLE, 0.1, 180)] | None = None
    """The half angle at which a polygon's pulse_efficiency holds; a narrower field keeps fewer pulses in proportion.
    The default is the widest half_angle."""
    min_range: Distance | None = None
    """Shortest distance that the sensor measures."""
    eye_safe_distance: Distance | None = None
    """From the sensor's manual. No part of the path comes nearer to the ground."""
    range_error: PositionError | None = None
    """Error of a range, 1 sigma."""
    angle_error: AngleError | None = None
    """Error of the scan angle, 1 sigma."""

    @field_validator("pulse_rates", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        entries = value if isinstance(value, list | tuple) else [value]
        if not 1 <= len(entries) <= MAX_PULSE_RATES:
            raise BadValue(f"There are {len(entries)} pulse rates.", f"List 1 to {MAX_PULSE_RATES}.")
        return entries


class Navigation(SpecSection):
    """The GNSS/IMU unit's errors after processing, 1 sigma."""

    horizontal_error: PositionError | None = None
    """Position error along each horizontal axis."""
    vertical_error: PositionError | None = None
    """Position error in height."""
    roll_error: AngleError
    """Error in roll."""
    pitch_error: AngleError
    """Error in pitch."""
    heading_error: AngleError
    """Error in heading."""


class Camera(SpecSection):
    """A frame camera flown with the scanner."""

    pixel_size: Annotated[float, Quantity(LENGTH, 5e-7, 1e-4)]
    """Side of a pixel on the chip."""
    focal_length: Annotated[float, Quantity(LENGTH, 0.002, 2)]
    """Focal length of the lens."""
    pixels_along: Annotated[int, Count(100, 200_000)]
    """Pixels along the track."""
    pixels_across: Annotated[int, Count(100, 200_000)]
    """Pixels across the track."""
    min_interval: Annotated[float, Quantity(DURATION, 0, 60)] | None = None
    """Shortest time between two exposures."""


class Aircraft(SpecSection):
    """What the aircraft can do."""

    speed: Annotated[Range, RangeOf(Quantity(SPEED, 0.5, 300))]
    """True airspeed."""
    height: Annotated[Range, RangeOf(Quantity(LENGTH, 5, 20_000))]
    """Height above the lowest ground: of the area with a fixed altitude, else of each line's strip."""
    max_bank: Annotated[float, Quantity(ANGLE, 1, 60)]
    """Bank angle of the turns."""
    run_in: Annotated[float, Quantity(DURATION, 0, 600)] = 0.0
    """The straight and level flight before each line."""
    min_clearance: Distance | None = None
    """Least height above the ground, over the whole path."""
    lateral_margin: Distance = 100.0
    """Clearance is kept over all ground this far to either side of the path."""
    climb_rate: Annotated[float, Quantity(SPEED, 0.1, 50)] = 3.0
    """Greatest rate of climb and of descent."""
    endurance: Annotated[float, Quantity(DURATION, 60, 172_800, bare=(600, 172_800))] | None = None
    """Longest time in the air. Needs flight.base."""
    reserve: Annotated[float, Quantity(DURATION, 0, 86_400, bare=(120, 86_400))] | None = None
    """The part of the endurance that is not planned. The default is a tenth of it."""
    allowance: Annotated[float, Quantity(DURATION, 0, 86_400, bare=(60, 86_400))] = 600.0
    """Time for take-off, climb-out and landing, added to each sortie when there is a base."""
    hourly_cost: Annotated[float, Quantity(NUMBER, 0, 1e12)] | None = None
    """Price of an hour of flight, in any currency."""

    @property
    def sortie_limit(self) -> float | None:
        """The longest sortie, allowance included."""
        if self.endurance is None:
            return None
        return self.endurance - (self.endurance / 10 if self.reserve is None else self.reserve)
