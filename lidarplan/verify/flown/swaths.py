"""A pass as the scanner flew it, without the receiver's noise."""

from math import ceil

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.plan import Plan
from lidarplan.verify.flown.passes import Pass
from lidarplan.verify.flown.planned import PlannedLine
from lidarplan.verify.flown.tolerances import TOLERANCES
from lidarplan.verify.flown.trails import STEP_S
from lidarplan.verify.swath import Swath
from lidarplan.verify.track import SHARP, bends, crab_angles, wind_of

SPEED_WINDOW_S = 10.0
"""Over which the speed is taken. A metre of noise in the positions then moves it by 0.14 m/s."""
_PATH_WINDOW = 0.3
"""Flying heights over which the path is smoothed. That cuts a bend with a radius of one height by 0.2 % of it."""
_MOST_CRAB = np.radians(80)


def flown_swath(one: Pass, plan: Plan) -> Swath:
    planned, trail, fixes = one.planned, one.trail, one.fixes
    count = max(ceil(np.ptp(one.stations) / (planned.speed * STEP_S)), 2)
    stations, step = np.linspace(one.stations[0], one.stations[-1], count + 1, retstep=True)

    def evenly(values: Floats) -> Floats:
        return np.asarray(np.interp(one.way * stations, one.way * one.stations, values[fixes]))

    window = max(_PATH_WINDOW * planned.height, 3 * planned.speed * trail.interval)
    fixed = np.asarray(evenly(trail.points.real) + 1j * evenly(trail.points.imag), np.complex128)
    points = _path(fixed, planned.point(stations), window / abs(step))
    times = _steadied(evenly(trail.times), planned.time(stations))
    courses = np.exp(1j * np.angle(np.gradient(points)))
    roll, pitch = np.nan_to_num(evenly(trail.roll)), np.nan_to_num(evenly(trail.pitch))

    noses = evenly(np.cos(trail.nose)) + 1j * evenly(np.sin(trail.nose))
    if np.isfinite(noses).all():
        if np.median((noses / courses).real) < 0:  # A multirotor that flies backwards scans the same plane.
            noses, roll, pitch = -noses, -roll, -pitch
        crab = np.clip(np.angle(noses / courses), -_MOST_CRAB, _MOST_CRAB)
    elif plan.spec.aircraft.turns == "banked":
        crab = crab_angles(courses, planned.swath.settings.speed_mps, wind_of(plan))
    else:
        crab = np.zeros(len(points))

    # The first and the last fix lie a little inside the line's ends.
    reached = np.isin(one.span, [0, planned.length])
    beyond = reached * (abs(stations[[0, -1]] - one.span) + TOLERANCES.line_end_s * planned.speed)
    own = planned.swath
    swath = Swath(own.name, own.is_survey, own.settings, points, evenly(trail.altitudes), times, crab, roll, pitch)
    return _carried_on(swath, beyond)


def reflown_swath(planned: PlannedLine) -> Swath:
    """What the line would be credited with, if it were flown just as planned."""
    return _carried_on(planned.swath, np.full(2, TOLERANCES.line_end_s * planned.speed))


def _carried_on(swath: Swath, metres: Floats) -> Swath:
    """Straight and level, so far before its start and after its end."""
    corners = bends(swath.points)
    before, after = np.diff(swath.points[corners])[[0, -1]]
    shares = metres / abs(np.array([before, after]))
    earlier, later = shares * np.diff(swath.times[corners])[[0, -1]]
    points = [swath.points[0] - shares[0] * before, *swath.points, swath.points[-1] + shares[1] * after]
    times = [swath.times[0] - earlier, *swath.times, swath.times[-1] + later]
    altitudes, crab, roll, pitch = (
        np.pad(np.broadcast_to(each, swath.points.shape), 1, "edge")
        for each in (swath.altitudes, swath.crab, swath.roll, swath.pitch)
    )
    kept = swath.name, swath.is_survey, swath.settings
    return Swath(*kept, np.array(points), altitudes, np.array(times), crab, roll, pitch)


def _path(fixed: Points, planned: Points, window: float) -> Points:
    """Smoothed further while noise still bends it sharply, which would open a false wedge in the swath."""
    for wider in (1, 2, 4):
        path = _smoothed(fixed, wider * window)
        askew = np.diff(path) * np.diff(_smoothed(planned, wider * window)).conj()
        if abs(np.angle(askew[1:] * askew[:-1].conj())).max() < SHARP / 2:
            break
    return path


def _smoothed(values: Points, window: float) -> Points:
    """By a bell that is `window` values wide. A straight stays as it is, ends included.

    >>> _smoothed(np.arange(5.0), 4).round(9).tolist()
    [0.0, 1.0, 2.0, 3.0, 4.0]
    """
    half = min(ceil(window / 2), len(values) - 1)
    bell = np.hanning(2 * half + 1) if half > 1 else np.array([0.0, 1, 0])
    padded = np.pad(values, half, "reflect", reflect_type="odd")
    return np.asarray(np.convolve(padded, bell / bell.sum(), "valid"))


def _steadied(times: Floats, planned: Floats) -> Floats:
    """Each step takes its planned time, stretched as the flight's was over the window round it."""
    steps = np.arange(len(times) - 1)
    window = min(round(SPEED_WINDOW_S / STEP_S), len(steps))
    first = np.clip(steps - window // 2, 0, len(steps) - window)
    stretch = (times[first + window] - times[first]) / abs(planned[first + window] - planned[first])
    return np.asarray(times[0] + np.append(0, np.cumsum(stretch * abs(np.diff(planned)))))
