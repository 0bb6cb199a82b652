"""lidarplan verify"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lidarplan.cli import terminal
from lidarplan.errors import CheckError, InputError

if TYPE_CHECKING:
    from lidarplan.plan import Plan
    from lidarplan.site.site import Site
    from lidarplan.verify.flown.logs import TrackOptions


class DatumName(StrEnum):
    PLAN = "plan"
    SEA_LEVEL = "sea-level"
    ELLIPSOID = "ellipsoid"
    TAKE_OFF = "take-off"


def verify(
    plan: Annotated[Path, typer.Argument(help="A plan.json, or its folder.", metavar="PLAN")],
    more_tracks: Annotated[list[Path] | None, typer.Argument(hidden=True, metavar="FILE")] = None,
    track: Annotated[
        list[Path] | None,
        typer.Option(help="Judge what was flown: CSV, GPX, SBET or ArduPilot's logs.", metavar="FILE..."),
    ] = None,
    track_datum: Annotated[
        DatumName | None, typer.Option(help="What the tracks' altitudes are above, in place of what they say.")
    ] = None,
    track_offset: Annotated[str | None, typer.Option(help="Add this to their altitudes.", metavar="LENGTH")] = None,
    stabilised: Annotated[
        bool, typer.Option("--stabilised", help="The scanner is on a mount: leave out the aircraft's attitude.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help="Where to write. The default is verify/ beside the plan.", metavar="DIR")
    ] = None,
    inputs: Annotated[
        Path | None, typer.Option(help="The folder that the spec's paths start from, if it has moved.", metavar="DIR")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print verify.json alone on standard output.")] = False,
) -> None:
    """Check a saved plan, or the track that was flown."""
    from lidarplan.cli.dem import read_length
    from lidarplan.folder.saved_site import saved_mission
    from lidarplan.plan.saved import plan_file, read_plan
    from lidarplan.site.load import load_site
    from lidarplan.verify.left_out import as_planned

    if not track and more_tracks:
        raise InputError("verify takes one plan.", f"If {more_tracks[0]} is a flown track, put --track before it.")
    if not track and (track_datum or track_offset or stabilised):
        raise InputError("These options are for a flown track.", "Give --track too.")
    offset = read_length(track_offset, "--track-offset", 10_000, least=-10_000) if track_offset else 0.0
    saved = read_plan(plan)
    mission = saved_mission(saved, plan, inputs)
    with terminal.progress_bar() as progress:
        site = as_planned(saved, load_site(mission, progress))
    folder = out or plan_file(plan).parent / "verify"
    if track:
        from lidarplan.spec.values.paths import rebase
        from lidarplan.verify.flown.logs import TrackOptions

        options = TrackOptions(track_datum.value if track_datum else None, offset, stabilised)
        plan_path = rebase(plan_file(plan).absolute(), Path(), mission.origin.folder)
        _verify_flight(saved, plan_path, site, [*track, *(more_tracks or [])], options, folder, json)
    else:
        _verify_plan(saved, site, folder, json)


def _verify_plan(plan: "Plan", site: "Site", folder: Path, json: bool) -> None:
    from lidarplan.export.verification import findings_json, findings_table, write_verification
    from lidarplan.report.tables.drawing import Trimmed
    from lidarplan.verify.simulate import simulate

    with terminal.progress_bar() as progress:
        simulation = simulate(plan, site, progress)
    written = write_verification(folder, simulation, plan, site)

    findings = simulation.findings
    if json:
        typer.echo(findings_json(findings), nl=False)
    else:
        terminal.out.print(Trimmed(findings_table(findings, plan)))
    for warning in (*site.warnings, *findings.warnings, *written.warnings):
        terminal.warn(warning)
    terminal.err.print(f"Wrote the maps and figures to {folder}", soft_wrap=True)
    if findings.faults:
        raise CheckError("\n".join(["The plan fails. Do not fly it.", *(f"- {fault}" for fault in findings.faults)]))
    if not json:
        terminal.out.print("The plan passes.")


def _verify_flight(
    plan: "Plan", plan_path: str, site: "Site", tracks: list[Path], options: "TrackOptions", folder: Path, json: bool
) -> None:
    """`plan_path` leads to the plan from its spec's folder."""
    from lidarplan.export.flown import flown_block, flown_files
    from lidarplan.export.verification import findings_json, write_verification
    from lidarplan.report.tables import MOST_ROWS, flown
    from lidarplan.report.tables.drawing import Trimmed, drawn
    from lidarplan.verify.flown.judge import judge_flight

    with terminal.progress_bar() as progress:
        verdict = judge_flight(plan, site, tracks, options, progress)
        findings, block = verdict.findings, flown_block(verdict.findings, plan_path)
        progress("Drawing the maps", 0, 1)
        written = write_verification(folder, verdict.simulation, plan, site, flown_files(verdict, plan, site, block))

    if json:
        typer.echo(findings_json(findings), nl=False)
    else:
        lines = flown.lines(findings)
        if len(lines.rows) > MOST_ROWS:
            failed = [index for index, row in enumerate(lines.rows) if row.mark]
            lines = lines.only(failed[:MOST_ROWS] or range(MOST_ROWS // 2), "flown.html")
        for sheet in (lines, flown.comparison(plan, findings), flown.tolerances(findings)):
            terminal.out.print(Trimmed(drawn(sheet)), "", sep="\n")
        if findings.lines_to_refly:
            terminal.out.print("To plan the lines to fly again, add this to the mission and run it with a new --out:\n")
            terminal.out.print(block, soft_wrap=True)
    terminal.warn_all([*site.warnings, *findings.warnings, *written.warnings])
    terminal.err.print(f"Wrote flown.html, the maps and the figures to {folder}", soft_wrap=True)
    doubt = " First see the warning on the track's altitudes." if verdict.doubts_altitudes else ""
    if findings.faults:
        again = f" Fly again: {', '.join(findings.lines_to_refly)}." if findings.lines_to_refly else ""
        faults = [f"- {fault}" for fault in findings.faults]
        raise CheckError("\n".join([f"The flight falls short.{again}{doubt}", *faults]))
    if not json:
        terminal.out.print(f"The flight passes: no line needs flying again.{doubt}")
