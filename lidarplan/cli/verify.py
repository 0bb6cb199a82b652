"""lidarplan verify"""

from pathlib import Path
from typing import Annotated

import typer

from lidarplan.cli import terminal
from lidarplan.errors import CheckError


def verify(
    plan: Annotated[Path, typer.Argument(help="A plan.json, or its folder.", metavar="PLAN")],
    out: Annotated[
        Path | None, typer.Option(help="Where to write. The default is verify/ beside the plan.", metavar="DIR")
    ] = None,
    inputs: Annotated[
        Path | None, typer.Option(help="The folder that the spec's paths start from, if it has moved.", metavar="DIR")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print verify.json alone on standard output.")] = False,
) -> None:
    """Check a saved plan's coverage, density and clearance."""
    from lidarplan.export.verification import findings_json, findings_table, write_verification
    from lidarplan.folder.saved_site import saved_mission
    from lidarplan.plan.saved import plan_file, read_plan
    from lidarplan.report.tables.drawing import Trimmed
    from lidarplan.site.load import load_site
    from lidarplan.verify.left_out import as_planned
    from lidarplan.verify.simulate import simulate

    saved = read_plan(plan)
    with terminal.progress_bar() as progress:
        site = as_planned(saved, load_site(saved_mission(saved, plan, inputs), progress))
        simulation = simulate(saved, site, progress)
    folder = out or plan_file(plan).parent / "verify"
    written = write_verification(folder, simulation, saved, site)

    findings = simulation.findings
    if json:
        typer.echo(findings_json(findings), nl=False)
    else:
        terminal.out.print(Trimmed(findings_table(findings, saved)))
    for warning in (*site.warnings, *findings.warnings, *written.warnings):
        terminal.warn(warning)
    terminal.err.print(f"Wrote the maps and figures to {folder}", soft_wrap=True)
    if findings.faults:
        raise CheckError("\n".join(["The plan fails. Do not fly it.", *(f"- {fault}" for fault in findings.faults)]))
    if not json:
        terminal.out.print("The plan passes.")
