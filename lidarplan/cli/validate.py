"""`lidarplan validate`."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lidarplan.cli.options import Overrides
from lidarplan.cli.terminal import out, progress_bar, show_error, warn_all
from lidarplan.errors import InfeasibleError, InputError, LidarplanError, Place, SpecError

if TYPE_CHECKING:
    from lidarplan.spec.discover import Found


class Style(StrEnum):
    TEXT = "text"
    JSON = "json"
    GITHUB = "github"


@dataclass
class Verdict:
    path: Path
    kind: str
    note: str = ""
    errors: list[LidarplanError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        if not self.errors:
            return "skipped" if self.kind == "other" else "valid"
        return "infeasible" if all(isinstance(error, InfeasibleError) for error in self.errors) else "invalid"


def validate(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help="Specs, or folders to search for them.")],
    style: Annotated[Style, typer.Option("--format", case_sensitive=False, help="How to report.")] = Style.TEXT,
    overrides: Overrides = None,
) -> None:
    """Check specs and the files that they name, without optimising."""
    from lidarplan.spec.discover import find_specs

    verdicts: list[Verdict] = []
    told: set[str] = set()
    for found in find_specs(paths):
        verdicts.append(verdict := _check(found, overrides or ()))
        if style is not Style.JSON:
            _tell(verdict, style, told)
    counts = Counter(verdict.status for verdict in verdicts)
    summary = {status: counts[status] for status in ("valid", "invalid", "infeasible", "skipped")}
    if style is Style.JSON:
        print(json.dumps({"files": list(map(_as_json, verdicts)), "summary": summary}, indent=2))
    if counts["skipped"] == len(verdicts):
        cause = f"There is no spec in {', '.join(map(str, paths))}."
        raise InputError(cause, "A mission is a .yaml file with aoi, terrain and sensor: `lidarplan init` writes one.")
    if style is not Style.JSON:
        parts = ", ".join(f"{count} {status}" for status, count in summary.items() if count)
        out.print(f"{len(verdicts)} file{'s' * (len(verdicts) != 1)}: {parts}.")
    if errors := [error for verdict in verdicts for error in verdict.errors]:
        raise typer.Exit(min(error.exit_status for error in errors))


def _check(found: "Found", overrides: Sequence[str]) -> Verdict:
    from lidarplan.spec.reading.shared_file import check_shared

    verdict = Verdict(found.path, found.kind)
    try:
        if found.kind == "mission":
            _check_mission(verdict, overrides)
        elif found.kind == "shared":
            verdict.note = f"shared {found.section or 'base'}"
            verdict.warnings += check_shared(found.path, found.section)
        else:
            verdict.note = "not a spec"
    except LidarplanError as error:
        verdict.errors += error.mistakes if isinstance(error, SpecError) else [error]
    except OSError as error:
        verdict.errors.append(InputError(f"{error}.", place=Place(str(found.path))))
    return verdict


def _check_mission(verdict: Verdict, overrides: Sequence[str]) -> None:
    from lidarplan.spec.load import load_mission

    mission = load_mission(verdict.path, overrides)
    verdict.warnings += mission.origin.warnings

    from lidarplan.api import load_job
    from lidarplan.planning.stages.blocks import require_feasible

    with progress_bar() as progress:
        site = load_job(mission, progress).site
        verdict.warnings += site.warnings
        ground = f"ground {site.terrain.lowest:.0f} to {site.terrain.highest:.0f} m"
        verdict.note = f"{site.area.area / 1e6:,.3f} km², {ground}, variant {mission.variant}"
        progress("Checking the limits", 0, 1)
        with mission.origin.locating():
            require_feasible(mission, site)


def _tell(verdict: Verdict, style: Style, told: set[str]) -> None:
    """`told` keeps a mistake in a shared file from being repeated for each mission that uses it."""
    note = f" ({verdict.note})" if verdict.note else ""
    out.print(f"{verdict.status:<11}{verdict.path}{note}", soft_wrap=True)
    for error in verdict.errors:
        if str(error) in told:
            continue
        told.add(str(error))
        if style is not Style.GITHUB:
            show_error(error)
        elif error.place and error.place.file.startswith("--set "):  # That is no file to annotate.
            print(_annotation("error", str(error), Place(str(verdict.path))))
        else:
            print(_annotation("error", error.message, error.place or Place(str(verdict.path))))
    if style is Style.GITHUB:
        for warning in verdict.warnings:
            print(_annotation("warning", warning, Place(str(verdict.path))))
    else:
        warn_all(verdict.warnings)


def _annotation(level: str, message: str, place: Place) -> str:
    """A GitHub workflow command. GitHub finds a file only by its plain path from the repository's root."""

    def escaped(text: str, special: str) -> str:
        return "".join(f"%{ord(character):02X}" if character in special else character for character in text)

    file = Path(os.path.relpath(place.file, os.environ.get("GITHUB_WORKSPACE", "."))).as_posix()
    properties = {"file": escaped(file, "%\r\n:,"), "line": place.line, "col": place.column}
    written = ",".join(f"{name}={value}" for name, value in properties.items() if value is not None)
    return f"::{level} {written}::" + escaped(message, "%\r\n")


def _as_json(verdict: Verdict) -> dict[str, object]:
    errors = [
        vars(error.place or Place(str(verdict.path))) | {"key": error.key, "cause": error.cause, "remedy": error.remedy}
        for error in verdict.errors
    ]
    file = {"path": str(verdict.path), "kind": verdict.kind, "status": verdict.status}
    return {**file, "errors": errors, "warnings": verdict.warnings}
