"""The keys of a spec that narrow the choice of settings, and how far each could be eased."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from lidarplan.model.constraints import Constraint, constraints, written_limit
from lidarplan.model.patterns import PATTERNS
from lidarplan.planning.all_swaths.offer import knows_its_reach
from lidarplan.planning.diagnosis.round_values import dial_values, round_values, shown, written
from lidarplan.spec.mission import Mission
from lidarplan.spec.values.ranges import Range


class Price(IntEnum):
    """What easing a limit gives up, least first."""

    FREEDOM = 0
    QUALITY = 1
    WEATHER = 2
    AIRCRAFT = 3
    SENSOR = 4
    SAFETY = 5
    IMPOSSIBLE = 6
    """A physical limit, which is named but never suggested."""


@dataclass(frozen=True, eq=False)
class Limit:
    key: str
    label: str
    """The key and its present value, for a sentence."""
    price: Price
    lifted: object
    """The value at which it is out of the way."""
    values: Sequence[object] = ()
    """Those that may be suggested, nearest first."""
    unit: str = ""
    word: str = ""
    """How its one value is written, where that is no number."""
    caution: str = ""
    """What must be true for the change to do, where its price does not tell."""

    def override(self, value: object) -> str:
        return f"{self.key}={written(value, self.unit) if isinstance(value, float) else self.word}"


# The most that a spec accepts.
_FURTHEST = {
    "min_density": (0.001, Price.QUALITY),
    "max_density": (100_000.0, Price.QUALITY),
    "max_density_variation": (100.0, Price.QUALITY),
    "max_spacing_mismatch": (100.0, Price.QUALITY),
    "max_horizontal_error": (100.0, Price.QUALITY),
    "max_vertical_error": (100.0, Price.QUALITY),
    "max_total_error": (100.0, Price.QUALITY),
    "max_gsd": (100.0, Price.QUALITY),
    "min_photo_endlap": (0.0, Price.QUALITY),
    "min_photo_sidelap": (0.0, Price.QUALITY),
    "airspeed_over_wind": (0.0, Price.WEATHER),
    "max_crab": (90.0, Price.QUALITY),
    "min_height": (5.0, Price.AIRCRAFT),
    "max_height": (20_000.0, Price.AIRCRAFT),
    "max_scan_product": (1e6, Price.SENSOR),
}


def limits_of(mission: Mission) -> list[Limit]:
    """Cheapest first."""
    found = {limit.key: limit for c in constraints(mission) if (limit := _of_constraint(mission, c))}
    return sorted([*found.values(), *_of_dials(mission), *_of_layout(mission)], key=lambda limit: limit.price)


def outdone(mission: Mission) -> set[str]:
    """The keys of the least distances to the ground that a greater one already keeps."""
    keys = "aircraft.min_clearance", "sensor.eye_safe_distance", "sensor.min_range"
    distances = {key: written_limit(mission, key) or 0.0 for key in keys}
    return {key for key, distance in distances.items() if distance < max(distances.values())}


def _of_constraint(mission: Mission, constraint: Constraint) -> Limit | None:
    key, unit = constraint.key, constraint.unit
    if key == "sensor.pulse_rates":
        endless = {"max_height": None, "max_range": None}
        modes = tuple(mode.model_copy(update=endless) for mode in mission.sensor.pulse_rates)
        return Limit(key, "the sensor's reach", Price.IMPOSSIBLE, modes)
    if constraint.name == "min_overlap" or (value := written_limit(mission, key)) is None:
        return None
    label = f"{key.removeprefix('requirements.')} {shown(value, unit)}"
    if constraint.name == "min_clearance":
        return Limit(key, label, Price.SAFETY, None, round_values(value, value / 2), unit)
    if constraint.name not in _FURTHEST:
        return Limit(key, label, Price.IMPOSSIBLE, None)
    furthest, price = _FURTHEST[constraint.name]
    is_optional = price in (Price.QUALITY, Price.SENSOR)
    return Limit(key, label, price, None if is_optional else furthest, round_values(value, furthest), unit)


def _of_dials(mission: Mission) -> Iterator[Limit]:
    """Each goes only as far as equipment of the same kind might."""
    speed, angle, rate = mission.aircraft.speed, mission.sensor.half_angle, mission.sensor.scan_rate
    # A polygon's facets fix its widest angle.
    widest = angle.max if PATTERNS[mission.sensor.scanner].fixed_sweep else min(2 * angle.max, 80)
    for key, dial, ends, unit, price in (
        ("aircraft.speed", speed, (max(speed.min / 3, 0.5), min(2 * speed.max, 300)), "m/s", Price.AIRCRAFT),
        ("sensor.half_angle", angle, (1, widest), "deg", Price.SENSOR),
        ("sensor.scan_rate", rate, (max(rate.min / 10, 0.1), min(10 * rate.max, 5000)), "Hz", Price.SENSOR),
    ):
        for name, value, end, room in (
            ("min", dial.min, ends[0], ends[0] < dial.min),
            ("max", dial.max, ends[1], ends[1] > dial.max),
        ):
            if room and (values := dial_values(dial, end)):
                yield Limit(f"{key}.{name}", f"{key}.{name} {shown(value, unit)}", price, values[-1], values, unit)


def _of_layout(mission: Mission) -> Iterator[Limit]:
    flight = mission.flight
    if mission.camera and mission.requirements.min_photo_sidelap is not None:
        # The overlap breaks no limit itself, but closer lines give the photographs more sidelap.
        overlap = mission.requirements.min_overlap or 0.0
        values = round_values(overlap, max(overlap, 0.95))
        label = f"min_overlap {shown(overlap, 'share')}"
        yield Limit("requirements.min_overlap", label, Price.FREEDOM, max(overlap, 0.95), values, "share")
    if step := flight.altitude_step:
        label = f"flight.altitude_step {shown(step, 'm')}"
        yield Limit("flight.altitude_step", label, Price.FREEDOM, None, [None], word="null")
    if flight.heading.max - flight.heading.min < 180 or flight.heading.step:
        free = Range(min=0, max=360)
        yield Limit("flight.heading", "flight.heading", Price.FREEDOM, free, [free], word="null")


PER_LINE = Limit("flight.altitude", "flight.altitude", Price.FREEDOM, "per-line", ["per-line"], word="per-line")
"""A remedy, but no part of a conflict: its figures are those of the layout that was asked for."""
FOLLOW = replace(PER_LINE, lifted="follow", values=["follow"], word="follow", caution="the lines climb and descend")
ALL_SWATHS = Limit(
    "requirements.density_from",
    "density_from",
    Price.QUALITY,
    "all-swaths",
    ["all-swaths"],
    word="all-swaths",
    caution="if the client counts all swaths together, as USGS does",
)


def other_methods(mission: Mission, has_dem: bool) -> list[Limit]:
    """Changes that ease no limit, but need another kind of flying or another way of counting."""
    flight, needs = mission.flight, mission.requirements
    applies = {
        FOLLOW: has_dem and flight.altitude != "follow" and not flight.altitude_step,
        ALL_SWATHS: needs.density_from == "one-swath" and needs.min_density and knows_its_reach(mission),
    }
    return [method for method in applies if applies[method]]
