"""Checks across keys. Each takes the sections that it needs by name, and runs if those are valid."""

from collections.abc import Callable, Iterator, Mapping
from inspect import signature

from lidarplan.errors import InputError
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import KEEP_THEIR_PULSES, Camera, Navigation, Sensor
from lidarplan.spec.sections.flight import Flight
from lidarplan.spec.sections.ground import TerrainSource
from lidarplan.spec.sections.method_knobs import check_knobs
from lidarplan.spec.sections.optimizer import Optimizer
from lidarplan.spec.sections.requirements import PHOTO_LIMITS, Requirements

Mistakes = Iterator[InputError]
HOW_TO_GIVE_TERRAIN = (
    "Set terrain.dem to a raster of heights, which `lidarplan dem AREA --out FILE` can download, "
    "or terrain.elevation to the ground's [lowest, highest]."
)
_FIGURES = {
    "horizontal_error": ["horizontal_error"],
    "vertical_error": ["vertical_error"],
    "total_error": ["horizontal_error", "vertical_error"],
}


def cross_check(parts: Mapping[str, object]) -> Mistakes:
    """`parts` holds the valid sections, and as `standard` the built-in preset of the requirements."""
    for check in _CHECKS:
        needed = signature(check).parameters
        if all(name in parts for name in needed):
            yield from check(*(parts[name] for name in needed))


def _one_terrain(terrain: TerrainSource) -> Mistakes:
    if terrain.dem and terrain.elevation:
        remedy = "Keep one. null removes one that comes from another file."
        yield InputError("The terrain has both a dem and an elevation.", remedy, "terrain.elevation")
    elif not terrain.dem and not terrain.elevation:
        yield InputError("The terrain is not given.", HOW_TO_GIVE_TERRAIN, "terrain")
    elif terrain.elevation:
        for name in ("unit", "crs"):
            if getattr(terrain, name):
                remedy = "Remove it. An elevation carries its own unit, as in 500 ft."
                yield InputError("This describes a DEM, and there is none.", remedy, f"terrain.{name}")
        if terrain.elevation.step:
            yield InputError("The ground has no steps.", "Remove it.", "terrain.elevation.step")


def _altitudes_have_a_dem(terrain: TerrainSource, flight: Flight) -> Mistakes:
    causes = {"per-line": "Altitudes per line need a DEM.", "follow": "Following the ground needs a DEM."}
    if flight.altitude in causes and terrain.elevation and not terrain.dem:
        yield InputError(causes[flight.altitude], "Give terrain.dem, or write fixed.", "flight.altitude")


def _steps_are_level(flight: Flight) -> Mistakes:
    if flight.altitude == "follow" and flight.altitude_step:
        cause = "A line that follows the ground has no one altitude to round."
        yield InputError(cause, "Remove it, or write altitude: per-line.", "flight.altitude_step")


def _scan_product(sensor: Sensor) -> Mistakes:
    least = sensor.half_angle.min * sensor.scan_rate.min
    if sensor.max_scan_product is not None and least > sensor.max_scan_product:
        cause = f"The lowest scan rate times the narrowest half angle is already {least:g}."
        yield InputError(cause, "Lower one of the two, or raise this limit.", "sensor.max_scan_product")


def _polygon_efficiency(sensor: Sensor) -> Mistakes:
    if sensor.efficiency_half_angle is None:
        return
    if sensor.scanner in KEEP_THEIR_PULSES:
        kind = "An oscillating mirror" if sensor.scanner == "oscillating" else "A circular scanner"
        remedy = "Remove it, or write scanner: polygon."
        yield InputError(f"{kind} keeps its pulses at any angle.", remedy, "sensor.efficiency_half_angle")
        return
    best = max(entry.pulse_efficiency or sensor.pulse_efficiency for entry in sensor.pulse_rates)
    if (share := best * sensor.half_angle.max / sensor.efficiency_half_angle) > 1 + 1e-9:
        cause = f"At {sensor.half_angle.max:g} deg, {share * 100:.0f} % of the pulses would reach the ground."
        yield InputError(cause, "Narrow it, or correct pulse_efficiency and its half angle.", "sensor.half_angle")


