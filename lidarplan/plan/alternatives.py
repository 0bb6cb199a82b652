"""The other plans that the search weighed."""

from typing import Literal

from lidarplan.plan.flight import Settings
from lidarplan.spec.sections.optimizer import TradeOff
from lidarplan.spec.values.section import Section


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
