"""By how much a flight may miss its plan's limits. A plan meets them exactly, and no aircraft flies it exactly."""

from lidarplan.plan import Plan
from lidarplan.spec.values.section import Section
from lidarplan.verify.delivery import DELIVERY_SLACK


class Tolerances(Section):
    density: float = 0.05
    """Of min_density. In ArduPilot's simulator an aeroplane flew its lines 4 % fast."""
    overlap: float = 0.25
    """Of min_overlap, which is there to be used up by drift and roll."""
    reach: float = 0.05
    """Of the sensor's greatest and least range."""
    patch: float = 0.02
    """Of a line's strip, on which those three may be missed by more, as in a gust."""
    gap_m: float = 1.0
    """The width of a strip of ground that too few swaths see."""
    line_end_s: float = 2.0
    """The laser is taken to be on so long before and after a line."""
    cross_line: float = 0.1
    """Of a cross line's length, that may go unflown."""
    height_m: float = 2.0
    """Of the clearance and the ceiling."""


TOLERANCES = Tolerances()


def eased(plan: Plan) -> Plan:
    """With its limits moved by the tolerances."""
    required, sensor = plan.spec.requirements, plan.spec.sensor
    density, further = 1 - TOLERANCES.density, 1 + TOLERANCES.reach
    if required.density_from == "all-swaths":
        density /= 1 - DELIVERY_SLACK  # The check allows that much itself.
    rates = [
        rate.model_copy(
            update={"max_height": _times(rate.max_height, further), "max_range": _times(rate.max_range, further)}
        )
        for rate in sensor.pulse_rates
    ]
    spec = (
        plan.spec.with_value("requirements.min_density", _times(required.min_density, density))
        .with_value("requirements.min_overlap", _times(required.min_overlap, 1 - TOLERANCES.overlap))
        .with_value("sensor.min_range", _times(sensor.min_range, 1 - TOLERANCES.reach))
        .with_value("sensor.pulse_rates", tuple(rates))
    )
    return plan.model_copy(update={"spec": spec})


def _times(limit: float | None, factor: float) -> float | None:
    return limit and limit * factor
