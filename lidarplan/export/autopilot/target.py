"""The autopilot and the aircraft that a mission is written for."""

from dataclasses import dataclass

from lidarplan.plan import Plan
from lidarplan.spec.sections.aircraft import Aircraft, Airframe
from lidarplan.spec.sections.output import Autopilot

SLOWEST_WING_MPS = 10
USUAL: dict[str, Autopilot] = {".plan": "px4", ".waypoints": "ardupilot"}
"""The autopilot of each kind of file, where the spec names none."""


def airframe_of(aircraft: Aircraft) -> Airframe:
    has_no_wing = aircraft.turns == "corners" or aircraft.speed.min <= SLOWEST_WING_MPS
    return aircraft.airframe or ("multirotor" if has_no_wing else "aeroplane")


def can_hover(aircraft: Aircraft) -> bool:
    return airframe_of(aircraft) != "aeroplane"


def is_guessed(plan: Plan) -> bool:
    """Whether the spec leaves the autopilot or the airframe open."""
    aircraft = plan.spec.aircraft
    return plan.spec.output.autopilot is None or (aircraft.airframe is None and aircraft.turns == "banked")


@dataclass(frozen=True)
class Target:
    autopilot: Autopilot
    airframe: Airframe

    @classmethod
    def of(cls, plan: Plan, suffix: str) -> "Target":
        return cls(plan.spec.output.autopilot or USUAL[suffix], airframe_of(plan.spec.aircraft))

    @property
    def hovers(self) -> bool:
        return self.airframe != "aeroplane"

    def __str__(self) -> str:
        article = "a" if self.hovers else "an"
        return f"{'PX4' if self.autopilot == 'px4' else 'ArduPilot'} on {article} {self.airframe}"
