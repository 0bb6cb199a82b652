"""Several specs side by side."""

from collections.abc import Sequence

from lidarplan.errors import CheckError, InfeasibleError, LidarplanError
from lidarplan.plan import Plan
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.summary import counted_density
from lidarplan.report.tables.words import clock, count, fixed
from lidarplan.text import KNOT

_COLUMNS = [
    Column("Spec", is_text=True),
    Column("Time", "h:mm:ss"),
    Column("Lines"),
    Column("Area", "km²"),
    Column("Height", "m"),
    Column("Speed", "kt"),
    Column("Density", "/m²"),
    Column("Price"),
    Column("Result", is_text=True),
]
_FAILURES = {InfeasibleError: "infeasible", CheckError: "failed check"}


def specs(results: Sequence[tuple[str, Plan | LidarplanError]]) -> Sheet:
    return Sheet("Comparison", [_row(*result) for result in results], _COLUMNS).without_blank_columns()


def _row(name: str, result: Plan | LidarplanError) -> Row:
    if isinstance(result, LidarplanError):
        failure = next((word for kind, word in _FAILURES.items() if isinstance(result, kind)), "error")
        return Row([name, *[""] * (len(_COLUMNS) - 2), failure], "failed")
    return Row(
        [
            name,
            clock(result.duration_s),
            str(len(result.lines)),
            fixed(result.area_m2 / 1e6, 3 if result.area_m2 < 1e6 else 2),
            fixed(result.settings.height_m),
            fixed(result.settings.speed_mps / KNOT),
            fixed(counted_density(result)[1], 2),
            "" if result.cost is None else fixed(result.cost),
            count(len(result.warnings), "warning") if result.warnings else "ok",
        ]
    )
