"""Settles what a spec leaves to follow from its other keys. Each step works on the sections that are valid."""

from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from lidarplan.errors import safety_warning
from lidarplan.spec.reading.layers import Layers
from lidarplan.spec.reading.reach import with_known_reach, within_flown_height
from lidarplan.spec.reading.tree import Node
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import KEEP_THEIR_PULSES, PulseRate, Sensor
from lidarplan.spec.sections.flight import Flight
from lidarplan.spec.sections.method_knobs import foreign_knobs
from lidarplan.spec.sections.optimizer import Optimizer
from lidarplan.spec.sections.requirements import PHOTO_LIMITS, Requirements

Parts = dict[str, Any]
"""The valid top-level keys of a mission."""


def resolve(parts: Parts, tree: Node, layers: Layers) -> None:
    if {"terrain", "camera", "variant"} <= parts.keys():
        elevation = parts["terrain"].elevation
        undulating = elevation is None or elevation.min < elevation.max
        parts["variant"] = parts["variant"] or f"P{1 + undulating + 2 * (parts['camera'] is not None)}"
    if {"terrain", "flight"} <= parts.keys() and parts["flight"].altitude is None:
        altitude = "per-line" if parts["terrain"].dem else "fixed"
        parts["flight"] = parts["flight"].model_copy(update={"altitude": altitude})
    if "requirements" in parts:
        parts["requirements"] = _limits_that_apply(parts, tree)
    if "optimizer" in parts:
        parts["optimizer"] = _without_inherited_knobs(parts["optimizer"], tree, layers.warnings)
    if {"aircraft", "flight"} <= parts.keys():
        parts["aircraft"] = _aircraft(parts["aircraft"], parts["flight"], tree, layers.warnings)
    if "sensor" in parts:
        parts["sensor"] = _sensor(parts, tree, layers)


def _aircraft(aircraft: Aircraft, flight: Flight, tree: Node, warnings: list[str]) -> Aircraft:
    """A preset's figure gives way where the rest of the spec has no use for it."""

    def is_preset(name: str) -> bool:
        return bool((node := tree.get(f"aircraft.{name}")) and node.source.built_in)

    update: dict[str, float | None] = {}
    if is_preset("descent_rate") and aircraft.greatest_descent > aircraft.climb_rate:
        update["descent_rate"] = aircraft.climb_rate
    if is_preset("reserve") and not is_preset("endurance"):
        update["reserve"] = None
    if is_preset("endurance") and aircraft.endurance and flight.base is None:
        update |= {"endurance": None, "reserve": None}
        warnings.append(
            safety_warning(
                f"Without flight.base the flight is not divided into sorties, and may outlast the aircraft's "
                f"{aircraft.endurance / 60:g} min. Add flight.base: {{lat: ..., lon: ...}}."
            )
        )
    return aircraft.model_copy(update=update)


def _sensor(parts: Parts, tree: Node, layers: Layers) -> Sensor:
    sensor: Sensor = parts["sensor"]
    listed, preset = None, layers.presets.get("sensor")
    with suppress(ValidationError):  # A shared file may hold only a part of a sensor.
        listed = preset and Sensor.model_validate(preset.plain())
    if listed:
        sensor = _within_listed(sensor, listed, layers.warnings)
    sensor = sensor.model_copy(update={"pulse_rates": tuple(map(within_flown_height, sensor.pulse_rates))})
    if not (listed and (scanner := tree.get("sensor.scanner")) and scanner.source.built_in):
        return sensor
    # The density of one swath bounds the height, and the presets of release 0.1 have always been left to that.
    all_swaths = "requirements" in parts and parts["requirements"].density_from == "all-swaths"
    if all_swaths or any(entry.flown_height for entry in listed.pulse_rates):
        return with_known_reach(sensor, listed, tree, layers)
    return sensor


def _limits_that_apply(parts: Parts, tree: Node) -> Requirements:
    variant = parts.get("variant")
    applies = {"max_density": variant in ("P1", "P3"), "max_density_variation": variant in ("P2", "P4")}
    applies |= dict.fromkeys(PHOTO_LIMITS, variant in ("P3", "P4") and parts.get("camera") is not None)
    lifted = [
        name
        for name in applies
        if not applies[name] and (node := tree.get(f"requirements.{name}")) and node.source.built_in
    ]
    requirements: Requirements = parts["requirements"]
    return requirements.model_copy(update=dict.fromkeys(lifted))


def _without_inherited_knobs(optimizer: Optimizer, tree: Node, warnings: list[str]) -> Optimizer:
    """A method chosen by --set, or over an extended file, sheds the knobs of the method that it replaces."""
    chosen = [node.source.rank for key in ("method", "solver") if (node := tree.get(f"optimizer.{key}"))]
    inherited = [
        name
        for name in foreign_knobs(optimizer)
        if (node := tree.get(f"optimizer.{name}")) and any(node.source.rank < rank for rank in chosen)
    ]
    if inherited:
        warnings.append(f"optimizer: The method {optimizer.method} leaves {', '.join(inherited)} unused.")
    return optimizer.model_copy(update={name: Optimizer.model_fields[name].default for name in inherited})


def _within_listed(sensor: Sensor, listed: Sensor, warnings: list[str]) -> Sensor:
    """Narrowing a preset's pulse rates or angle must not shed what is known of them."""

    def completed(entry: PulseRate) -> PulseRate:
        for known in listed.pulse_rates:
            if known.rate.min <= entry.rate.min and entry.rate.max <= known.rate.max:
                return known.model_copy(update={name: getattr(entry, name) for name in entry.model_fields_set})
        if entry.model_fields_set == {"rate"} and not any(known.flown_height for known in listed.pulse_rates):
            warnings.append(
                f"sensor.pulse_rates: The preset does not list {entry.rate.max / 1000:g} kHz, so nothing is known "
                "of its reach. Give it a max_height or a max_range."
            )
        return entry

    update: dict[str, object] = {"pulse_rates": tuple(map(completed, sensor.pulse_rates))}
    same_optics = (sensor.scanner, sensor.pulse_efficiency) == (listed.scanner, listed.pulse_efficiency)
    if (
        same_optics
        and sensor.scanner not in KEEP_THEIR_PULSES
        and "efficiency_half_angle" not in sensor.model_fields_set
    ):
        update["efficiency_half_angle"] = listed.half_angle.max
    return sensor.model_copy(update=update)
