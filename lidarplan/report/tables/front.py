"""The trade-off front, and the epsilon-constraint runs laid out as in the paper's Table 12."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from lidarplan.plan import EpsilonRun, Front, FrontPoint, Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.words import fixed, number
from lidarplan.text import FOOT, KNOT

MOST_POINTS = 30


@dataclass(frozen=True)
class Objective:
    """The second objective, in the unit that it is shown in."""

    name: str
    unit: str
    scale: float
    field: str
    is_maximised: bool = False

    @property
    def noun(self) -> str:
        return self.name.split()[-1].lower()

    def of(self, point: FrontPoint) -> float:
        return float(self.scale * getattr(point, self.field))

    def shown(self, point: FrontPoint) -> str:
        return fixed(self.of(point), 2 if self.is_maximised else 4)


def objective(front: Front) -> Objective:
    if front.trade_off == "density":
        return Objective("Density", "/m²", 1, "density", is_maximised=True)
    return Objective(front.trade_off.replace("_", " ").capitalize(), "cm", 100, f"{front.trade_off}_m")


def sheets(plan: Plan) -> list[Sheet]:
    if plan.front is None:
        return []
    points = _points(plan.front, plan.duration_s)
    return [points.without("Track") if any(block.is_corridor for block in plan.blocks) else points, _runs(plan.front)]


def marked_runs(front: Front) -> list[tuple[str, EpsilonRun]]:
    """The runs with their marks in the figure: letters under a time limit, numbers under the other, * and x."""
    runs = front.epsilon_runs
    timed = [run for run in runs if run.limit is not None and run.minimised == "trade_off"]
    others = [run for run in runs if run.limit is not None and run.minimised == "duration"]
    extremes = [("*" if run.minimised == "duration" else "x", run) for run in runs if run.limit is None]
    return [*zip(_letters(), timed, strict=False), *((str(n), run) for n, run in enumerate(others, 1)), *extremes]


def _letters() -> Iterator[str]:
    return (letter * times for times in count(1) for letter in "abcdefghijklmnopqrstuvwyz")  # x marks an extreme.


def _points(front: Front, planned: float) -> Sheet:
    second = objective(front)
    columns = [
        Column("Row"),
        Column("Time", "s"),
        Column(second.noun.capitalize(), second.unit),
        Column("Height", "m"),
        Column("Height", "ft"),
        Column("Speed", "m/s"),
        Column("Speed", "kt"),
        Column("Track", "deg"),
        Column("Angle", "deg"),
        Column("Scan", "Hz"),
        Column("Pulse", "kHz"),
        Column("", is_text=True),
    ]
    rows, points = [], front.points
    gaps = {i for i in range(1, len(points)) if points[i].cluster != points[i - 1].cluster}
    for i, point in enumerate(points):
        dial, is_picked = point.settings, i + 1 == front.picked
        cells = [str(i + 1), fixed(point.duration_s, 1), second.shown(point), fixed(dial.height_m)]
        cells += [fixed(dial.height_m / FOOT), fixed(dial.speed_mps, 1), fixed(dial.speed_mps / KNOT)]
        cells += [words.axis(dial.heading_deg), f"±{number(dial.half_angle_deg, 1)}"]
        cells += [number(dial.scan_rate_hz, 1), number(dial.pulse_rate_hz / 1000, 1)]
        remark = " ".join(word for word, holds in (("picked", is_picked), ("gap", i in gaps)) if holds)
        rows.append(Row([*cells, remark], "notable" if is_picked else ""))
    note = "Heights are over the lowest ground. Tracks are flown both ways. optimizer.pick chooses a row."
    if points[front.picked - 1].duration_s - planned >= 0.1:
        note += f" With its line order optimised, row {front.picked} takes {fixed(planned, 1)} s."
    if gaps:
        note += " gap: nothing was found between that row and the one before."
    sheet = Sheet(f"Front: flight time against {second.name.lower()}", rows, columns, note)
    if len(rows) <= MOST_POINTS:
        return sheet
    edges = sorted(gaps, key=lambda i: points[i - 1].duration_s - points[i].duration_s)[:6]
    spread = {round(step * (len(rows) - 1) / 15) for step in range(16)}
    return sheet.only({front.picked - 1, *spread, *edges, *(i - 1 for i in edges)}, "front.csv")


def _runs(front: Front) -> Sheet:
    second = objective(front)
    noun = second.noun
    best, within = ("most", ">=") if second.is_maximised else ("least", "<=")
    rows = []
    for mark, run in marked_runs(front):
        if run.minimised == "duration":
            goal = "least time"
            limit = run.limit and f"{noun} {within} {number(run.limit * second.scale, 4)} {second.unit}"
        else:
            goal, limit = f"{best} {noun}", run.limit and f"time <= {number(run.limit, 1)} s"
        found = [fixed(run.point.duration_s, 1), second.shown(run.point)] if run.point else ["none", "none"]
        finding = run.finding or ("" if run.point else "Nothing meets this limit.")
        rows.append(Row([mark, goal, limit or "none", *found, finding]))
    texts = [Column(heading, is_text=True) for heading in ("Mark", "Goal", "Limit", "Finding")]
    columns = [*texts[:3], Column("Time", "s"), Column(noun.capitalize(), second.unit), texts[3]]
    return Sheet("Epsilon-constraint runs", rows, columns).without_blank_columns()
