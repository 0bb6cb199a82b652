"""Plans varied jobs, and shows how each one's flight time and planning time differ from the kept figures.

python benchmarks/plan_quality.py [WORD ...] [--keep]

With words, only the jobs whose names hold one are planned. It exits 1 if a flight got longer.
"""

import argparse
import json
import math
import sys
import tempfile
import time
from pathlib import Path

from harness import print_header, print_row
from quality_jobs import JOBS

import lidarplan

KEPT = Path(__file__).with_name("plan_quality.json")
LONGER = 1.001
"""Rounding on another machine can move a flight's time by less than this."""


def measure(name: str) -> dict[str, float]:
    """Planning is timed on the processor, so that other load on the machine matters little."""
    with tempfile.TemporaryDirectory() as folder:
        job = lidarplan.load_job(lidarplan.parse_mission(JOBS[name].spec(Path(folder)), folder))
    start = time.process_time()
    try:
        flight = job.plan().duration_s
    except lidarplan.LidarplanError as error:
        print(f"{name}: {error}", file=sys.stderr)
        flight = math.inf
    return {"flight_s": round(flight, 1), "planning_s": round(time.process_time() - start, 2)}


def change(now: float, kept: float | None) -> str:
    return f"{now / kept - 1:+.1%}" if kept else "new"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--keep", action="store_true", help="make these the kept figures")
    arguments = parser.parse_args()
    names = [name for name in JOBS if not arguments.words or any(word in name for word in arguments.words)]
    kept = json.loads(KEPT.read_text(encoding="utf-8")) if KEPT.exists() else {}

    measure("drone-field")  # Loads what the planner imports late.
    print_header("Job", "Flight, s", "Change", "Planning, s", "Change")
    found = {}
    for name in names:
        found[name] = measure(name)
        cells = [(value, change(value, kept.get(name, {}).get(key))) for key, value in found[name].items()]
        print_row(name, *cells[0], *cells[1])
    if known := [name for name in names if name in kept]:
        means = [
            math.prod(found[name][key] / kept[name][key] for name in known) ** (1 / len(known))
            for key in ("flight_s", "planning_s")
        ]
        print_row("Geometric mean", "", f"{means[0] - 1:+.2%}", "", f"{means[1] - 1:+.1%}")

    if arguments.keep:
        rows = [f"  {json.dumps(name)}: {json.dumps(row)}" for name, row in (kept | found).items() if name in JOBS]
        KEPT.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
        return 0
    return int(any(found[name]["flight_s"] > LONGER * kept[name]["flight_s"] for name in known))


if __name__ == "__main__":
    sys.exit(main())
