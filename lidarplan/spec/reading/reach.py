"""Settles how high each pulse rate of a built-in sensor may be flown where its reach is not known."""

from lidarplan.errors import InputError
from lidarplan.spec.reading.layers import Layers
from lidarplan.spec.reading.tree import Node
from lidarplan.spec.sections.equipment import PulseRate, Sensor


def within_flown_height(entry: PulseRate) -> PulseRate:
    """A reach from the manual replaces the height of a known flight."""
    return entry if entry.has_reach else entry.model_copy(update={"max_height": entry.flown_height})


def leaves_height_to_presets(tree: Node) -> bool:
    if not ((scanner := tree.get("sensor.scanner")) and scanner.source.built_in):
        return False
    limits = (tree.get(key) for key in ("aircraft.height", "aircraft.ceiling"))
    return all(
        part.source.built_in for node in limits if node for key, part in node.walk() if key not in ("min", "step")
    )


def with_known_reach(sensor: Sensor, listed: Sensor, tree: Node, layers: Layers) -> Sensor:
    """Keeps to the rates whose reach is known, unless the user has said how high to fly. `listed` is the preset."""
    entries = [_like_a_faster_rate(entry, listed) for entry in sensor.pulse_rates]
    known = [entry for entry in entries if entry.has_reach]
    if not leaves_height_to_presets(tree) or len(known) == len(entries):
        return sensor.model_copy(update={"pulse_rates": tuple(entries)})
    unknown = [entry.rate.max / 1000 for entry in entries if not entry.has_reach]
    cause = f"The sensor's reach is not known at {', '.join(f'{rate:g}' for rate in unknown)} kHz"
    remedy = (
        f"Give it from the manual, as in pulse_rates: [{{rate: {unknown[-1]:g} kHz, max_height: ... m}}], "
        "or end aircraft.height at a height from which you know that it reaches the ground."
    )
    if not known:
        layers.mistakes.append(InputError(f"{cause}, and the plan would fly as high as it can.", remedy, "sensor"))
        return sensor
    layers.warnings.append(f"sensor.pulse_rates: {cause}, which is left unused. {remedy}")
    return sensor.model_copy(update={"pulse_rates": tuple(known)})


def _like_a_faster_rate(entry: PulseRate, listed: Sensor) -> PulseRate:
    """Slower pulses are no weaker, so they reach at least as far."""
    faster = [other for other in map(within_flown_height, listed.pulse_rates) if other.rate.max >= entry.rate.max]
    faster = sorted((other for other in faster if other.has_reach), key=lambda other: other.rate.max)
    if entry.has_reach or not faster:
        return entry
    return entry.model_copy(update=faster[0].model_dump(include={"max_height", "max_range", "flown_height"}))
