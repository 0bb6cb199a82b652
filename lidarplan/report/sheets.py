"""The tables that the report has and the terminal has not, or has in short."""

from dataclasses import replace
from itertools import groupby

from lidarplan.plan import Plan
from lidarplan.report.tables import limits, lines, words
from lidarplan.report.tables.sheet import Column, Row, Sheet, facts
from lidarplan.verify.simulate import Findings


def constraints(plan: Plan) -> Sheet:
    """In words, for a reader who has not seen the spec, and with each limit's key for one who has."""
    sheet = limits.constraints(plan)
    rows = []
    for constraint, row in zip(plan.constraints, sheet.rows, strict=True):
        name = constraint.name.replace("min_", "minimum_").replace("max_", "maximum_").replace("_", " ").capitalize()
        cells = [name.replace("gsd", "photo pixel"), *row.cells[1:], constraint.key]
        rows.append(Row(cells, row.mark, row.converted and [*row.converted, ""]))
    return replace(sheet, rows=rows, columns=[*sheet.columns, Column("Set by", is_text=True)])


def densities(findings: Findings) -> Sheet:
    spreads = {
        "Nominal, one swath": findings.nominal_density,
        "Local, best single swath": findings.single_swath_density,
        "Local, all swaths": findings.total_density,
    }
    rows = [Row([name, *(f"{x:.2f}" for x in (of.minimum, of.percentile_5, of.mean))]) for name, of in spreads.items()]
    columns = [Column("Pulses per m²", is_text=True), Column("Least"), Column("5th pct."), Column("Mean")]
    return Sheet("Density", rows, columns)


def coverage(findings: Findings) -> Sheet:
    along, across, overlap = findings.widest_gap_along_m, findings.widest_gap_across_m, findings.least_overlap
    return facts(
        "Coverage",
        [
            # Rounded down, so that 100 % means all of it.
            ("Area reached", f"{int(findings.covered_share * 1e4) / 100:.2f} %"),
            ("Terrain shadow", words.area(findings.shadow_m2)),
            ("Least overlap", "none" if overlap is None else words.percent(overlap)),
            ("Widest gap", f"{along:.2f} m along track, {across:.2f} m across" if along and across else None),
        ],
    )


def line_sheets(plan: Plan) -> list[Sheet]:
    """One for each sortie, with every line."""
    ends = [Column(end, axis) for end in ("Start", "End") for axis in ("lat", "lon")]
    columns = [Column("#"), *lines.COLUMNS, *lines.SETTING_COLUMNS, Column("Photos", "m"), *ends, Column("Done")]
    durations = {sortie.number: sortie.duration_s for sortie in plan.sorties}
    cells, settings = lines.cells(plan), lines.own_settings(plan)
    sheets = []
    for sortie, own in groupby(enumerate(plan.lines, 1), lambda each: each[1].sortie):
        rows = []
        for order, line in own:
            name, _, *figures = cells[order - 1]
            photos = f"{line.photo_spacing_m:.2f}" if line.photo_spacing_m else ""
            places = (f"{degrees:.6f}" for end in (line.start, line.end) for degrees in (end.lat, end.lon))
            rows.append(Row([str(order), name, "", *figures, *settings[order - 1], photos, *places, "☐"]))
        title = f"Sortie {sortie}: {words.count(len(rows), 'line')}, {words.duration(durations[sortie])}"
        sheets.append(Sheet(title, rows, columns).without_blank_columns())
    return sheets
