"""The verdict on a flight: whether the crew can go home, and if not, which lines to fly again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lidarplan.errors import CheckError
from lidarplan.plan import Plan
from lidarplan.progress import Progress, silent
from lidarplan.site.site import Site
from lidarplan.verify.check import Check
from lidarplan.verify.coverage import Coverage, Grade
from lidarplan.verify.delivery import Delivery, deliver, delivery_faults
from lidarplan.verify.flown.figures import FlownLine, FlownTimes, flown_line, flown_times
from lidarplan.verify.flown.logs import Log, TrackOptions, read_logs
from lidarplan.verify.flown.passes import Pass, best_passes, find_passes
from lidarplan.verify.flown.planned import planned_lines
from lidarplan.verify.flown.refly import fewest_lines
from lidarplan.verify.flown.safety import flown_clearance, safety_warnings
from lidarplan.verify.flown.shortfall import Shortfall, density_needs, shadow_needs, shortfall
from lidarplan.verify.flown.swaths import flown_swath
from lidarplan.verify.flown.tolerances import TOLERANCES, Tolerances, eased
from lidarplan.verify.flown.trails import Trail, trails_of
from lidarplan.verify.left_out import as_planned, left_out_warnings
from lidarplan.verify.path.records import shape_faults
from lidarplan.verify.simulate import Findings, Simulation, simulate_swaths
from lidarplan.verify.swath import plan_swaths
from lidarplan.verify.track import leg_tracks, place

_MOST_REPEATS = 4
"""Passes of one line whose rays are cast. Memory grows with the swaths over a point, and more add little."""
_SPARSE_S = 3.0
"""Between fixes. A wing can drop and come back in less."""


class FlownFindings(Findings):
    """What verify.json holds after a flight. The figures of `Findings` are those of the flown path."""

    lines_to_refly: list[str]
    lines_done: list[str]
    """All the others, for flight.flown.lines."""
    lines: list[FlownLine]
    time_s: FlownTimes
    tolerances: Tolerances


@dataclass(frozen=True, eq=False)
class Verdict:
    findings: FlownFindings
    simulation: Simulation
    trails: list[Trail]
    passes: list[Pass]
    doubts_altitudes: bool
    """A file's altitudes are off the plan's by a steady amount."""


def judge_flight(
    plan: Plan, site: Site, paths: Sequence[Path], options: TrackOptions, progress: Progress = silent
) -> Verdict:
    if faults := list(shape_faults(plan, site.frame)):
        raise CheckError(" ".join(faults), "Make the plan again with `lidarplan run`.")
    site = as_planned(plan, site)
    progress("Reading the tracks", 0, 1)
    logs, lines = read_logs(paths, plan, site, options), planned_lines(plan, site.frame)
    progress("Finding the lines", 0, 1)
    # Far beyond what a wind, a dive or the ferry to the area adds.
    trails = trails_of(logs, top_speed=3 * max(plan.spec.aircraft.speed.max, 15))
    passes = find_passes(lines, trails, leg_tracks(plan, site.frame, [leg for leg in plan.legs if not leg.line]))
    flown = [flown_line(line, passes, [log.name for log in logs], site.terrain) for line in lines]

    earlier = {line.name for line in plan.flown_lines}
    swaths = [flown_swath(one, plan) for one in best_passes(passes, _MOST_REPEATS)]
    swaths += [swath for swath in plan_swaths(plan, site.frame) if swath.name in earlier]
    lenient = eased(plan)
    coverage = Coverage(lenient, site, swaths)
    simulation = simulate_swaths(plan, site, swaths, Check([], [], None), progress, lenient)

    progress("Choosing the lines to fly again", 0, 1)
    short, delivery = shortfall(lenient, coverage, simulation, lines), deliver(lenient, coverage)
    faults, needs = list(_coverage_faults(plan, site, short)), short.needs
    if delivery and any(delivery_faults(lenient, delivery, site.frame)):
        faults.append(_delivery_fault(plan, delivery))
        needs = [*needs, *density_needs(lenient, coverage, delivery, lines)]
    hidden, needless_shadow = shadow_needs(lenient, coverage, simulation, lines)
    if hidden:
        faults.append(f"{_part(hidden, site)} lies in terrain shadow, which the planned lines would have seen.")
        needs = [*needs, needless_shadow]
    refly = fewest_lines(needs, np.array([_soundness(line) for line in flown]))
    if faults and not refly.any():
        faults.append("The planned lines would not mend this. Check the plan itself, without --track.")
    for index, (line, figures) in enumerate(zip(lines, flown, strict=True)):
        if not line.swath.is_survey and figures.share < 1 - TOLERANCES.cross_line:
            faults.append(f"Only {figures.share:.0%} of the cross line {figures.name} was flown.")
            refly[index] = True

    to_refly = [line.name for line, again in zip(flown, refly, strict=True) if again]
    clearance, offsets = flown_clearance(plan, site, passes), list(_offset_warnings(logs, passes))
    warnings = [
        *_track_warnings(logs, passes),
        *offsets,
        *_line_warnings(flown, to_refly, short),
        *left_out_warnings(site),
        *simulation.findings.warnings,
        *safety_warnings(plan, site, clearance, trails),
    ]
    if earlier:
        warnings.append(
            f"The {len(earlier)} lines that this plan has as flown count as planned. "
            "To judge them too, give the first plan with the tracks of all its flights."
        )
    delivered = delivery.summary(plan) if delivery else None
    verdict = {"passed": not faults, "faults": faults, "warnings": warnings, "clearance": clearance}
    findings = FlownFindings(
        **dict(simulation.findings.model_copy(update=verdict | {"delivered": delivered})),
        lines_to_refly=to_refly,
        lines_done=sorted(earlier | ({line.name for line in flown} - set(to_refly))),
        lines=flown,
        time_s=flown_times(passes, trails),
        tolerances=TOLERANCES,
    )
    return Verdict(findings, replace(simulation, findings=findings), trails, passes, bool(offsets))


def _soundness(line: FlownLine) -> float:
    """1 for a line that was flown whole and as planned, and towards 0 the further it was off. It only breaks ties."""
    metres_off = min((abs(one.drift_m.mean) + abs(one.above_plan_m.mean) for one in line.passes), default=0)
    haste = min((one.speed_mps.mean / line.planned_speed_mps for one in line.passes), default=1)
    return line.share / (1 + metres_off / 10) / max(haste, 1)


def _coverage_faults(plan: Plan, site: Site, short: Shortfall) -> Iterator[str]:
    required = plan.spec.requirements
    overlap, density = required.min_overlap or 0, required.min_density or 0
    complaints = {
        Grade.UNSEEN: "is under no flown swath",
        Grade.SHORT_OF_OVERLAP: f"has an overlap under {overlap * (1 - TOLERANCES.overlap):.1%}, which is "
        f"requirements.min_overlap, {overlap:.1%}, less its tolerance",
        Grade.SHORT_OF_DENSITY: f"has under {density * (1 - TOLERANCES.density):.4g} /m², which is "
        f"requirements.min_density, {density:g} /m², less its tolerance",
        Grade.OUT_OF_REACH: "lies beyond the sensor's reach",
        Grade.TOO_NEAR: "is nearer to the aircraft than sensor.min_range",
        Grade.SHORT_OF_SWATHS: f"is seen by fewer swaths than requirements.min_swaths, {required.min_swaths}",
    }
    for grade, complaint in complaints.items():
        if (own := short.grades == grade).any():
            points, area = short.points[own], short.areas[own].sum()
            example = points[abs(points - points.mean()).argmin()]
            yield f"{_part(area, site)} {complaint}, as at {place(site.frame, example)}."


def _part(area: float, site: Site) -> str:
    share = min(area / site.area.area, 1)
    if share >= 0.001:
        return f"About {share:.1%} of the area"
    return f"About {area:,.0f} m²" if area >= 1 else "A sliver of the area"


def _delivery_fault(plan: Plan, delivery: Delivery) -> str:
    required, delivered = plan.spec.requirements, delivery.summary(plan)
    least = "" if delivered.least_density is None else f", and the thinnest in sight {delivered.least_density:.4g} /m²"
    return (
        f"All flown swaths together give {required.density_share:.0%} of the area {delivered.density:.4g} /m²{least}. "
        f"requirements.min_density asks for {required.min_density:g} /m², and for half of that everywhere."
    )


def _offset_warnings(logs: Sequence[Log], passes: Sequence[Pass]) -> Iterator[str]:
    if not passes:
        return
    fixes = np.concatenate([one.trail.fix[one.fixes] for one in passes])
    files = np.concatenate([one.trail.log[one.fixes] for one in passes])
    planned = np.concatenate([one.planned.altitude(one.stations) for one in passes])
    height = float(np.median([one.planned.height for one in passes]))
    for number in np.unique(files).tolist():
        log, own = logs[number], files == number
        if warning := log.altitudes.offset_warning(fixes[own], planned[own], height):
            yield f"{log.name}: {warning}"


def _track_warnings(logs: Sequence[Log], passes: Sequence[Pass]) -> Iterator[str]:
    used = {number for one in passes for number in np.unique(one.trail.log[one.fixes]).tolist()}
    for number, log in enumerate(logs):
        yield from log.warnings
        if number not in used:
            yield f"{log.name}: it adds no pass along a line. Is it of this plan, and are its times in seconds?"
        elif (interval := np.median(np.diff(log.times))) > _SPARSE_S:
            yield f"{log.name}: it has a fix only every {interval:.0f} s. The path between them is taken as smooth."


def _line_warnings(flown: Sequence[FlownLine], to_refly: Sequence[str], short: Shortfall) -> Iterator[str]:
    if spared := [line.name for line in flown if line.share < 0.99 and line.name not in to_refly]:
        yield f"Not flown whole, but the requirements can be met without the rest: {', '.join(spared)}."
    if short.forgiven_m2 >= 1:
        yield (
            f"{short.forgiven_m2:,.0f} m² miss the overlap, the density or the reach, on under "
            f"{TOLERANCES.patch:.0%} of any line's strip. They are in gaps.geojson, and are no fault."
        )
