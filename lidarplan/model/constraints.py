"""Every limit on the settings, each defined once: for the optimisers, the tables and the infeasibility report."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model import camera
from lidarplan.model.accuracy import Error
from lidarplan.model.scan import Scan
from lidarplan.spec.mission import Mission
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import Camera

Limit = Floats | float
Heights = tuple[Limit, Limit]
Unit = Literal["m", "m/s", "deg", "1/m2", "share", "Hz*deg"]

TOLERANCE = 1e-9
"""Relative. A solver that lands exactly on a limit must not fail on rounding."""
MAX_WIND_SHARE = 0.9
"""Of the airspeed. Nearer to it, upwind legs and turns take almost for ever."""
UNLIMITED = 1e9


@dataclass(frozen=True)
class Constraint:
    name: str
    equation: str | None
    key: str
    """The spec key that sets the limit."""
    sense: Literal["min", "max"]
    unit: Unit
    value: Callable[[Scan], Floats]
    heights: Callable[[Scan, Limit], Heights] | None = None
    """The same inequality solved for the height: its least and greatest value. None where the height has no part."""
    limit_of: Callable[[Scan], Limit] | None = None
    """For a limit that is not simply the value of `key`."""
    on_scan_rate: bool = False

    def limit(self, scan: Scan) -> Limit:
        return self.limit_of(scan) if self.limit_of else written_limit(scan.mission, self.key) or 0.0

    def excess(self, scan: Scan) -> Floats:
        """How far the value is past the limit, as a share of it; negative within it."""
        limit, value = self.limit(scan), self.value(scan)
        scale = 1.0 if self.unit == "share" else np.where(limit == 0, 1.0, np.abs(limit))
        return (limit - value if self.sense == "min" else value - limit) / scale - TOLERANCE


def written_limit(mission: Mission, key: str) -> float | None:
    value: object = mission
    for part in key.split("."):
        value = getattr(value, part, None)
    return float(value) if isinstance(value, int | float) else None


def constraints(mission: Mission) -> list[Constraint]:
    """Those that apply to a mission and can be checked with what it says of its equipment."""
    candidates = [*_ON_POINTS, *_ON_HEIGHT, *_on_errors(mission), *_on_reach(mission)]
    if mission.flight.altitude != "follow":  # A following line keeps under the ceiling by its profile.
        candidates.append(_CEILING)
    if mission.camera:
        candidates += _on_photos(mission.camera)
    if mission.flight.wind and mission.flight.wind.speed:
        candidates += _in_wind(mission.flight.wind.speed, mission.aircraft)
    return [c for c in candidates if c.limit_of or written_limit(mission, c.key) is not None]


def _above_relief(scan: Scan, headroom: Limit) -> Heights:
    return scan.relief + headroom, np.inf


def _headroom(scan: Scan) -> Floats:
    return scan.headroom


def _height(scan: Scan) -> Floats:
    return scan.height


def _dense_heights(scan: Scan, density: Limit) -> Heights:
    return 0.0, scan.density_height * scan.counted_swaths / np.maximum(density, 1e-9)


def _even_heights(scan: Scan, mismatch: Limit) -> Heights:
    if scan.pattern.sweeps_per_cycle is None:
        return 0.0, np.inf
    return scan.even_height * (1 - mismatch), scan.even_height * (1 + mismatch)


# fmt: off
_ON_POINTS = [
    Constraint("min_density", "5", "requirements.min_density", "min", "1/m2",
               lambda scan: scan.counted_density, _dense_heights),
    Constraint("max_density", "12", "requirements.max_density", "max", "1/m2",
               lambda scan: scan.density, lambda scan, limit: (scan.density_height / limit, np.inf)),
    Constraint("max_density_variation", "13", "requirements.max_density_variation", "max", "share",
               lambda scan: scan.density_variation,
               lambda scan, limit: _above_relief(scan, scan.relief / np.maximum(limit, 1e-9))),
    Constraint("max_spacing_mismatch", "6", "requirements.max_spacing_mismatch", "max", "share",
               lambda scan: scan.spacing_mismatch, _even_heights, on_scan_rate=True),
    Constraint("min_overlap", "24", "requirements.min_overlap", "min", "share", lambda scan: scan.overlap),
    Constraint("max_scan_product", "7", "sensor.max_scan_product", "max", "Hz*deg",
               lambda scan: scan.settings.scan_rate * scan.settings.half_angle, on_scan_rate=True),
]
_ON_HEIGHT = [
    Constraint("min_clearance", "11", "aircraft.min_clearance", "min", "m", _headroom, _above_relief,
               limit_of=lambda scan: scan.mission.aircraft.min_clearance or 1.0),
    Constraint("eye_safe_distance", "10", "sensor.eye_safe_distance", "min", "m", _headroom, _above_relief),
    Constraint("min_range", None, "sensor.min_range", "min", "m", _headroom, _above_relief),
    Constraint("min_height", None, "aircraft.height.min", "min", "m", _height, lambda _, limit: (limit, np.inf)),
    Constraint("max_height", None, "aircraft.height.max", "max", "m", _height, lambda _, limit: (0.0, limit)),
]
_CEILING = Constraint("ceiling", None, "aircraft.ceiling", "max", "m", _height, lambda _, limit: (0.0, limit))
# fmt: on


def _on_errors(mission: Mission) -> Iterator[Constraint]:
    def on_error(name: str, equation: str | None) -> Constraint:
        def error(scan: Scan) -> Error:
            known: Error = getattr(scan, name)
            return known

        def heights(scan: Scan, limit: Limit) -> Heights:
            return 0.0, error(scan).height_for(limit)

        key = f"requirements.max_{name}"
        return Constraint(f"max_{name}", equation, key, "max", "m", lambda scan: error(scan).at(scan.height), heights)

    horizontal = mission.navigation and mission.navigation.horizontal_error is not None
    vertical = mission.navigation and mission.navigation.vertical_error is not None
    if horizontal:
        yield on_error("horizontal_error", "8")
    if vertical:
        yield on_error("vertical_error", "9")
    if horizontal and vertical:
        yield on_error("total_error", None)


def _on_reach(mission: Mission) -> Iterator[Constraint]:
    def reach(kind: str, scan: Scan) -> Floats:
        limits = np.array([getattr(mode, kind) or UNLIMITED for mode in mission.sensor.pulse_rates])
        return limits[scan.settings.pulse_mode]

    on_reach = partial(Constraint, key="sensor.pulse_rates", sense="max", unit="m")
    if any(mode.max_height for mode in mission.sensor.pulse_rates):
        yield on_reach(
            "pulse_rate_height",
            "31",
            value=_height,
            heights=lambda _, limit: (0.0, limit),
            limit_of=partial(reach, "max_height"),
        )
    if any(mode.max_range for mode in mission.sensor.pulse_rates):
        yield on_reach(
            "pulse_rate_range",
            None,
            value=lambda scan: scan.slant_range,
            heights=lambda scan, limit: (0.0, limit / np.hypot(1, scan.tangent)),
            limit_of=partial(reach, "max_range"),
        )


# fmt: off
def _on_photos(lens: Camera) -> Iterator[Constraint]:
    yield Constraint("max_gsd", "16", "requirements.max_gsd", "max", "m",
                     lambda scan: camera.gsd(scan, lens), lambda _, limit: (0.0, limit / camera.pixel_angle(lens)))
    yield Constraint("min_photo_sidelap", "15", "requirements.min_photo_sidelap", "min", "share",
                     lambda scan: camera.sidelap(scan, lens))
    if lens.min_interval:
        yield Constraint("min_photo_endlap", "14", "requirements.min_photo_endlap", "min", "share",
                         lambda scan: camera.best_endlap(scan, lens),
                         lambda scan, limit: _above_relief(scan, camera.endlap_headroom(scan, lens, limit)))


def _in_wind(wind_speed: float, aircraft: Aircraft) -> Iterator[Constraint]:
    def airspeed(scan: Scan) -> Floats:
        """With corners the setting is a speed over the ground, and the aircraft has all its airspeed to hold it."""
        speed = scan.settings.speed
        return np.full_like(speed, scan.mission.aircraft.speed.max) if aircraft.turns == "corners" else speed

    yield Constraint("max_crab", None, "flight.max_crab", "max", "deg", lambda scan: np.degrees(scan.crab))
    yield Constraint("airspeed_over_wind", None, "flight.wind.speed", "min", "m/s",
                     airspeed, limit_of=lambda _: wind_speed / MAX_WIND_SHARE)
# fmt: on
