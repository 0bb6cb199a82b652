"""What the user of a mission must know, since the mission's own file can hold no remark."""

import textwrap
from collections.abc import Iterable, Iterator

from lidarplan.errors import bears_on_safety, safety_warning
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.limits import curve_tolerance, sideways_tolerance
from lidarplan.export.route.shapes import line_shapes
from lidarplan.plan import Plan
from lidarplan.text import one_line


def cautions(plan: Plan, heights: Heights) -> list[str]:
    """What this plan leaves open. The plan's own warnings all come along, since any may bear on the flight."""
    return [*heights.remarks(), *map(safety_warning, _unchecked(plan)), *map(one_line, plan.warnings)]


def _unchecked(plan: Plan) -> Iterator[str]:
    ground = plan.terrain
    told = " ".join(plan.warnings)  # The planner's own words serve, where the plan has them.
    if ground.source == "elevation":
        if "Without a DEM" not in told:
            yield f"Clearance was not checked against a DEM. It assumes no ground above {ground.highest_m:.0f} m."
    elif plan.clearance is None:
        yield "Clearance went unchecked."
    elif plan.clearance.unchecked_m > 0 and "Clearance went unchecked" not in told:
        yield f"Clearance went unchecked on {plan.clearance.unchecked_m / 1000:.2f} km, outside the DEM."
    if ground.home_m is None:
        yield f"The ground's height at home is unknown. The files give {ground.lowest_m:.0f} m, the area's lowest."


def tolerance_note(plan: Plan) -> str:
    on_curves = ""
    if curve_tolerance(plan) > sideways_tolerance(plan) and any(shape.curved for shape in line_shapes(plan).values()):
        on_curves = f", or {curve_tolerance(plan):.1f} m on a curved line"
    return (
        f"The straight steps between waypoints stay within {sideways_tolerance(plan):g} m of the planned path"
        f"{on_curves}. Clearance is kept over the ground {plan.spec.aircraft.lateral_margin:g} m to either side. "
        "Trees, masts and wires count only where the DEM holds them."
    )


def notes_file(title: str, warnings: Iterable[str], instructions: Iterable[str]) -> bytes:
    by_weight = sorted(dict.fromkeys(warnings), key=lambda warning: not bears_on_safety(warning))
    sections = [one_line(title)]
    for heading, notes in (("Warnings", by_weight), ("Flying the files", dict.fromkeys(instructions))):
        rows = [
            textwrap.fill(one_line(note), 100, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)
            for note in notes
        ]
        sections.append("\n".join([heading, *rows]))
    return ("\n\n".join(sections) + "\n").encode()
