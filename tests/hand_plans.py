"""Plans laid by hand, with geometry simple enough to check on paper."""

import numpy as np
from pyproj import Geod, Proj

from lidarplan.plan import Plan

GEOD = Geod(ellps="WGS84")
SPEED, LENGTH, SPACING, RUN_IN = 50.0, 3000.0, 1200.0, 1000.0
PLACES = {"north-east": (8.5, 47.4), "south-west": (-70.6, -33.4), "across-180": (179.995, -16.8)}
MARKUP = '</title><script>alert(1)</script>[/red] "{{ 7*7 }}" $x^$ :smile:'
SPEC = {
    "name": "ridge",
    "aoi": {"path": "ridge.geojson"},
    "terrain": {"dem": ["ridge.tif"]},
    "sensor": {
        "half_angle": {"min": 1, "max": 25},
        "scan_rate": {"min": 1, "max": 70},
        "pulse_rates": [{"rate": {"min": 70000, "max": 70000}}],
    },
    "aircraft": {"speed": {"min": 45, "max": 72}, "height": {"min": 80, "max": 3500}, "max_bank": 25, "run_in": 20},
}
SETTINGS = {
    "height_m": 900,
    "speed_mps": SPEED,
    "heading_deg": 90,
    "half_angle_deg": 20,
    "scan_rate_hz": 40,
    "pulse_rate_hz": 70000,
}


def distance(a, b):
    """Metres between two (lon, lat) pairs."""
    return GEOD.inv(a[0], a[1], b[0], b[1])[2]


def ends(plan):
    """Longitude, latitude and altitude of each line's start and end, in flying order."""
    return [(at.lon, at.lat, line.altitude_m) for line in plan.lines for at in (line.start, line.end)]


def changed(section, **values):
    return section.model_copy(update=values)


def hand_front(times=(1700, 1800, 2500, 2550, 3600), clusters=(1, 1, 2, 2, 3), picked=1, **keys):
    """The vertical error falls from 8.07 cm by 0.01 cm a row."""
    points = [
        {"duration_s": seconds, "vertical_error_m": 0.0807 - 0.0001 * row, "cluster": cluster, "settings": SETTINGS}
        | {"horizontal_error_m": 0.13, "total_error_m": 0.15, "density": 10}
        for row, (seconds, cluster) in enumerate(zip(times, clusters, strict=True))
    ]
    return {"trade_off": "vertical_error", "points": points, "picked": picked, **keys}


def hand_plan(centre=PLACES["north-east"], lines=4, sorties=1, base=False, photo_spacing=None, climb=30.0, **keys):
    """East-west lines from south to north, each `climb` above the last, joined by half circles."""
    projection = Proj(f"+proj=tmerc +lon_0={centre[0]} +lat_0={centre[1]} +datum=WGS84")

    def lonlat(points):
        points = np.asarray(points, complex)
        return np.column_stack(projection(points.real, points.imag, inverse=True)).tolist()

    def place(point):
        return dict(zip(("lon", "lat"), lonlat([point])[0], strict=True))

    def add_leg(kind, points, altitudes, line=None):
        order = 1 + sum(leg["sortie"] == sortie for leg in legs)
        seconds = np.abs(np.diff(points)).sum() / SPEED
        about = {"kind": kind, "sortie": sortie, "order": order, "time_s": seconds, "line": line}
        legs.append({**about, "points": lonlat(points), "altitudes_m": list(altitudes)})

    home, legs, rows = -9000 - 4000j, [], []
    for sortie, own in enumerate(np.array_split(np.arange(lines), sorties), 1):
        for index in own:
            way, z, name = (-1) ** index, 1200 + climb * index, f"L{index + 1:03}"
            start = -way * LENGTH / 2 + 1j * SPACING * index
            run_in, end = start - way * RUN_IN, start + way * LENGTH
            if index != own[0]:
                arc = run_in - 0.5j * SPACING * (1 + np.exp(-1j * way * np.linspace(0, np.pi, 37)))
                ramp = z - climb * (1 - np.linspace(0, 1, 37) ** 1.2)  # Uneven, as in wind.
                add_leg("turn", [start - 1j * SPACING, *arc, start], [z - climb, *ramp, z])
            elif base:
                add_leg("transit", [home, home + 3000j, run_in, start], [900, z + 200, z, z])
            add_leg("line", [start, (start + end) / 2, end], [z] * 3, name)
            rows.append(
                {"name": name, "kind": "line", "block": 1, "sortie": sortie, "altitude_m": z}
                | {"run_in": place(run_in), "start": place(start), "end": place(end), "heading_deg": 180 - 90 * way}
                | {"length_m": LENGTH, "time_s": LENGTH / SPEED, "ground_speed_mps": SPEED, "crab_deg": 0}
                | {"strip_width_m": SPACING, "lowest_ground_m": 300, "highest_ground_m": 400}
                | {"photo_spacing_m": photo_spacing}
            )
        if base:
            add_leg("transit", [end, end - 9000j, home], [z, z + 100, 900])

    def times(own):
        seconds = {
            kind: sum(leg["time_s"] for leg in own if leg["kind"] == kind) for kind in ("line", "turn", "transit")
        }
        parts = {"lines": seconds["line"], "turns": seconds["turn"], "transit": seconds["transit"], "allowance": 0}
        return {"duration_s": sum(parts.values()), "time_s": parts}

    south, north = -0.5j * SPACING, 1j * SPACING * (lines - 0.5)
    half = LENGTH / 2
    spacings = {"spacing_along_m": 0.6, "spacing_across_m": 0.7, "widest_gap_along_m": 1.2}
    return Plan.model_validate(
        {"name": "ridge", "order": "consecutive", "area_m2": LENGTH * SPACING * lines, "centre": place(0)}
        | times(legs)
        | {
            "terrain": {"source": "dem", "lowest_m": 300, "highest_m": 400, "datum": "EGM96", "unit": "m"}
            | {"home": place(home if base else -half), "home_m": 321.5},
            "settings": SETTINGS,
            "quality": {"pulse_efficiency": 1, "swath_m": 1400, "density": 2.1, **spacings},
            "constraints": [],
            "clearance": {"least_m": 500, "position": place(0), "unchecked_m": 0},
            "warnings": [],
            "blocks": [{"number": 1, "area_m2": LENGTH * SPACING * lines, "heading_deg": 90, "lines": lines}],
            "sorties": [
                {"number": number, "lines": sum(row["sortie"] == number for row in rows)}
                | times([leg for leg in legs if leg["sortie"] == number])
                for number in range(1, sorties + 1)
            ],
            "lines": rows,
            "spec": SPEC,
            "inputs": [{"path": "ridge.geojson", "sha256": "a" * 64}, {"path": "ridge.tif", "sha256": "b" * 64}],
            "legs": legs,
            "area": [[lonlat([south - half, north - half, north + half, south + half, south - half])]],
        }
        | keys
    )
