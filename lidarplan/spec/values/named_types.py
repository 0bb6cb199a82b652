"""The types of a spec's values. Once read they are SI floats, with degrees for angles."""

from typing import Annotated

from lidarplan.spec.values.paths import LocalPath
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.ranges import Range as Range
from lidarplan.spec.values.scalars import Switch, Words
from lidarplan.spec.values.units import ANGLE, DENSITY, DURATION, LENGTH, SHARE

ELEVATION = Quantity(LENGTH, -500, 9000)
HALF_ANGLE = Quantity(ANGLE, 0.1, 80)
DATA_ERROR = Quantity(LENGTH, 0.001, 100, bare=(0, 1))
POINT_DENSITY = Quantity(DENSITY, 0.001, 100_000)
FLIGHT_TIME = Quantity(DURATION, 1, 3_600_000)

Distance = Annotated[float, Quantity(LENGTH, 0, 20_000)]
Reach = Annotated[float, Quantity(LENGTH, 5, 30_000)]
PositionError = Annotated[float, Quantity(LENGTH, 0, 100, bare=(0, 0.9))]
AngleError = Annotated[float, Quantity(ANGLE, 0, 5)]
Density = Annotated[float, POINT_DENSITY]
Share = Annotated[float, Quantity(SHARE, 0, 1)]
Efficiency = Annotated[float, Quantity(SHARE, 0.01, 1)]
Overlap = Annotated[float, Quantity(SHARE, 0, 0.95)]
Tolerance = Annotated[float, Quantity(SHARE, 0, 100, bare=(0, 2))]
Flag = Annotated[bool, Switch()]
Text = Annotated[str, Words()]
FilePath = Annotated[str, LocalPath()]
