"""Blocks, sorties and lines."""

from lidarplan.plan import Line, Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.words import clock, fixed
from lidarplan.text import KNOT, feet


def blocks(plan: Plan) -> Sheet:
    """Empty for a single block."""
    columns = [Column("Block"), Column("Area"), Column("Heading, true"), Column("Lines"), Column("Names", is_text=True)]
    rows = []
    for block in plan.blocks if plan.blocks[1:] else []:
        own = [
            line.name for line in (*plan.lines, *plan.flown_lines) if (line.block, line.kind) == (block.number, "line")
        ]
        own.sort(key=lambda name: (len(name), name))
        names = " to ".join(dict.fromkeys(own[:1] + own[-1:]))
        heading = words.both_ways(block.heading_deg)
        rows.append(Row([str(block.number), words.area(block.area_m2), heading, str(block.lines), names]))
    return Sheet("Blocks", rows, columns)


def sorties(plan: Plan) -> Sheet:
    """Empty for a single sortie with no limit on its time."""
    limit = plan.spec.aircraft.sortie_limit
    headings = ("Sortie", "Lines", "In all", "To spare", "On lines", "Turns", "Transit", "Allowance")
    rows = []
    for sortie in plan.sorties if limit or plan.sorties[1:] else []:
        spent = sortie.time_s
        clocks = map(clock, (spent.lines, spent.turns, spent.transit, spent.allowance))
        spare = "" if limit is None else clock(max(limit - sortie.duration_s, 0))
        rows.append(Row([str(sortie.number), str(sortie.lines), clock(sortie.duration_s), spare, *clocks]))
    note = f"A sortie may take {words.duration(limit)}: the endurance less the reserve." if limit else ""
    return Sheet("Sorties", rows, [Column(heading) for heading in headings], note).without_blank_columns()


def lines(plan: Plan) -> Sheet:
    rows = [Row([str(order), *line_cells(plan, line)]) for order, line in enumerate(plan.lines, 1)]
    note = f"Tracks are true. Altitudes are above {plan.terrain.datum}."
    if plan.spec.flight.wind and plan.spec.flight.wind.speed:
        note += " GS is the ground speed."
    if plan.flown_lines:
        note += f" Left out as flown: {words.count(len(plan.flown_lines), 'line')}."
    return Sheet("Lines in flying order", rows, [Column("#"), *LINE_COLUMNS], note).without_blank_columns()


LINE_COLUMNS = [
    Column("Line", is_text=True),
    Column("Sortie"),
    Column("Block"),
    Column("Track", "deg"),
    Column("Alt.", "m"),
    Column("Alt.", "ft"),
    Column("Length", "m"),
    Column("Time", "s"),
    Column("GS", "m/s"),
    Column("GS", "kt"),
    Column("Crab", "deg"),
]


def line_cells(plan: Plan, line: Line) -> list[str]:
    """Blank where all lines would say the same."""
    is_windy = plan.spec.flight.wind and plan.spec.flight.wind.speed
    return [
        line.name,
        str(line.sortie) if plan.sorties[1:] else "",
        str(line.block) if plan.blocks[1:] else "",
        words.bearing(line.heading_deg),
        fixed(line.altitude_m, 1),
        fixed(feet(line.altitude_m)),
        fixed(line.length_m),
        fixed(line.time_s),
        fixed(line.ground_speed_mps, 1) if is_windy else "",
        fixed(line.ground_speed_mps / KNOT) if is_windy else "",
        f"{round(line.crab_deg, 1) + 0.0:+.1f}" if is_windy else "",
    ]
