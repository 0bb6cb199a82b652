"""What changed between a saved plan and a fresh one, apart from the floating-point noise between machines."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyproj import Geod

from lidarplan.plan import Leg, Line, LonLat, Plan
from lidarplan.text import one_line

SAME_PLACE_M = 0.1
SAME_TIME_S = 0.1
NAMES_SHOWN = 6


def differences(saved: Plan, fresh: Plan) -> list[str]:
    """One sentence for each change, causes first. Empty where the plans are the same."""
    found = [
        *_values("spec key ", saved.spec.model_dump(mode="json"), fresh.spec.model_dump(mode="json"), 1e-9, 0),
        *_inputs(saved, fresh),
        *_time(saved, fresh),
        *_values("settings.", saved.settings.model_dump(), fresh.settings.model_dump(), 1e-5, 1e-3),
        *(list(_lines(saved.lines, fresh.lines)) or _own_settings(saved, fresh) or _path(saved.legs, fresh.legs)),
    ]
    # The rest follows from the above, so it is news only where they agree.
    found = found or _results(saved, fresh)
    if found and saved.lidarplan != fresh.lidarplan:
        found.insert(0, f"lidarplan {saved.lidarplan or '0.1.0'} made the saved plan, and this is {fresh.lidarplan}")
    return [one_line(text) for text in found]


def _values(prefix: str, old: dict[str, Any], new: dict[str, Any], relative: float, absolute: float) -> Iterator[str]:
    for key in dict.fromkeys([*old, *new]):
        before, after = old.get(key), new.get(key)
        if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
            before, after = dict(enumerate(before)), dict(enumerate(after))
        if isinstance(before, dict) and isinstance(after, dict):
            yield from _values(f"{prefix}{key}.", before, after, relative, absolute)
        elif isinstance(before, float) and isinstance(after, float):
            if not math.isclose(before, after, rel_tol=relative, abs_tol=absolute):
                yield f"{prefix}{key} changed from {before:.10g} to {after:.10g}"
        elif before != after:
            yield f"{prefix}{key} changed from {_shown(before)} to {_shown(after)}"


def _shown(value: object) -> str:
    text = "nothing" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:77]}..."


def _inputs(saved: Plan, fresh: Plan) -> Iterator[str]:
    old, new = ({item.path: item.sha256 for item in plan.inputs} for plan in (saved, fresh))
    for path in dict.fromkeys([*old, *new]):
        if old.get(path) != new.get(path):
            change = "is new" if path not in old else "is no longer read" if path not in new else "changed"
            yield f"input file {path} {change}"


def _time(saved: Plan, fresh: Plan) -> Iterator[str]:
    old, new = saved.duration_s, fresh.duration_s
    if not math.isclose(old, new, rel_tol=1e-5, abs_tol=SAME_TIME_S):
        yield f"flight time changed from {old:.1f} s to {new:.1f} s ({new - old:+.1f} s)"
    if len(saved.sorties) != len(fresh.sorties):
        yield f"number of sorties changed from {len(saved.sorties)} to {len(fresh.sorties)}"


def _lines(saved: list[Line], fresh: list[Line]) -> Iterator[str]:
    old, new = ({line.name: line for line in lines} for lines in (saved, fresh))
    if len(old) != len(new):
        yield f"number of lines changed from {len(old)} to {len(new)}"
    changes: dict[str, list[str]] = {
        "added": [name for name in new if name not in old],
        "removed": [name for name in old if name not in new],
    }
    common = [name for name in old if name in new]
    for name in common:
        for change in _line_changes(old[name], new[name]):
            changes.setdefault(change, []).append(name)
    for change, names in changes.items():
        if names:
            yield f"lines {change}: {_listed(sorted(names))}"
    if common != [name for name in new if name in old]:
        yield "lines are flown in another order"


def _line_changes(old: Line, new: Line) -> Iterator[str]:
    before, after = ([(at.lon, at.lat) for at in (line.start, line.end)] for line in (old, new))
    if not _same_places(before, after):
        yield "reversed" if _same_places(before, after[::-1]) else "moved"
    if abs(old.altitude_m - new.altitude_m) > SAME_PLACE_M:
        yield "at another altitude"
    if old.sortie != new.sortie:
        yield "in another sortie"
    if abs((old.photo_spacing_m or 0) - (new.photo_spacing_m or 0)) > SAME_PLACE_M:
        yield "with another photo spacing"


def _own_settings(saved: Plan, fresh: Plan) -> list[str]:
    """For plans with the same lines."""
    before, after = (list(plan.settings.model_dump().values()) for plan in (saved, fresh))
    if not np.allclose(before, after):
        return []  # The change of the plan's settings is told already.
    pairs = zip(saved.lines, fresh.lines, strict=True)
    names = [new.name for old, new in pairs if not np.allclose(saved.settings_of(old), fresh.settings_of(new), 1e-4)]
    return [f"lines with other settings: {_listed(sorted(names))}"] if names else []


def _path(saved: list[Leg], fresh: list[Leg]) -> Iterator[str]:
    if len(saved) != len(fresh):
        yield f"number of legs changed from {len(saved)} to {len(fresh)}"
    elif legs := [new for old, new in zip(saved, fresh, strict=True) if not _same_leg(old, new)]:
        yield f"path changed: {_listed([f'leg {leg.order} of sortie {leg.sortie}' for leg in legs])}"


def _same_leg(old: Leg, new: Leg) -> bool:
    """Noise can add a vertex to an arc, so legs are compared at equal shares of their lengths."""
    geod = Geod(ellps="WGS84")
    shares, vertices, sag = [], [], 0.0
    for leg in (old, new):
        lon, lat = np.array(leg.points).T
        out, back, steps = geod.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
        shares.append(np.r_[0, np.cumsum(steps)] / max(steps.sum(), 1e-9))
        vertices.append((np.unwrap(lon, period=360), lat, leg.altitudes_m))
        bends = np.radians(np.abs((out[1:] - back[:-1]) % 360 - 180))
        sag = max(sag, np.max(np.minimum(steps[1:], steps[:-1]) * bends / 4, initial=0))
    slack = SAME_PLACE_M + (sag if len(old.points) != len(new.points) else 0)
    at = np.concatenate(shares)
    a, b = ([np.interp(at, share, values) for values in own] for share, own in zip(shares, vertices, strict=True))
    return bool(np.max(geod.inv(a[0], a[1], b[0], b[1])[2]) <= slack and np.max(np.abs(a[2] - b[2])) <= slack)


def _same_places(old: Sequence[LonLat], new: Sequence[LonLat]) -> bool:
    geod = Geod(ellps="WGS84")
    return all(geod.inv(*a, *b)[2] <= SAME_PLACE_M for a, b in zip(old, new, strict=True))


def _results(saved: Plan, fresh: Plan) -> list[str]:
    """Left out: text, and the search's estimates, which a new release may improve without changing the flight."""
    keys: dict[str, Any] = dict.fromkeys(("name", "area_m2", "cost", "time_s", "terrain", "quality"), True)
    keys |= {"constraints": {"__all__": {"name", "value", "limit", "satisfied"}}, "front": {"points", "picked"}}
    keys |= {"clearance": {"least_m"}}
    old, new = (plan.model_dump(mode="json", include=keys) for plan in (saved, fresh))
    return list(_values("", old, new, 1e-3, 1e-3))


def _listed(names: list[str]) -> str:
    rest = len(names) - NAMES_SHOWN
    return ", ".join(names[:NAMES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")
