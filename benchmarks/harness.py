"""What the benchmarks share: timing whole processes, writing jobs and printing Markdown tables."""

import compileall
import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml
from pyproj import Proj

ROOT = Path(__file__).resolve().parents[1]
FRAME = Proj(proj="tmerc", lon_0=80, lat_0=26)
"""Where the generated jobs lie."""
Command = Sequence[object]
IMPORTS = [sys.executable, "-c", "import numpy, shapely, rasterio, pyproj, pyogrio, pydantic, rich"]
"""The yardstick."""

# A child's peak memory starts from its parent's, so a small process in between does the measuring.
# On a busy machine the processor time is the lesser, and is near what the clock would show on an idle one.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
seconds = min(time.perf_counter() - start, usage.ru_utime + usage.ru_stime)
print(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
sys.exit(bool(status))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def in_turn(commands: Sequence[Command], repeats: int) -> list[Cost]:
    """Each command's best time, since other load and cold caches only ever add to it."""
    compileall.compile_dir(ROOT / "lidarplan", quiet=1)  # As pip does for the libraries, and for a wheel.
    rounds = [[_cost(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        for costs in zip(*rounds, strict=True)
    ]


def _cost(command: Command) -> Cost:
    done = subprocess.run([sys.executable, "-c", _MEASURE, *map(str, command)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return Cost(*map(float, done.stdout.split()))


def found(data: Path, name: str) -> str:
    """A public file, at any depth of the folder."""
    return str(next(data.resolve().rglob(name), None) or sys.exit(f"There is no {name} in {data}."))


def run_command(spec: Path, folder: Path, *overrides: str) -> Command:
    return [sys.executable, "-m", "lidarplan", "run", spec, "--out", folder, *(f"--set={each}" for each in overrides)]


def saved_plan(folder: Path) -> dict:
    return json.loads((folder / "plan.json").read_text(encoding="utf-8"))


def write_spec(path: Path, **sections: object) -> Path:
    path.write_text(yaml.safe_dump(sections), encoding="utf-8")
    return path


def write_ring(path: Path, ring: np.ndarray) -> Path:
    """`ring` is in metres east (real) and north (imaginary) in FRAME."""
    lonlat = np.column_stack(FRAME(ring.real, ring.imag, inverse=True)).tolist()
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [[*lonlat, lonlat[0]]]}), encoding="utf-8")
    return path


def write_line(path: Path, points: np.ndarray) -> Path:
    """An open line, likewise."""
    lonlat = np.column_stack(FRAME(points.real, points.imag, inverse=True)).tolist()
    path.write_text(json.dumps({"type": "LineString", "coordinates": lonlat}), encoding="utf-8")
    return path


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
