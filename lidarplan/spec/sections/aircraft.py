"""What the aircraft can do."""

from typing import Annotated, Literal

from lidarplan.spec.values.named_types import Distance, Reach
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.ranges import Range, RangeOf
from lidarplan.spec.values.scalars import Choice, Count
from lidarplan.spec.values.section import SpecSection
from lidarplan.spec.values.units import ACCELERATION, ANGLE, DURATION, LENGTH, NUMBER, SPEED

Turns = Literal["banked", "corners"]
Airframe = Literal["aeroplane", "helicopter", "multirotor"]


class Aircraft(SpecSection):
    """What the aircraft can do."""

    speed: Annotated[Range, RangeOf(Quantity(SPEED, 0.5, 300))]
    """True airspeed. With corners it is the speed over the ground, and its top limits the airspeed too."""
    height: Annotated[Range, RangeOf(Quantity(LENGTH, 5, 20_000))]
    """Height above the lowest ground: of the area with a fixed altitude, of each line's strip with per-line, and
    straight across the strip with follow."""
    ceiling: Reach | None = None
    """Greatest height above the ground beneath, over the whole path."""
    turns: Annotated[Turns, Choice(Turns)] = "banked"
    """In arcs at a steady airspeed, or from corner to corner as a multirotor flies."""
    max_bank: Annotated[float, Quantity(ANGLE, 1, 60)]
    """Bank angle of banked turns."""
    acceleration: Annotated[float, Quantity(ACCELERATION, 0.1, 20)] = 2.5
    """Horizontal, with corners."""
    run_in: Annotated[float, Quantity(DURATION, 0, 600)] = 0.0
    """The straight flight before each line. With corners the aircraft overshoots each line by as much."""
    max_line_time: Annotated[float, Quantity(DURATION, 20, 86_400, bare=(60, 86_400))] | None = None
    """The longest straight flight on a line, for the IMU's heading. A longer line is broken with a turn."""
    min_clearance: Distance | None = None
    """Least height above the ground, over the whole path."""
    lateral_margin: Distance = 100.0
    """Clearance is kept over all ground this far to either side of the path."""
    climb_rate: Annotated[float, Quantity(SPEED, 0.1, 50)] = 3.0
    """Greatest rate of climb."""
    descent_rate: Annotated[float, Quantity(SPEED, 0.1, 50)] | None = None
    """Greatest rate of descent. The default is climb_rate."""
    endurance: Annotated[float, Quantity(DURATION, 60, 172_800, bare=(600, 172_800))] | None = None
    """Longest time in the air. Needs flight.base."""
    reserve: Annotated[float, Quantity(DURATION, 0, 86_400, bare=(120, 86_400))] | None = None
    """The part of the endurance that is not planned. The default is a tenth of it."""
    allowance: Annotated[float, Quantity(DURATION, 0, 86_400, bare=(60, 86_400))] = 600.0
    """Time for take-off, climb-out and landing, added to each sortie when there is a base."""
    hourly_cost: Annotated[float, Quantity(NUMBER, 0, 1e12)] | None = None
    """Price of an hour of flight, in any currency."""
    airframe: Annotated[Airframe, Choice(Airframe, {"airplane": "aeroplane", "fixed-wing": "aeroplane"})] | None = None
    """What an autopilot's mission is written for. By default a multirotor if it has corners or can fly at 10 m/s."""
    dji_code: Annotated[int, Count(1, 1_000_000)] | None = None
    """The aircraft's droneEnumValue in a DJI mission."""

    @property
    def greatest_descent(self) -> float:
        return self.descent_rate or self.climb_rate

    @property
    def sortie_limit(self) -> float | None:
        """The longest sortie, allowance included."""
        if self.endurance is None:
            return None
        return self.endurance - (self.endurance / 10 if self.reserve is None else self.reserve)
