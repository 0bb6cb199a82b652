"""Whether the plan's own figures are those of its path. The crew's tables are written from them."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from lidarplan.plan import LineSettings, Plan
from lidarplan.site.frame import Frame
from lidarplan.spec.sections.equipment import KEEP_THEIR_PULSES, Sensor
from lidarplan.verify.swath import pulse_modes
from lidarplan.verify.track import SLACK, Track, bends, crab_angles, place, to_points, wind_of

TIME_SLACK = 0.003
"""The share by which a time along chords may differ from that along the arcs."""
FARTHEST = 3e6
"""Metres from the area's centre, beyond which the local frame means little."""


def shape_faults(plan: Plan, frame: Frame) -> Iterator[str]:
    """Faults that leave nothing to fly."""
    for leg in (*plan.legs, *plan.flown_legs):
        name = f"Leg {leg.order} of sortie {leg.sortie}"
        if not 2 <= len(leg.points) == len(leg.altitudes_m):
            yield f"{name} has {len(leg.points)} points and {len(leg.altitudes_m)} altitudes."
        elif not (abs(frame.to_local(np.array(leg.points))) < FARTHEST).all():
            yield f"{name} lies over {FARTHEST / 1000:.0f} km from the area. Its points must be [longitude, latitude]."
        if leg.times_s is None:
            if plan.spec.aircraft.turns == "corners":
                yield f"{name} has no times_s, which the path of a multirotor needs."
        elif len(leg.times_s) != len(leg.points) or not (np.diff(leg.times_s, prepend=0) >= 0).all():
            yield f"{name} lacks a rising time for each point."
    settings, wind = plan.settings, abs(wind_of(plan))
    common = LineSettings(
        settings.speed_mps,
        settings.half_angle_deg,
        settings.scan_rate_hz,
        settings.pulse_rate_hz,
        plan.quality.pulse_efficiency,
    )
    for own in sorted({common, *map(plan.settings_of, (*plan.lines, *plan.flown_lines))}):
        if not 0 < own.half_angle_deg < 90:
            yield f"A half angle of {own.half_angle_deg:g}° gives no swath."
        if min(own.speed_mps, own.scan_rate_hz, own.pulse_rate_hz, own.pulse_efficiency) <= 0:
            yield "The speed, the scan rate, the pulse rate and the pulse efficiency must all be above zero."
    slowest = min(own.speed_mps for own in (common, *map(plan.settings_of, plan.lines)))
    if plan.spec.aircraft.turns == "banked" and slowest <= wind:
        yield f"An airspeed of {slowest:g} m/s makes no way against a wind of {wind:g} m/s."


def line_faults(plan: Plan, frame: Frame, tracks: Sequence[Track]) -> Iterator[str]:
    """Each listed line is flown once, where the list says. `tracks` match `plan.legs`."""
    lines = {line.name: line for line in plan.lines}
    flights = Counter(leg.line for leg in plan.legs)
    yield from (f"The path flies line {name} {flights[name]} times." for name in lines if flights[name] != 1)
    for leg, track in zip(plan.legs, tracks, strict=True):
        if leg.kind not in ("line", "cross_line"):
            continue
        ends = track.points[[0, -1]]
        where = place(frame, ends[0])
        course = np.exp(1j * np.angle(np.diff(ends)))
        swerve = max(abs(((track.points - ends[0]) / course).imag).max(), np.ptp(track.altitudes))
        if plan.format == 1 and swerve > SLACK:
            yield f"The path is not straight and level on {track.name}, which starts at {where}."
        if (line := lines.get(leg.line or "")) is None:
            yield f"The list of lines lacks {track.name}, which starts at {where}."
            continue
        aside = abs(to_points(frame, [(line.start.lon, line.start.lat), (line.end.lon, line.end.lat)]) - ends).max()
        up = abs(line.altitude_m - track.altitudes.max())
        if max(aside, up) > SLACK:
            yield (
                f"The list of lines and the path differ on {track.name}, which starts at {where}: "
                f"by {aside:.1f} m over the ground and {up:.1f} m in height."
            )
        yield from _wrong_settings(plan, plan.settings_of(line), track)


