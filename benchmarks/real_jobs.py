"""Jobs as users set them, with a base, wind or sorties, against the time that Python takes to import the libraries.

python benchmarks/real_jobs.py [WORD ...] [--data DIR] [--repeats N]

With words, only the jobs whose names hold one are run. DIR holds the public files that docs/performance.md lists, at
any depth. Without it their rows are left out.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import IMPORTS, ROOT, found, in_turn, print_header, print_row, run_command, saved_plan, write_spec
from pyproj import Transformer
from quality_jobs import HILLS, base, box, write_shapes
from scaling import DRONE, HELICOPTER, corridor, write_hills
from whole_runs import POLYGON, mountains

NO_REPORT = {"formats": ["geojson", "csv", "kml"]}


@dataclass(frozen=True)
class Job:
    name: str
    target: float
    """As a multiple of the imports' time."""
    spec: dict


def sample_jobs() -> list[Job]:
    full = {"extends": str(ROOT / "specs/full.yaml"), "output": NO_REPORT}
    epsilon = {
        "extends": str(ROOT / "specs/demo.yaml"),
        "optimizer": {"method": "epsilon", "trade_off": "density"},
        "output": NO_REPORT,
    }
    return [
        Job("`specs/full.yaml`", 10, full),
        Job("The demo with `method: epsilon`, `trade_off: density`", 12, epsilon),
    ]


def following_jobs(folder: Path) -> list[Job]:
    """The drone flies over the sample's mountains, and the helicopter over generated hills."""
    write_hills(folder / "hills.tif")
    drone = DRONE | HILLS | {"output": NO_REPORT}
    plot = drone | {"aoi": write_shapes(folder / "plot.geojson", [box(800, 500, turned=25)])}
    sorties = drone | {
        "aoi": write_shapes(folder / "forest.geojson", [box(2500, 2000, turned=10)]),
        "aircraft": drone["aircraft"] | {"endurance": "20 min"},
        "flight": drone["flight"] | base(0, 0)["flight"],
    }
    return [
        Job("A 40 ha plot, following the ground", 8, plot),
        Job("5 km² with a drone, following, in sorties", 30, sorties),
        Job("A 100 km corridor, following", 30, HELICOPTER | {"aoi": corridor(folder, 100), "output": NO_REPORT}),
    ]


def mountain_jobs(data: Path, folder: Path) -> list[Job]:
    east, north = np.array([377_300, 411_300, 411_300, 377_300]), np.array([3_789_450, 3_789_450, 3_807_100, 3_807_100])
    corners = np.column_stack(Transformer.from_crs(32611, 4326, always_xy=True).transform(east, north))
    outline = folder / "canyons.geojson"
    outline.write_text(f'{{"type": "Polygon", "coordinates": [{[*corners.tolist(), corners[0].tolist()]}]}}')
    canyons = {
        "aoi": str(outline),
        "terrain": found(data, "bigtujunga_utm.tif"),
        "sensor": POLYGON,
        "aircraft": {"speed": [55, 70], "height": [305, 2600], "endurance": "100 min"},
        "requirements": {"min_density": 2, "min_overlap": 0.2},
        "flight": {"base": {"lat": 34.259, "lon": -118.413, "elevation": 306}, "altitude_step": 30, "cross_lines": 1},
        "output": NO_REPORT,
    }
    all_swaths = mountains(data) | {"output": NO_REPORT}
    all_swaths["requirements"]["density_from"] = "all-swaths"
    return [
        Job("600 km² of canyons: a base, sorties, altitude steps, a cross line", 25, canyons),
        Job("54 km² of mountains, with the density of all swaths", 15, all_swaths),
    ]


def report(data: Path | None, words: list[str], repeats: int = 2) -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        jobs = sample_jobs() + following_jobs(folder) + (mountain_jobs(data, folder) if data else [])
        jobs = [job for job in jobs if not words or any(word in job.name for word in words)]
        specs = [write_spec(folder / f"{number}.yaml", **job.spec) for number, job in enumerate(jobs)]
        imports, *costs = in_turn([IMPORTS, *(run_command(spec, folder / spec.stem) for spec in specs)], repeats)
        print_header("Whole process", "Lines", "Sorties", "Flight", "Time", "Times the imports", "Target", "Memory")
        print_row("The imports alone", "", "", "", f"{imports.seconds:.2f} s", "1.0", "", f"{imports.megabytes:.0f} MB")
        for job, spec, cost in zip(jobs, specs, costs, strict=True):
            plan = saved_plan(folder / spec.stem)
            flight = len(plan["lines"]), len(plan["sorties"]), f"{plan['duration_s']:,.0f} s"
            times = f"{cost.seconds:.1f} s", f"{cost.seconds / imports.seconds:.1f}", job.target
            print_row(job.name, *flight, *times, f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--data", type=Path, metavar="DIR")
    parser.add_argument("--repeats", type=int, default=2, metavar="N")
    arguments = parser.parse_args()
    report(arguments.data, arguments.words, arguments.repeats)
