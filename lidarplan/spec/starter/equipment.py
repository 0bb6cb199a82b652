"""The sensor and the aircraft of a new mission, and the kind of job that they make."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from lidarplan.errors import InputError
from lidarplan.spec.load import parse_mission
from lidarplan.spec.mission import Mission
from lidarplan.spec.presets import DEFAULT_AIRCRAFT, find_presets, preset_names
from lidarplan.spec.values.section import suggest

Kind = Literal["drone", "helicopter", "aeroplane"]

_USUAL_SENSOR = {
    "dji-m350": "zenmuse-l2",
    "dji-m300": "zenmuse-l2",
    "dji-m400": "zenmuse-l3",
    "multirotor": "minivux-3uav",
    "helicopter": "vux-120",
    "survey-twin": "vq-1560ii",
    DEFAULT_AIRCRAFT: "vq-780i",
}
_LEAST_CREWED_REACH = 500.0
"""Metres. A sensor that reaches less cannot survey hills from an aeroplane's clearance of 1,000 ft."""


@dataclass(frozen=True)
class Equipment:
    sensor: str
    aircraft: str
    resolved: Mission
    """A mission of nothing but these two presets."""

    @property
    def kind(self) -> Kind:
        if self.resolved.aircraft.turns == "corners":
            return "drone"
        return "helicopter" if self.aircraft == "helicopter" else "aeroplane"

    @property
    def dji_format(self) -> str | None:
        """What a DJI aircraft is flown from, since it reads no MAVLink. DJI's own missions need a DJI sensor."""
        if not self.resolved.aircraft.dji_code:
            return None
        return "dji" if self.resolved.sensor.dji_code else "ugcs"

    @property
    def knows_reach(self) -> bool:
        return any(entry.has_reach or entry.flown_height for entry in self.resolved.sensor.pulse_rates)


def choose_equipment(sensor: str | None, aircraft: str | None) -> Equipment:
    """Where only one is named, the other is what usually goes with it."""
    sensor, aircraft = sensor and _preset("sensor", sensor), aircraft and _preset("aircraft", aircraft)
    aircraft = aircraft or (_usual_aircraft(sensor) if sensor else DEFAULT_AIRCRAFT)
    sensor = sensor or _USUAL_SENSOR.get(aircraft, _USUAL_SENSOR[DEFAULT_AIRCRAFT])
    equipment = Equipment(sensor, aircraft, _resolved(sensor, aircraft))
    _check_fit(equipment)
    return equipment


def _preset(section: str, name: str) -> str:
    for preset in find_presets(name):
        if preset.section == section:
            return preset.name
    remedy = f"{suggest(name, preset_names(section))} For one of your own, start from the nearest and edit the mission."
    raise InputError(f"There is no {section} preset {name}.", remedy.strip(), f"--{section}")


def _usual_aircraft(sensor: str) -> str:
    if usual := [aircraft for aircraft, carried in _USUAL_SENSOR.items() if carried == sensor]:
        return usual[0]
    resolved = _resolved(sensor, DEFAULT_AIRCRAFT)
    if resolved.sensor.dji_code:
        return "dji-m350"
    return "multirotor" if _greatest_reach(resolved) < _LEAST_CREWED_REACH else DEFAULT_AIRCRAFT


def _check_fit(equipment: Equipment) -> None:
    mission, sensor, aircraft = equipment.resolved, equipment.sensor, equipment.aircraft
    if (reach := _greatest_reach(mission)) <= mission.clearance:
        cause = (
            f"The {sensor} reaches {reach:.0f} m, and the {aircraft} stays {mission.clearance:.0f} m above the ground."
        )
        raise InputError(cause, f"Choose --aircraft {_usual_aircraft(sensor)}, or another sensor.")
    if (nearest := mission.sensor.min_range or 0) >= mission.aircraft.height.max:
        cause = f"The {sensor} sees nothing nearer than {nearest:.0f} m, and the {aircraft} does not fly so high."
        raise InputError(cause, f"Choose --aircraft {_usual_aircraft(sensor)}, or another sensor.")


def _greatest_reach(mission: Mission) -> float:
    return max(min(entry.max_height or inf, entry.max_range or inf) for entry in mission.sensor.pulse_rates)


def _resolved(sensor: str, aircraft: str) -> Mission:
    anywhere = {"aoi": "area.kml", "terrain": {"elevation": 0}, "flight": {"base": {"lat": 0, "lon": 0}}}
    return parse_mission(anywhere | {"sensor": sensor, "aircraft": aircraft})
