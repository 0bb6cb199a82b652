"""Time and peak memory of `lidarplan verify --track` on an SBET of over three hours at 200 Hz.

    python benchmarks/flown_track.py

The track is the plan's own path over hills, with drift and roll added.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from harness import FRAME, in_turn, print_header, print_row, run_command, saved_plan, write_ring, write_spec

from lidarplan.site.geoid import undulation

RATE = 200
SIDE = 19_000


def write_job(folder: Path) -> Path:
    cell, reach = 30, SIDE / 2 + 6000
    waves = np.sin(np.arange(-reach, reach, cell) / 1500)
    transform = rasterio.Affine(cell, 0, -reach, 0, -cell, reach)
    with rasterio.open(
        folder / "dem.tif", "w", "GTiff", len(waves), len(waves), 1, FRAME.srs, transform, "float32"
    ) as dem:
        dem.write(500 + 100 * np.outer(waves, waves), 1)
    write_ring(folder / "area.geojson", SIDE / 2 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]))
    return write_spec(
        folder / "mission.yaml",
        aoi="area.geojson",
        terrain={"dem": "dem.tif", "unit": "m", "datum": "EGM96"},
        sensor="altm-3100",
        requirements={"min_density": 1.5, "min_overlap": 0.3},
        flight={"heading": 0},
        output={"formats": ["csv"]},
    )


def write_sbet(path: Path, plan: dict) -> float:
    """Returns its seconds."""
    starts = np.cumsum([0, *(leg["time_s"] for leg in plan["legs"])])
    planned = np.concatenate(
        [start + np.array(leg["times_s"]) for start, leg in zip(starts, plan["legs"], strict=False)]
    )
    places = np.concatenate([np.column_stack([leg["points"], leg["altitudes_m"]]) for leg in plan["legs"]])
    times = np.arange(0, planned[-1], 1 / RATE)
    lon, lat, altitudes = (np.interp(times, planned, column) for column in places.T)
    records = np.zeros((len(times), 17), "<f8")
    records[:, 0] = 300_000 + times
    records[:, 1], records[:, 2] = np.radians(lat), np.radians(lon + 1e-4 * np.sin(times / 13))
    records[:, 3] = altitudes + undulation(lon, lat) + 4 * np.sin(times / 9)
    records[:, 7] = np.radians(0.5) * np.sin(times / 1.3)
    records[:, 9] = np.arctan2(np.gradient(lon) * np.cos(np.radians(lat)), np.gradient(lat))
    records.tofile(path)
    return float(times[-1])


def report() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        in_turn([run_command(write_job(folder), folder / "out")], repeats=1)
        plan, track = saved_plan(folder / "out"), folder / "flight.sbet"
        hours = write_sbet(track, plan) / 3600
        (cost,) = in_turn([[sys.executable, "-m", "lidarplan", "verify", folder / "out", "--track", track]], repeats=2)
        print_header("Track", "Lines", "Area, km²", "Seconds", "Peak MB")
        size = f"{hours:.1f} h, {track.stat().st_size / 1e6:.0f} MB"
        print_row(size, len(plan["lines"]), round(plan["area_m2"] / 1e6), f"{cost.seconds:.1f}", round(cost.megabytes))


if __name__ == "__main__":
    report()
