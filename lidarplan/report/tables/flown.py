"""Planned against flown."""

from lidarplan.plan import Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Row, Sheet, facts
from lidarplan.verify.flown.figures import Extent, FlownLine, FlownPass
from lidarplan.verify.flown.judge import FlownFindings

_LINE_COLUMNS = [
    Column("Line", is_text=True),
    Column("Flown", "%"),
    Column("Drift", "m"),
    Column("Above plan", "m"),
    Column("Height", "m"),
    Column("Speed", "m/s"),
    Column("Planned", "m/s"),
    Column("Roll", "°"),
    Column("", is_text=True),
]


def lines(findings: FlownFindings) -> Sheet:
    """A row for each pass, and for each line that has none."""
    rows = []
    for line in findings.lines:
        again = line.name in findings.lines_to_refly
        for cells in [_cells(line, one) for one in line.passes] or [["0", "", "", "", "", "", ""]]:
            rows.append(Row([line.name, *cells, "refly" if again else ""], "failed" if again else ""))
    note = "Drift and roll are the greatest to either side. Height above the ground and speed over it are means."
    return Sheet("Lines as flown", rows, _LINE_COLUMNS, note).without_blank_columns()


def _cells(line: FlownLine, one: FlownPass) -> list[str]:
    return [
        words.fixed(100 * one.share),
        _greatest(one.drift_m),
        words.span(one.above_plan_m.minimum, one.above_plan_m.maximum),
        words.fixed(one.height_m.mean) if one.height_m else "",
        words.fixed(one.speed_mps.mean, 1),
        words.fixed(line.planned_speed_mps, 1),
        _greatest(one.roll_deg) if one.roll_deg else "",
    ]


def _greatest(extent: Extent) -> str:
    return words.fixed(max(-extent.minimum, extent.maximum), 1)


def comparison(plan: Plan, findings: FlownFindings) -> Sheet:
    required = plan.spec.requirements
    counts_all, whole = required.density_from == "all-swaths", sum(line.share >= 0.99 for line in findings.lines)
    density = f">= {required.min_density:g}" if required.min_density else ""
    overlap = "none" if findings.least_overlap is None else words.percent(max(findings.least_overlap, 0))
    least_overlap = f">= {words.percent(required.min_overlap)}" if required.min_overlap else ""
    rows = [
        ("Whole lines", str(len(plan.lines)), str(whole), ""),
        ("Time on lines", words.clock(plan.time_s.lines), words.clock(findings.time_s.lines), ""),
        ("Time in turns", words.clock(plan.time_s.turns), words.clock(findings.time_s.turns), ""),
        # Rounded down, so that 100 % means all of it.
        ("Area reached by rays", "", f"{int(findings.covered_share * 1e4) / 100:.2f} %", ""),
        ("Least overlap", "", overlap, least_overlap),
    ]
    if not counts_all:
        least = findings.nominal_density.minimum
        rows.append(("Least nominal density, /m²", f"{plan.quality.density:.2f}", f"{least:.2f}", density))
    if findings.delivered:
        name = f"Delivered on {100 * required.density_share:g} % of the area, /m²"
        planned = f"{plan.delivered.density:.2f}" if plan.delivered else ""
        rows.append((name, planned, f"{findings.delivered.density:.2f}", density if counts_all else ""))
    if clearance := findings.clearance:
        planned = words.fixed(plan.clearance.least_m, 1) if plan.clearance else ""
        limit = f">= {words.number(plan.spec.clearance, 1)}" if plan.spec.clearance else ""
        rows.append(("Least clearance, m", planned, words.fixed(clearance.least_m, 1), limit))
        if (ceiling := plan.spec.aircraft.ceiling) and clearance.greatest_m is not None:
            greatest = plan.clearance and plan.clearance.greatest_m
            planned = words.fixed(greatest, 1) if greatest else ""
            limit = f"<= {words.number(ceiling, 1)}"
            rows.append(("Greatest height, m", planned, words.fixed(clearance.greatest_m, 1), limit))
    columns = [Column("", is_text=True), Column("Planned"), Column("Flown"), Column("Limit")]
    return Sheet("Planned against flown", [Row(cells) for cells in rows], columns)


def tolerances(findings: FlownFindings) -> Sheet:
    allowed = findings.tolerances
    return facts(
        "Tolerances",
        [
            ("Limits", f"{allowed.density:.0%} of the density, {allowed.overlap:.0%} of the overlap and "
                       f"{allowed.reach:.0%} of the reach; more on {allowed.patch:.0%} of a line's strip"),
            ("Gaps", f"{allowed.gap_m:g} m wide"),
            ("Laser", f"taken as on along each pass, and for {allowed.line_end_s:g} s beyond a line's ends"),
        ],
    )  # fmt: skip
