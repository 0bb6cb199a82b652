"""A plan as tables. The terminal and the report show the same ones."""

from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from lidarplan.errors import LidarplanError
from lidarplan.plan import Plan
from lidarplan.report.tables import comparison, flights, front, limits, lines, summary, words
from lidarplan.report.tables.drawing import Trimmed, drawn
from lidarplan.text import one_line

MOST_ROWS = 40


def plan_tables(plan: Plan) -> RenderableType:
    """The answer, then its details. Warnings are left to the caller."""
    sheets = [
        summary.site(plan),
        summary.settings(plan),
        summary.times(plan),
        limits.constraints(plan),
        summary.quality(plan),
        summary.delivered(plan),
        *front.sheets(plan),
        flights.blocks(plan).at_most(MOST_ROWS // 2, "plan.json"),
        flights.sorties(plan).at_most(MOST_ROWS // 2, "plan.json"),
        lines.by_settings(plan).at_most(MOST_ROWS // 2, "plan.json"),
        lines.in_flying_order(plan).at_most(
            MOST_ROWS, "lines.csv" if "csv" in plan.spec.output.formats else "plan.json"
        ),
    ]
    answer = f"{one_line(plan.name)}: {words.duration(plan.duration_s)}, {summary.workload(plan)}"
    return Trimmed(Group(Text(answer, "bold"), *(Group("", drawn(sheet)) for sheet in sheets if sheet.rows)))


def comparison_table(rows: Sequence[tuple[str, Plan | LidarplanError]]) -> RenderableType:
    """A row for each spec, given by its name and its plan, or the error that it ended in."""
    return Trimmed(drawn(comparison.specs(rows)))