def _wrong_settings(plan: Plan, settings: LineSettings, track: Track) -> Iterator[str]:
    sensor, max_crab = plan.spec.sensor, plan.spec.flight.max_crab
    for key, value, ranges in (
        ("half_angle", settings.half_angle_deg, [sensor.half_angle]),
        ("scan_rate", settings.scan_rate_hz, [sensor.scan_rate]),
        ("pulse_rates", settings.pulse_rate_hz, [entry.rate for entry in sensor.pulse_rates]),
    ):
        if not any(0.999 * one.min <= value <= 1.001 * one.max for one in ranges):
            yield f"The setting of {value:g} on {track.name} is outside sensor.{key}."
    if sensor.max_scan_product and settings.scan_rate_hz * settings.half_angle_deg > 1.001 * sensor.max_scan_product:
        yield f"The scan rate times the half angle on {track.name} is over sensor.max_scan_product."
    if settings.pulse_efficiency > 1.001 * (kept := _pulses_kept(sensor, settings)):
        yield f"The plan counts on {settings.pulse_efficiency:.1%} of the pulses on {track.name}; {kept:.1%} land."
    if max_crab is not None and plan.spec.aircraft.turns == "banked":
        steps = np.diff(track.points[bends(track.points)])
        crab = np.degrees(abs(crab_angles(steps, settings.speed_mps, wind_of(plan))).max(initial=0))
        if crab > max_crab + 0.01:
            yield f"The aircraft crabs by {crab:.1f}° on {track.name}; flight.max_crab is {max_crab:g}°."


def _pulses_kept(sensor: Sensor, settings: LineSettings) -> float:
    """Optics with a fixed sweep discard the pulses outside a narrower field."""
    shares = [entry.pulse_efficiency or sensor.pulse_efficiency for entry in pulse_modes(sensor, settings)]
    share = max(shares, default=1.0)
    if sensor.scanner in KEEP_THEIR_PULSES:
        return share
    return share * min(settings.half_angle_deg / (sensor.efficiency_half_angle or sensor.half_angle.max), 1)


def time_faults(plan: Plan, tracks: Sequence[Track]) -> Iterator[str]:
    """The times add up, and each sortie fits the endurance. `tracks` match `plan.legs`."""
    aircraft = plan.spec.aircraft
    allowance = aircraft.allowance if plan.spec.flight.base else 0.0
    sorties = dict.fromkeys((leg.sortie for leg in plan.legs), allowance)
    for leg, track in zip(plan.legs, tracks, strict=True):
        seconds = float(track.times[-1])
        sorties[leg.sortie] += seconds
        yield from _mismatch(f"Flying {track.name}", seconds, leg.time_s)
    stated = {sortie.number: sortie.duration_s for sortie in plan.sorties}
    for number, seconds in sorties.items():
        yield from _mismatch(f"Sortie {number}", seconds, stated.get(number, 0.0))
        if aircraft.sortie_limit is not None and seconds > aircraft.sortie_limit + 0.5:
            yield (
                f"Sortie {number} takes {seconds / 60:.1f} min; "
                f"aircraft.endurance less the reserve is {aircraft.sortie_limit / 60:.1f} min."
            )
    yield from _mismatch("The whole path", sum(sorties.values()), plan.duration_s)
    parts = plan.time_s
    yield from _mismatch(
        "The sum of time_s", parts.lines + parts.turns + parts.transit + parts.allowance, plan.duration_s
    )


def _mismatch(what: str, seconds: float, stated: float) -> Iterator[str]:
    if abs(seconds - stated) > TIME_SLACK * seconds + 0.1:
        yield f"{what} comes to {seconds:.1f} s; the plan says {stated:.1f} s."
