"""What any plan does over ground that is given as a formula, by brute force and with none of the product's code."""

from dataclasses import dataclass

import numpy as np
import shapely

DRONE = {
    "sensor": "minivux-3uav",
    "aircraft": {"preset": "multirotor", "ceiling": 120},
    "requirements": {"min_density": 50, "min_overlap": 0.3},
    "flight": {"altitude": "follow"},
}
STEADY_DRONE = DRONE | {"aircraft": DRONE["aircraft"] | {"speed": 12}}
"""With no speed to search for, it is planned in a fraction of the time."""
HELICOPTER = {
    "sensor": {"half_angle": 30, "scan_rate": 100, "pulse_rates": ["400 kHz"]},
    "aircraft": {"preset": "helicopter", "speed": 30, "height": [100, 400]},
    "requirements": {"min_overlap": 0.2},
    "flight": {"altitude": "follow"},
}


def changed(spec, **sections):
    return spec | {name: spec.get(name, {}) | keys for name, keys in sections.items()}


def rolling(seed, amplitude, wavelength):
    rng = np.random.default_rng(seed)
    waves = 2 * np.pi / wavelength * rng.uniform(0.4, 1, 5) * np.exp(1j * rng.uniform(0, 7, 5))
    phases = rng.uniform(0, 7, 5)
    return lambda x, y: (
        500 + amplitude * sum(np.sin(w.real * x + w.imag * y + p) for w, p in zip(waves, phases, strict=True))
    )


@dataclass
class Samples:
    """Of one leg, a metre or a tenth of a second apart."""

    points: np.ndarray
    altitudes: np.ndarray
    times: np.ndarray

    @staticmethod
    def of(chart, leg):
        points = chart.metres(leg.points) @ [1, 1j]
        times = np.linspace(0, leg.time_s, int(max(abs(np.diff(points)).sum(), 10 * leg.time_s)) + 2)
        return Samples(np.interp(times, leg.times_s, points), np.interp(times, leg.times_s, leg.altitudes_m), times)


def path_figures(chart, plan, ground, margin=0):
    """The least and the greatest height, and the greatest rates of climb and descent."""
    figures = []
    for leg in plan.legs:
        own = Samples.of(chart, leg)
        beside = own.points + margin * np.array([[0], [1j], [-1j]]) * np.exp(1j * np.angle(np.gradient(own.points)))
        heights, rates = own.altitudes - ground(beside.real, beside.imag), np.diff(own.altitudes) / np.diff(own.times)
        figures.append([-heights.min(), heights[0].max(), rates.max(), -rates.min()])
    depth, height, climb, descent = np.max(figures, axis=0)
    return {"clearance": -depth, "height": height, "climb": climb, "descent": descent}


def unserved(chart, plan, area, ground, overlap, reach, count=1200):
    """The points of the area and its outline that no line has abeam, within its strip and at most `reach` below."""
    rng = np.random.default_rng(0)
    west, south, east, north = area.bounds
    x, y = rng.uniform([[west], [south]], [[east], [north]], (2, 40 * count))
    inner = (x + 1j * y)[shapely.contains_xy(area, x, y)][:count]
    rim = shapely.get_coordinates(area.boundary.interpolate(np.linspace(0, 1, count // 2), normalized=True)) @ [1, 1j]
    left = np.concatenate([inner, rim])
    settings = {line.name: line for line in plan.lines}
    for leg in (leg for leg in plan.legs if leg.kind == "line"):
        own, tangent = Samples.of(chart, leg), np.tan(np.radians(settings[leg.line].half_angle_deg))
        every = np.unique(np.r_[0 : len(own.points) : 4, len(own.points) - 1])
        tracks = np.gradient(own.points)[every]
        offsets = (left[:, None] - own.points[every]) / (tracks / abs(tracks))
        point, step = np.nonzero((offsets.real[:, :-1] >= -0.1) & (offsets.real[:, 1:] <= 0.1))
        share = offsets.real[point, step] / (offsets.real[point, step] - offsets.real[point, step + 1])
        altitude = own.altitudes[every][step] + share * np.diff(own.altitudes[every])[step]
        depth = altitude - ground(left.real, left.imag)[point]
        is_served = (abs(offsets.imag[point, step]) <= (1 - overlap) * tangent * depth + 1) & (depth <= reach + 0.5)
        left = np.delete(left, point[is_served])
    return left
