"""Whole runs against the time that Python takes to import the libraries.

python benchmarks/whole_runs.py [--data DIR]

DIR holds the public files that docs/performance.md lists, at any depth. Without it their rows are left out.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import IMPORTS, ROOT, found, in_turn, print_header, print_row, run_command, write_spec

POLYGON = {
    "scanner": "polygon",
    "half_angle": 30,
    "scan_rate": [20, 300],
    "pulse_rates": ["1000 kHz"],
    "pulse_efficiency": "2/3",
}


def mountains(data: Path) -> dict:
    return {
        "aoi": found(data, "*CA07_DiBiase.geojson"),
        "terrain": found(data, "bigtujunga_utm.tif"),
        "sensor": POLYGON,
        "aircraft": {"speed": [55, 70], "height": [305, 1700]},
        "requirements": {"min_density": 4, "min_overlap": 0.2},
    }


def public_jobs(data: Path, folder: Path) -> dict[str, Path]:
    per_line = write_spec(folder / "mountains.yaml", **mountains(data))
    city = write_spec(
        folder / "city.yaml",
        aoi=found(data, "nybb*.zip"),
        terrain={"elevation": [0, 125]},
        sensor="vq-780i",
        navigation="pos-av-610",
        requirements="usgs-ql1",
    )
    return {"54 km² of mountains, per-line altitudes": per_line, "New York City, 76,063 vertices, USGS QL1": city}


def report(data: Path | None, repeats: int = 3) -> None:
    with TemporaryDirectory() as name:
        folder, p4 = Path(name), ROOT / "specs/paper/p4.yaml"
        commands = {
            "The imports alone": IMPORTS,
            "`--help`": [sys.executable, "-m", "lidarplan", "--help"],
            "P4 in the paper's best pattern": run_command(p4, folder / "pattern"),
            "P4 in the optimal order": run_command(p4, folder / "optimal", "flight.order=optimal"),
            "The demo with its report and map": run_command(ROOT / "specs/demo.yaml", folder / "demo"),
        }
        for label, spec in public_jobs(data, folder).items() if data else ():
            commands[label] = run_command(spec, folder / spec.stem)
        costs = in_turn(list(commands.values()), repeats)
    print_header("Whole process", "Time", "Times the imports", "Peak memory")
    for label, cost in zip(commands, costs, strict=True):
        print_row(label, f"{cost.seconds:.2f} s", f"{cost.seconds / costs[0].seconds:.1f}", f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, metavar="DIR")
    report(parser.parse_args().data)
