"""How the time and the memory of a whole run grow with the area, the vertices of its outline, or a corridor's length.

python benchmarks/scaling.py [WORD ...]
"""

import sys
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from harness import FRAME, in_turn, print_header, print_row, run_command, saved_plan, write_line, write_ring, write_spec
from rasterio.transform import Affine

REACH, CELL = 66_000, 30
PLANE = {
    "terrain": "hills.tif",
    "sensor": "vq-780i",
    "aircraft": {"speed": [50, 70], "height": [305, 1500]},
    "requirements": {"min_density": 8, "min_overlap": 0.2},
}
LEVEL_GROUND = PLANE | {"terrain": {"elevation": 0}}
ALL_SWATHS = PLANE | {"requirements": PLANE["requirements"] | {"density_from": "all-swaths"}}
DRONE = {
    "terrain": "hills.tif",
    "sensor": "minivux-3uav",
    "aircraft": {"preset": "multirotor", "ceiling": 120},
    "requirements": {"min_density": 50, "min_overlap": 0.3},
    "flight": {"altitude": "follow"},
}
HELICOPTER = {
    "terrain": "hills.tif",
    "sensor": "vq-480ii",
    "aircraft": "helicopter",
    "requirements": {"min_density": 20, "min_overlap": 0.2},
    "flight": {"altitude": "follow"},
}


def outline(km2: float, vertices: int) -> np.ndarray:
    """Lobed, with ripples down to the spacing of its vertices, so that none of them is idle."""
    angle = np.arange(vertices) * 2 * np.pi / vertices
    ripples = sum(np.sin(waves * angle + waves) * 0.5 / waves for waves in 3 ** np.arange(1, 11) if waves < vertices)
    ring = (1 + ripples) * np.exp(1j * angle)
    return ring * np.sqrt(km2 * 1e6 / abs((np.conj(ring) * np.roll(ring, -1)).imag.sum() / 2))


def write_hills(path: Path) -> None:
    """400 m of relief."""
    along = np.arange(-REACH, REACH, CELL, dtype=np.float32)
    heights = 600 + 150 * np.outer(np.sin(along / 2100), np.cos(along / 3300)) + 50 * np.sin(along / 500)
    crs, transform = FRAME.srs, Affine(CELL, 0, -REACH, 0, -CELL, REACH)
    with rasterio.open(path, "w", "GTiff", *heights.shape, 1, crs, transform, "float32", tiled=True) as dem:
        dem.write(heights, 1)


def area(folder: Path, km2: float, vertices: int = 100) -> str:
    return str(write_ring(folder / f"{km2}-{vertices}.geojson", outline(km2, vertices)))


def corridor(folder: Path, km: float) -> dict:
    """A power line 100 m wide, with a pylon every 400 m and a bend of up to 40° at every fifth."""
    bearings = np.random.default_rng(1).uniform(-0.35, 0.35, round(km / 2)).repeat(5) + np.pi / 4
    pylons = np.concatenate([[0], np.cumsum(400 * np.exp(1j * bearings))])
    return {"path": str(write_line(folder / f"{km}-km.geojson", pylons - pylons.mean())), "buffer": 50}


def series(folder: Path) -> dict[str, dict[str, dict]]:
    """The jobs of each series, by their sizes."""

    def areas(sections: dict, *sizes: float) -> dict[str, dict]:
        return {f"{km2:,} km²": sections | {"aoi": area(folder, km2)} for km2 in sizes}

    return {
        "Level ground": areas(LEVEL_GROUND, 40, 400, 4000),
        "Hills": areas(PLANE, 40, 400, 4000),
        "Hills, 400 km²": {f"{n:,} vertices": PLANE | {"aoi": area(folder, 400, n)} for n in (10_000, 100_000)},
        "Hills, all swaths": areas(ALL_SWATHS, 40, 400),
        "Drone, following": areas(DRONE, 0.4, 4),
        "Corridor, following": {f"{km} km": HELICOPTER | {"aoi": corridor(folder, km)} for km in (10, 100)},
    }


def report(words: list[str], repeats: int = 2) -> None:
    print_header("Job", "Size", "Lines", "Time", "Peak memory", "Growth in time")
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_hills(folder / "hills.tif")
        for label, jobs in series(folder).items():
            if words and not any(word in label for word in words):
                continue
            specs = [write_spec(folder / f"{number}.yaml", **job) for number, job in enumerate(jobs.values())]
            costs = in_turn([run_command(spec, folder / spec.stem) for spec in specs], repeats)
            growth = ["", *(f"{larger.seconds / smaller.seconds:.1f}" for smaller, larger in pairwise(costs))]
            for size, spec, cost, grown in zip(jobs, specs, costs, growth, strict=True):
                lines = len(saved_plan(folder / spec.stem)["lines"])
                print_row(label, size, lines, f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB", grown)


if __name__ == "__main__":
    report(sys.argv[1:])
