"""Whether the aircraft can fly the path in the times that the plan states."""

from collections.abc import Iterator

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.plan import Plan
from lidarplan.site.frame import Frame
from lidarplan.verify.track import ROUNDING, SHARP, TICK, Flight, Track, bends, crab_angles, place, wind_of

GRAVITY = 9.80665
RATE_SLACK = 1.02
"""Chords stand for arcs, and even steps for a steady change, which makes a rate look slightly greater than it is."""
ACCELERATION_SLACK = 1.1
"""A step at an even speed stands for a second or two of speeding up."""
_STEADY = 2.0
_CHANGE = 3.0
"""Seconds over which a velocity is taken, and between two that are compared: an autopilot rounds a bend so."""


def motion_faults(plan: Plan, flight: Flight, frame: Frame) -> Iterator[str]:
    speeds = {line.name: plan.settings_of(line).speed_mps for line in plan.lines}
    banks = plan.spec.aircraft.turns == "banked"
    yield from _sharp_turns(plan, flight, frame) if banks else _sudden_changes(plan, flight, frame)
    for track in flight.tracks:
        yield from _wrong_speeds(plan, track, speeds.get(track.line or ""), frame)
        yield from _steep_climbs(plan, track, frame)


def _speeds(steps: Points, seconds: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest speed that each step's rounded figures can stand for."""
    return (abs(steps) - ROUNDING) / (seconds + TICK), (abs(steps) + ROUNDING) / np.maximum(seconds - TICK, 1e-9)


def _wrong_speeds(plan: Plan, track: Track, line_speed: float | None, frame: Frame) -> Iterator[str]:
    """The first limit that the track breaks. A multirotor may be slower than its setting; an aeroplane holds it."""
    aircraft, steps, seconds = plan.spec.aircraft, np.diff(track.points), np.diff(track.times)
    slowest, fastest = _speeds(steps - wind_of(plan) * seconds, seconds)
    limits = [("an airspeed", slowest, 1, aircraft.speed.max, "aircraft.speed is at most")]
    if aircraft.turns == "banked":
        limits.append(("an airspeed", fastest, -1, aircraft.speed.min, "aircraft.speed is at least"))
        if line_speed:
            limits.append(("an airspeed", slowest, 1, line_speed, "the line's is"))
            limits.append(("an airspeed", fastest, -1, line_speed, "the line's is"))
    else:
        over_ground = _speeds(steps, seconds)[0]
        limits.append(("a ground speed", over_ground, 1, aircraft.speed.max, "aircraft.speed is at most"))
        if line_speed:
            limits.append(("a ground speed", over_ground, 1, line_speed, "the line's is"))
    for what, speeds, sign, limit, source in limits:
        step = np.argmax(sign * speeds)
        if sign * (speeds[step] - limit) > (RATE_SLACK - 1) * limit:
            yield (
                f"The path has {what} of {speeds[step]:.1f} m/s on {track.name}, "
                f"at {place(frame, track.points[step])}; {source} {limit:.1f} m/s."
            )
            return


def _steep_climbs(plan: Plan, track: Track, frame: Frame) -> Iterator[str]:
    aircraft, rises = plan.spec.aircraft, np.diff(track.altitudes)
    descent_key = "descent_rate" if aircraft.descent_rate else "climb_rate"
    for verb, sign, key in (("climbs", 1, "climb_rate"), ("descends", -1, descent_key)):
        rates, limit = (sign * rises - ROUNDING) / (np.diff(track.times) + TICK), getattr(aircraft, key)
        if rates.max() > RATE_SLACK * limit:
            yield (
                f"The path {verb} at {rates.max():.2f} m/s on {track.name}, "
                f"at {place(frame, track.points[rates.argmax()])}; aircraft.{key} is {limit:g} m/s."
            )


def _sharp_turns(plan: Plan, flight: Flight, frame: Frame) -> Iterator[str]:
    aircraft, wind = plan.spec.aircraft, wind_of(plan)
    greatest = GRAVITY * np.tan(np.radians(aircraft.max_bank))
    distinct = np.flatnonzero(abs(np.diff(flight.points, prepend=np.inf)) > 5 * ROUNDING)
    # Between very short steps rounding hides the bend, so the path is also judged in chords of up to 5°.
    sag = aircraft.speed.min**2 / greatest * (1 - np.cos(SHARP / 4))
    coarse = distinct[bends((flight.points - wind * flight.times)[distinct], sag)] if len(distinct) > 1 else distinct
    for vertices in (distinct, coarse):
        sideways = _sideways_accelerations(flight, vertices, wind, greatest)
        if sideways.size and sideways.max() > RATE_SLACK * greatest:
            bank, vertex = np.degrees(np.arctan(sideways.max() / GRAVITY)), vertices[sideways.argmax() + 1]
            yield (
                f"The path needs {bank:.1f}° of bank {flight.where(vertex, frame)}; "
                f"aircraft.max_bank is {aircraft.max_bank:g}°."
            )
            return


def _sideways_accelerations(flight: Flight, vertices: Ints, wind: complex, greatest: float) -> Floats:
    """The least that each of these vertices needs, but for the first and the last."""
    steps, seconds = np.diff(flight.points[vertices]), np.maximum(np.diff(flight.times[vertices]), TICK)
    airspeeds = np.maximum(abs(steps / seconds - wind), 0.1)
    noses = steps * np.exp(1j * crab_angles(steps, airspeeds, wind))
    doubt = 2 * ROUNDING / abs(steps) + 2 * abs(wind) / airspeeds * TICK / seconds
    turned = abs(np.angle(noses[1:] / noses[:-1])) - doubt[1:] - doubt[:-1]
    # A vertex that only marks a change of climb splits a chord, whose parts still count as one.
    chord = np.cumsum(np.append(False, turned > 0))[: len(steps)]
    seconds, airspeeds = (np.bincount(chord, part)[chord] for part in (seconds, airspeeds * seconds))
    airspeeds = airspeeds / seconds
    # A longer step is a straight, and gives no more time to turn.
    seconds = np.minimum(seconds, SHARP * airspeeds / greatest)
    return np.asarray(turned / ((seconds[1:] + seconds[:-1]) / 2) * np.minimum(airspeeds[1:], airspeeds[:-1]))


def _sudden_changes(plan: Plan, flight: Flight, frame: Frame) -> Iterator[str]:
    """The aircraft is at rest before the path and after it."""
    # Between these moments the change of velocity runs evenly, so it is greatest at one of them.
    shifts = np.array([-_CHANGE - _STEADY, -_CHANGE, -_STEADY, 0]) + (_CHANGE + _STEADY) / 2
    moments = np.add.outer(flight.times, shifts).ravel()
    first, second, third, fourth = (np.interp(moments + shift, flight.times, flight.points) for shift in shifts)
    accelerations = abs((fourth - third) - (second - first)) / _STEADY / _CHANGE
    if accelerations.max() > ACCELERATION_SLACK * (limit := plan.spec.aircraft.acceleration):
        vertex = abs(flight.times - moments[accelerations.argmax()]).argmin()
        yield (
            f"The path needs an acceleration of {accelerations.max():.1f} m/s² {flight.where(int(vertex), frame)}; "
            f"aircraft.acceleration is {limit:g} m/s²."
        )
