"""Every constraint with its value, limit and margin."""

from lidarplan.plan import Constraint, Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Mark, Row, Sheet
from lidarplan.text import FOOT, KNOT

_UNITS = {"deg": "°", "1/m2": " /m²", "share": " %", "Hz*deg": " Hz°"}
_COLUMNS = [
    Column("Constraint", is_text=True),
    Column("Value"),
    Column("Limit"),
    Column("Margin"),
    Column("", "", True),
]


def constraints(plan: Plan) -> Sheet:
    note = "The clearance of turns and transits is unchecked."
    if least := plan.clearance:
        ground = "the ground" if plan.terrain.source == "dem" else "the highest stated ground"
        note = f"With its turns, the path clears {ground} by {words.clearance(least.least_m)} or more"
        note += f", but for {least.unchecked_m / 1000:.2f} km unchecked." if least.unchecked_m else "."
        if least.greatest_m is not None and (ceiling := plan.spec.aircraft.ceiling):
            note += f" It rises to {words.height(least.greatest_m)} above the ground; the ceiling is {ceiling:g} m."
    return Sheet("Constraints on the worst line", [_row(limit) for limit in plan.constraints], _COLUMNS, note)


def margin(constraint: Constraint) -> float:
    """In the constraint's own unit; negative where it is broken."""
    return (constraint.value - constraint.limit) * (1 if constraint.sense == "min" else -1)


def _row(constraint: Constraint) -> Row:
    scale = 100 if constraint.unit == "share" else 1
    size = abs(constraint.limit) * scale
    decimals = 1 if scale > 1 or size >= 50 else 2 if max(size, abs(constraint.value)) >= 1 else 4

    def shown(value: float) -> str:
        return words.fixed(value * scale, decimals) + _UNITS.get(constraint.unit, f" {constraint.unit}")

    limit = f"{'>=' if constraint.sense == 'min' else '<='} {shown(constraint.limit)}"
    remark, mark = _standing(constraint)
    cells = [constraint.name, shown(constraint.value), limit, shown(margin(constraint)), remark]
    return Row(cells, mark, _converted(constraint))


def _standing(constraint: Constraint) -> tuple[str, Mark]:
    if not constraint.satisfied:
        return "BROKEN", "failed"
    return ("binding", "notable") if constraint.binding else ("", "")


def _converted(constraint: Constraint) -> list[str]:
    """Heights in feet and speeds in knots. Errors, pixels and slant ranges stay in metres."""
    is_speed = constraint.unit == "m/s"
    if not is_speed and not constraint.name.endswith(("height", "clearance", "ceiling")):
        return []
    size, unit, decimals = (KNOT, "kt", 1) if is_speed else (FOOT, "ft", 0)
    figures = constraint.value, constraint.limit, margin(constraint)
    return ["", *(f"{words.fixed(figure / size, decimals)} {unit}" for figure in figures), ""]
