"""Blocks and sorties."""

from lidarplan.plan import Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.words import clock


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
        heading = "along the corridor" if block.is_corridor else words.both_ways(block.heading_deg)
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
