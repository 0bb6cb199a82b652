"""What the aircraft carries."""

from typing import Annotated, Any, Literal

from pydantic import field_validator, model_validator

from lidarplan.spec.values.named_types import HALF_ANGLE, AngleError, Distance, Efficiency, PositionError, Reach
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.ranges import Range, RangeOf
from lidarplan.spec.values.scalars import Choice, Count
from lidarplan.spec.values.section import BadValue, SpecSection
from lidarplan.spec.values.units import ANGLE, DURATION, FREQUENCY, LENGTH, NUMBER

Scanner = Literal["oscillating", "polygon", "two-channel", "circular", "prism", "prism-non-repetitive", "spinning"]
KEEP_THEIR_PULSES = ("oscillating", "circular")
"""The scanners that lose no pulses when their field is narrowed."""
MAX_PULSE_RATES = 100


class PulseRate(SpecSection):
    """One pulse rate, or a range of them, with its reach."""

    rate: Annotated[Range, RangeOf(Quantity(FREQUENCY, 5e3, 2e7))]
    """Pulses that the laser fires per second."""
    max_height: Reach | None = None
    """Greatest height above the ground at this rate."""
    max_range: Reach | None = None
    """Greatest distance along the slant at this rate."""
    flown_height: Reach | None = None
    """A height at which this rate is known to have been flown. It is the max_height where no reach is given."""
    pulse_efficiency: Efficiency | None = None
    """Replaces the sensor's pulse_efficiency at this rate."""
    returns: Annotated[int, Count(1, 16)] | None = None
    """Replaces the sensor's returns at this rate."""

    @property
    def has_reach(self) -> bool:
        return bool(self.max_height or self.max_range)

    @model_validator(mode="before")
    @classmethod
    def _from_bare_rate(cls, data: Any) -> Any:
        is_entry = isinstance(data, cls) or (isinstance(data, dict) and not data.keys() & Range.model_fields.keys())
        return data if is_entry else {"rate": data}


class Calibration(SpecSection):
    """Passes to and fro that a multirotor flies before a sortie's first line and after its last, for the IMU."""

    distance: Annotated[float, Quantity(LENGTH, 5, 200)]
    """The length of a pass."""
    passes: Annotated[int, Count(1, 10)]
    """How often it flies out and back."""


class Sensor(SpecSection):
    """The laser scanner."""

    scanner: Annotated[Scanner, Choice(Scanner)] = "oscillating"
    """The scan pattern. The pulse and scan rates of two channels are those of both together."""
    half_angle: Annotated[Range, RangeOf(HALF_ANGLE)]
    """Half of the field of view across the track."""
    scan_rate: Annotated[Range, RangeOf(Quantity(FREQUENCY, 0.1, 5000))]
    """Per second: an oscillating mirror's cycles of two sweeps, a polygon's lines, or the turns of a circular or
    spinning scanner."""
    max_scan_product: Annotated[float, Quantity(NUMBER, 1, 1e6)] | None = None
    """Limit on scan rate (Hz) times half angle (degrees)."""
    pulse_rates: tuple[PulseRate, ...]
    """The pulse rates to choose from: one entry or a list. An entry may be just its rate."""
    pulse_efficiency: Efficiency = 1.0
    """Share of the pulses that reaches the ground."""
    efficiency_half_angle: Annotated[float, Quantity(ANGLE, 0.1, 180)] | None = None
    """The half angle at which pulse_efficiency holds for a polygon, two channels or a spinning unit, which keep fewer
    pulses in proportion in a narrower field. The default is the widest half_angle."""
    min_range: Distance | None = None
    """Shortest distance that the sensor measures."""
    eye_safe_distance: Distance | None = None
    """From the sensor's manual. No part of the path comes nearer to the ground."""
    range_error: PositionError | None = None
    """Error of a range, 1 sigma."""
    angle_error: AngleError | None = None
    """Error of the scan angle, 1 sigma."""
    returns: Annotated[int, Count(1, 16)] | None = None
    """The most returns of one pulse, which a DJI mission sets. Density counts pulses."""
    calibration: Calibration | None = None
    dji_code: Annotated[int, Count(1, 1_000_000)] | None = None
    """The sensor's payloadEnumValue in a DJI mission."""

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
