"""A conflict in figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.model.constraints import Constraint
from lidarplan.model.scan import Scan
from lidarplan.planning.diagnosis.limits import Limit
from lidarplan.planning.diagnosis.round_values import shown
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.probe import probe


@dataclass(frozen=True)
class _Bound:
    """What one limit asks of the height."""

    height: float
    constraint: Constraint
    side: int
    """0 for the least height, 1 for the greatest."""

    def moves_with(self, other: Scan) -> bool:
        return not np.isclose(_bound(self.constraint, other, self.side).height, self.height, rtol=1e-9)


def in_figures(survey: Survey, conflict: Sequence[Limit]) -> list[str]:
    """Lines on how the nearest settings miss, for a survey in which only the conflict's limits are left."""
    tuned = probe(survey)
    scan = survey.scan(tuned.settings[[int(tuned.score.argmax())]])
    labels = {limit.key: limit.label for limit in conflict}
    if broken := list(_broken(survey, scan, labels)):
        return [f"At best, {' and '.join(broken)}."]
    on_height = [constraint for constraint in survey.constraints if constraint.heights]
    floor = max((_bound(constraint, scan, 0) for constraint in on_height), key=lambda bound: bound.height)
    cap = min((_bound(constraint, scan, 1) for constraint in on_height), key=lambda bound: bound.height)
    if not cap.height and cap.constraint.name.endswith("_error"):
        least = shown(
            cap.constraint.value(replace(scan, settings=replace(scan.settings, height=np.zeros(1)))).max(), "m"
        )
        return [f"The errors of the navigation and the range come to {least} at any height."]
    # Enough digits to tell the two apart.
    digits = int(abs(floor.height - cap.height) < 2)
    needs, allows = f"H ≥ {floor.height:.{digits}f} m", f"H ≤ {cap.height:.{digits}f} m"
    lower, upper = (_label(bound.constraint, scan, labels) for bound in (floor, cap))
    if floor.moves_with(replace(scan, relief=0 * scan.relief)):
        first = f"{_relief(survey, scan)} needs {needs} for {lower},"
    else:
        first = f"{lower} needs {needs},"
    second = f"but {upper} allows only {allows}"
    if floor.height <= cap.height and (step := survey.mission.flight.altitude_step):
        second += f", which leaves no room for altitudes in steps of {shown(step, 'm')}"
    return [first, f"{second}.", f"(H is the height above the lowest ground.{_dials(scan, [floor, cap])})"]


def _relief(survey: Survey, scan: Scan) -> str:
    whole, own = survey.site.terrain.highest - survey.site.terrain.lowest, scan.relief.max()
    return f"{whole:.0f} m of relief" + (f" ({own:.0f} m under one line)" if round(own) != round(whole) else "")


def _bound(constraint: Constraint, scan: Scan, side: int) -> _Bound:
    heights = constraint.heights(scan, constraint.limit(scan))[side] if constraint.heights else np.nan
    return _Bound(float(np.min(heights) if side else np.max(heights)), constraint, side)


def _label(constraint: Constraint, scan: Scan, labels: dict[str, str]) -> str:
    if constraint.key == "sensor.pulse_rates":
        return f"the sensor's reach at {scan.settings.pulse_rate[0] / 1000:.4g} kHz"
    if constraint.key.startswith("aircraft.height"):  # Its value follows as the bound.
        return constraint.key
    fallback = "clearing the ground" if constraint.name == "min_clearance" else "what a spec may ask"
    return labels.get(constraint.key, fallback)


def _broken(survey: Survey, scan: Scan, labels: dict[str, str]) -> Iterator[str]:
    """The limits that no height can mend."""
    for constraint in survey.constraints:
        excess, values, limits = np.broadcast_arrays(
            constraint.excess(scan), constraint.value(scan), constraint.limit(scan)
        )
        if constraint.heights is None and excess.max() > 0 and constraint.key in labels:
            value, limit = (shown(figures.flat[excess.argmax()], constraint.unit) for figures in (values, limits))
            if constraint.name == "airspeed_over_wind":
                yield f"the airspeed is {value}, and {labels[constraint.key]} needs {limit} to make headway"
            else:
                what = constraint.name.partition("_")[2].replace("_", " ")
                yield f"the {what} is {value}, against {labels[constraint.key]}"


def _dials(scan: Scan, bounds: Sequence[_Bound]) -> str:
    """Names the settings that the bounds depend on."""
    settings = scan.settings
    texts = {
        "speed": shown(settings.speed[0], "m/s"),
        "half_angle": f"±{shown(settings.half_angle[0], 'deg')}",
        "scan_rate": shown(settings.scan_rate[0], "Hz"),
        "pulse_rate": shown(settings.pulse_rate[0] / 1000, "kHz"),
    }
    turned = {
        name: replace(scan, settings=replace(settings, **{name: getattr(settings, name) * 0.9})) for name in texts
    }
    named = [text for name, text in texts.items() if any(bound.moves_with(turned[name]) for bound in bounds)]
    return f" Nearest settings: {', '.join(named)}." if named else ""