def _prism_field(sensor: Sensor) -> Mistakes:
    whole = sensor.efficiency_half_angle or sensor.half_angle.max
    if sensor.scanner.startswith("prism") and sensor.half_angle.min < whole:
        remedy = f"Write {whole:g} deg. To rely less on the swath's edges, raise requirements.min_overlap."
        yield InputError("The prisms fix the field of view.", remedy, "sensor.half_angle")


def _density_band(requirements: Requirements) -> Mistakes:
    low, high = requirements.min_density, requirements.max_density
    if low is not None and high is not None and low > high:
        cause = f"min_density ({low:g}) is above max_density ({high:g})."
        yield InputError(cause, "Raise max_density, or lift it with null.", "requirements.min_density")


def _variant_has_a_camera(variant: str | None, camera: Camera | None) -> Mistakes:
    if camera is None and variant in ("P3", "P4"):
        yield InputError(f"{variant} takes photographs, and there is no camera.", "Add camera: dss-322.", "variant")


def _photo_limits_have_a_camera(requirements: Requirements, camera: Camera | None) -> Mistakes:
    for name in PHOTO_LIMITS:
        if camera is None and getattr(requirements, name) is not None:
            yield InputError("There is no camera.", "Add one, or remove this limit.", f"requirements.{name}")


def _error_limits(requirements: Requirements, standard: Requirements, navigation: Navigation | None) -> Mistakes:
    """A standard's own limit may go unchecked, with a warning from the planner. The user's may not."""
    for error in _FIGURES:
        if getattr(requirements, f"max_{error}") not in (None, getattr(standard, f"max_{error}")):
            yield from _known(error, navigation, f"requirements.max_{error}")


def _trade_off(optimizer: Optimizer, navigation: Navigation | None) -> Mistakes:
    if optimizer.trade_off in _FIGURES:
        yield from _known(str(optimizer.trade_off), navigation, "optimizer.trade_off")


def _known(error: str, navigation: Navigation | None, key: str) -> Mistakes:
    if navigation is None:
        yield InputError("Errors follow from the GNSS/IMU unit, and there is none.", "Add navigation: pos-av-610.", key)
    elif missing := [f"navigation.{name}" for name in _FIGURES[error] if getattr(navigation, name) is None]:
        yield InputError(f"This needs {' and '.join(missing)}.", "Add the figure from the unit's datasheet.", key)


def _sorties(aircraft: Aircraft) -> Mistakes:
    limit = aircraft.sortie_limit
    if limit is None and aircraft.reserve is not None:
        yield InputError("A reserve is a part of the endurance.", "Add aircraft.endurance.", "aircraft.reserve")
    if limit is not None and aircraft.endurance is not None and limit <= aircraft.allowance:
        cause = (
            f"An endurance of {aircraft.endurance / 60:g} min leaves no time to survey after the reserve of "
            f"{(aircraft.endurance - limit) / 60:g} min and the allowance of {aircraft.allowance / 60:g} min."
        )
        key = "aircraft.endurance" if aircraft.reserve is None else "aircraft.reserve"
        yield InputError(cause, "Lower aircraft.reserve or aircraft.allowance.", key)


def _endurance_has_a_base(aircraft: Aircraft, flight: Flight) -> Mistakes:
    if aircraft.endurance is not None and flight.base is None:
        remedy = "Add flight.base: {lat: ..., lon: ...}."
        yield InputError("Sorties need a place to start and end.", remedy, "aircraft.endurance")


def _wind_can_be_flown(aircraft: Aircraft, flight: Flight) -> Mistakes:
    if flight.wind and flight.wind.speed >= aircraft.speed.max:
        cause = f"A wind of {flight.wind.speed:.1f} m/s is not below the top airspeed, {aircraft.speed.max:.1f} m/s."
        yield InputError(cause, "Check its unit: a bare number is m/s.", "flight.wind.speed")


_CHECKS: list[Callable[..., Mistakes]] = [
    _one_terrain,
    _altitudes_have_a_dem,
    _steps_are_level,
    _scan_product,
    _polygon_efficiency,
    _prism_field,
    _density_band,
    _variant_has_a_camera,
    _photo_limits_have_a_camera,
    _error_limits,
    _trade_off,
    _sorties,
    _endurance_has_a_base,
    _wind_can_be_flown,
    check_knobs,
]
