"""Time and peak memory of a whole `lidarplan run` for a drone that follows hills along a diagonal corridor.

    python benchmarks/long_corridor.py

The diagonal is the worst direction for the terrain's grids, since the corridor fills least of its bounding box.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from harness import FRAME, in_turn, print_header, print_row, run_command, saved_plan, write_line, write_spec
from rasterio.transform import Affine

LENGTHS = (10_000, 100_000)
DEM_CELL = 30


def write_job(folder: Path, length: int) -> Path:
    """Hills with 120 m of relief and slopes of up to 40 %, under a winding corridor that is 60 m wide."""
    along = np.arange(-length / 2, length / 2 + 1, 250)
    write_line(folder / "line.geojson", (along + 300j * np.sin(along / 900)) * np.exp(1j * np.pi / 4))
    places = np.arange(-0.36 * length - 2500, 0.36 * length + 2500, DEM_CELL)
    heights = (500 + 60 * np.outer(np.sin(places / 150), np.sin(places / 230))).astype(np.float32)
    transform = Affine(DEM_CELL, 0, places[0], 0, -DEM_CELL, places[-1])
    with rasterio.open(folder / "dem.tif", "w", "GTiff", *heights.shape, 1, FRAME.srs, transform, "float32") as dem:
        dem.write(heights, 1)
    return write_spec(
        folder / "mission.yaml",
        aoi={"path": "line.geojson", "buffer": 30},
        terrain={"dem": "dem.tif", "unit": "m"},
        sensor="minivux-3uav",
        aircraft={"preset": "multirotor", "ceiling": 120},
        requirements={"min_density": 50, "min_overlap": 0.3},
        flight={"altitude": "follow"},
    )


def report() -> None:
    print_header("Corridor", "Lines", "Flight", "Time", "Peak memory")
    for length in LENGTHS:
        with TemporaryDirectory() as name:
            folder = Path(name)
            (cost,) = in_turn([run_command(write_job(folder, length), folder / "out")], repeats=1)
            plan = saved_plan(folder / "out")
        flight = len(plan["lines"]), f"{plan['duration_s'] / 60:.0f} min"
        print_row(f"{length / 1000:.0f} km", *flight, f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    report()
