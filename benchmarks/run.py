"""Every table of docs/performance.md, as Markdown. `make bench` runs it. Needs Linux or macOS, and an idle machine.

python benchmarks/run.py --hyplan PYTHON [--data DIR]
"""

import argparse
from pathlib import Path

import against_hyplan
import against_pymoo
import flown_track
import large_dem
import long_corridor
import real_jobs
import scaling
import whole_runs

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder of public areas and DEMs")
    parser.add_argument("--hyplan", required=True, metavar="PYTHON", help="the Python of an environment with hyplan")
    arguments = parser.parse_args()
    whole_runs.report(arguments.data)
    real_jobs.report(arguments.data, [])
    scaling.report([])
    large_dem.report()
    long_corridor.report()
    flown_track.report()
    against_hyplan.report(arguments.hyplan)
    against_pymoo.report()
