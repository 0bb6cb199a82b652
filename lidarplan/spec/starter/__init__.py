"""The commented mission that `lidarplan init` writes: mission.yaml.in, and then the part for the kind of aircraft."""

from collections.abc import Mapping
from pathlib import Path
from string import Template

import yaml

from lidarplan.spec.starter.equipment import Equipment

UNKNOWN_REACH_HEIGHT = 1500.0
"""Metres, for a sensor whose reach is not known. Cautious: crewed systems survey for 8 /m² from 1,400 to 2,500 m."""
_QL1_PULSES = 300_000
"""A second, on the ground. With fewer, quality level 1 takes swaths too narrow to be worth flying."""
_NOTES_AT = 27
"""The column of the comments, as in the templates."""


def starter_text(
    name: str,
    aoi: Mapping[str, str],
    terrain: Mapping[str, str],
    equipment: Equipment,
    is_corridor: bool,
    knows_datum: bool,
    base: str | None = None,
) -> str:
    """`aoi` and `terrain` hold the keys that are known. Without a terrain the mission does not plan."""
    parts = {
        "name": [_scalar(name)],
        "aoi": _keys(aoi, _AOI_HINTS),
        "terrain": _keys(terrain, _DEM_HINTS) if terrain else _NO_GROUND,
        "sensor": [equipment.sensor],
        "sensor_notes": _sensor_notes(equipment),
        "aircraft": [equipment.aircraft],
        "height": [_height(equipment)],
        "standard": [_standard(equipment)],
        "lines": _lines(equipment, is_corridor, has_dem=bool(terrain)),
        "base": [f"base: {base}" if base else _noted("# base: {lat: ..., lon: ...}", "where you take off and land")],
        "autopilot": _autopilot(equipment, knows_datum),
    }
    files = (Path(__file__).with_name(f"{part}.yaml.in") for part in ("mission", equipment.kind))
    template = Template("".join(file.read_text(encoding="utf-8") for file in files))
    return template.substitute({key: "\n  ".join(lines) for key, lines in parts.items()})


def follows(equipment: Equipment, is_corridor: bool) -> bool:
    """Whether the lines should follow the ground. An aeroplane over an area keeps each line level."""
    return is_corridor or equipment.kind != "aeroplane"


def _lines(equipment: Equipment, is_corridor: bool, has_dem: bool) -> list[str]:
    if not follows(equipment, is_corridor):
        return ["heading: [0 deg, 360 deg]", _noted("altitude_step: 100 ft", "altitudes that a pilot can hold")]
    if not has_dem:  # As it stands, the mission must plan with terrain.elevation too.
        return [_noted("# altitude: follow", "advised, once there is a DEM: level lines fit only flat ground")]
    return [_noted("altitude: follow", "or per-line, for level lines")]


_AOI_HINTS = {
    "buffer": ("30 m", "to each side of a centre line, or round an area"),
    "layer": ("parcels", "where the file has several"),
    "crs": ("EPSG:32616", "where the file does not state it"),
}
_DEM_HINTS = {
    "unit": ("ft", "of the DEM's heights, where the file does not state it"),
    "datum": ("EGM96", "what they are above, likewise: SRTM is above EGM96, and 3DEP above NAVD88"),
    "water_level": ("0 m", "on a coast"),
}
_NO_GROUND = [
    "# The mission does not plan until you give one of these. `lidarplan dem AREA --out terrain.tif` downloads a DEM.",
    "# dem: terrain.tif",
    "# elevation: [... m, ... m]  # the lowest and the highest ground, under the turns too",
    "# datum: mean sea level      # what the heights are above, where no file states it",
]


def _keys(given: Mapping[str, str], hints: Mapping[str, tuple[str, str]]) -> list[str]:
    lines = [f"{key}: {_scalar(value)}" for key, value in given.items()]
    return lines + [_noted(f"# {key}: {value}", note) for key, (value, note) in hints.items() if key not in given]


def _sensor_notes(equipment: Equipment) -> list[str]:
    notes = ["# The preset does not know the following. Look in your sensor's manual before you fly."]
    notes.append("# eye_safe_distance: ... m")
    if not equipment.knows_reach:
        fastest = max(entry.rate.max for entry in equipment.resolved.sensor.pulse_rates)
        notes.append(f"# pulse_rates: [{{rate: {fastest / 1000:g} kHz, max_height: ... m}}]")
    return notes


def _height(equipment: Equipment) -> str:
    limits = equipment.resolved.aircraft.height
    if equipment.knows_reach:
        return _noted(f"# height: [{limits.min:g} m, {limits.max:g} m]", "above the lowest ground under a line")
    height = f"height: [{limits.min:g} m, {min(limits.max, UNKNOWN_REACH_HEIGHT):g} m]"
    return _noted(height, "above the lowest ground; the top is assumed, for want of the sensor's reach")


def _standard(equipment: Equipment) -> str:
    sensor = equipment.resolved.sensor
    pulses = max(entry.rate.max * (entry.pulse_efficiency or sensor.pulse_efficiency) for entry in sensor.pulse_rates)
    level, density = (1, 8) if pulses >= _QL1_PULSES else (2, 2)
    return _noted(f"preset: usgs-ql{level}", f"{density} pulses/m2, 10 cm vertical, a buffer of 100 m")


def _autopilot(equipment: Equipment, knows_datum: bool) -> list[str]:
    if equipment.dji_format is None:
        formats = "formats: [geojson, kml, mavlink, qgc, html]  # also ugcs"
        return [formats, _noted("autopilot: ardupilot", "or px4")]
    if knows_datum:
        return [f"formats: [geojson, kml, {equipment.dji_format}, html]"]
    return [f"formats: [geojson, kml, html]  # add {equipment.dji_format} once terrain.datum is set"]


def _noted(line: str, note: str) -> str:
    return f"{line:<{_NOTES_AT - 2}}  # {note}"


def _scalar(text: str) -> str:
    """Text as YAML, in quotes only where it needs them."""
    return yaml.safe_dump([text], allow_unicode=True, width=10_000).removeprefix("- ").strip()
