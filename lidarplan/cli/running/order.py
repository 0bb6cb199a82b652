"""What `run` does with each spec before and after it is planned. All files are read and written here."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lidarplan.api import Job, load_job
from lidarplan.cli.running.mistaken import require_spec
from lidarplan.cli.terminal import err, inform, warn_all
from lidarplan.errors import CheckError, LidarplanError, Place
from lidarplan.export.formats import write_plan
from lidarplan.folder.write import Written, require_within
from lidarplan.plan import Plan
from lidarplan.plan.saved import PLAN_FILE, read_plan
from lidarplan.planning.diagnosis.places import place
from lidarplan.progress import Progress, silent
from lidarplan.spec.load import load_mission
from lidarplan.text import one_line


@dataclass(frozen=True)
class Delivery:
    """What became of a plan."""

    warnings: Sequence[str]
    written: Written | None = None
    failure: LidarplanError | None = None


@dataclass(frozen=True)
class Order:
    """A spec, and what to do with its plan."""

    spec: Path
    folder: Path
    root: Path
    """What the user named, and `folder` must lie in: --out, or else the spec's folder."""
    overrides: tuple[str, ...]
    strict: bool
    check: bool

    def load(self, progress: Progress = silent) -> Job:
        require_spec(self.spec)
        mission = load_mission(self.spec, self.overrides)
        require_within(self.root, self.folder)
        if self.check:
            self._saved()  # So that its absence is told before the wait.
        return load_job(mission, progress)

    def deliver(self, job: Job, plan: Plan) -> Delivery:
        """Writes the plan, or checks it."""
        try:
            with job.mission.origin.locating():
                if self.check:
                    self._compare(plan)
                if self.strict and plan.warnings:
                    raise CheckError("--strict allows no warning.", "Nothing was written.")
                if self.check:
                    return Delivery(plan.warnings)
                written = write_plan(plan, job.site, self.folder)
        except LidarplanError as error:
            return Delivery(plan.warnings, failure=error)
        return Delivery(list(dict.fromkeys([*plan.warnings, *written.warnings])), written)

    def tell(self, delivery: Delivery, prefix: str = "") -> None:
        """What was written or found, where nothing failed."""
        if (written := delivery.written) is None:
            err.print(f"{prefix}{self.folder / PLAN_FILE} is up to date.", soft_wrap=True)
            return
        for verb, paths in (f"Wrote {self.folder}", written.paths), ("Removed, as out of date", written.removed):
            if paths:
                inform(f"{prefix}{verb}: {', '.join(path.name for path in paths)}")

    def _saved(self) -> Plan:
        if not (self.folder / PLAN_FILE).exists():
            remedy = "Run without --check to write it, or name its folder with --out."
            raise CheckError(f"There is no saved plan in {self.folder}.", remedy, place=Place(str(self.spec)))
        return read_plan(self.folder)

    def _compare(self, plan: Plan) -> None:
        from lidarplan.plan.compare import differences

        if changes := differences(self._saved(), plan):
            listed = "".join(f"\n  {change}" for change in changes)
            cause = f"The plan differs from {self.folder / PLAN_FILE}:{listed}\nRun without --check to save it."
            raise CheckError(cause)


def tell_site(job: Job, prefix: str = "") -> None:
    """What was read, so that a misread shows where no table does."""
    site, terrain = job.site, job.site.terrain
    source = f" (DEM read in {terrain.unit})" if terrain.grids else ""
    ground = f"ground {terrain.lowest:.0f} to {terrain.highest:.0f} m above {terrain.datum}{source}"
    text = f"{prefix}{site.area.area / 1e6:,.3f} km² around {place(site.frame, 0j)}, {ground}."
    inform(one_line(text))


def tell_doubts(job: Job, prefix: str = "") -> None:
    """The warnings about the inputs, which may explain why there is no plan to carry them."""
    warn_all([*job.mission.origin.warnings, *job.site.warnings], prefix)
