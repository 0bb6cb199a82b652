"""The lines, and the settings that each is flown with."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from pyproj import Geod

from lidarplan.plan import Line, LineSettings, Plan
from lidarplan.report.tables import words
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.words import fixed, number
from lidarplan.text import KNOT, feet

COLUMNS = [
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
SETTING_COLUMNS = [
    Column("Speed", "m/s"),
    Column("Speed", "kt"),
    Column("Scan", "±deg"),
    Column("Scan", "Hz"),
    Column("Pulses", "kHz"),
]
_EARTH = Geod(ellps="WGS84")


def in_flying_order(plan: Plan) -> Sheet:
    rows = [Row([str(order), *own]) for order, own in enumerate(cells(plan), 1)]
    note = f"Tracks are true. Altitudes are above {plan.terrain.datum}."
    if _shows_ground_speed(plan):
        note += f" GS is the {'mean ' if plan.format > 1 else ''}ground speed."
    if plan.flown_lines:
        note += f" Left out as flown: {words.count(len(plan.flown_lines), 'line')}."
    return Sheet("Lines in flying order", rows, [Column("#"), *COLUMNS], note).without_blank_columns()


def cells(plan: Plan) -> list[list[str]]:
    """A row of COLUMNS for each line. A cell is blank where all lines would say the same."""
    lowest, shows_speed = lowest_altitudes(plan), _shows_ground_speed(plan)
    crabs = _is_windy(plan) and plan.spec.aircraft.turns == "banked"
    rows = []
    for line in plan.lines:
        low, high = lowest[line.name], line.altitude_m
        rows.append(
            [
                line.name,
                str(line.sortie) if plan.sorties[1:] else "",
                str(line.block) if plan.blocks[1:] else "",
                "curved" if is_curved(plan, line) else words.bearing(line.heading_deg),
                fixed(high, 1) if plan.format == 1 else words.span(low, high),
                words.span(feet(low), feet(high)),
                fixed(line.length_m),
                fixed(line.time_s),
                fixed(line.ground_speed_mps, 1) if shows_speed else "",
                fixed(line.ground_speed_mps / KNOT) if shows_speed else "",
                f"{round(line.crab_deg, 1) + 0.0:+.1f}" if crabs else "",
            ]
        )
    return rows


def lowest_altitudes(plan: Plan) -> dict[str, float]:
    """By the lines' names. A line's own altitude is its highest."""
    lowest = {line.name: line.altitude_m for line in plan.lines}
    return lowest | {leg.line: min(leg.altitudes_m) for leg in plan.legs if leg.line and plan.format > 1}


def is_curved(plan: Plan, line: Line) -> bool:
    """A thousandth more than the chord is a bend of about five degrees."""
    chord = _EARTH.inv(line.start.lon, line.start.lat, line.end.lon, line.end.lat)[2]
    return bool(plan.format > 1 and line.length_m > 1.001 * chord + 0.1)


def _is_windy(plan: Plan) -> bool:
    return bool(plan.spec.flight.wind and plan.spec.flight.wind.speed)


def _shows_ground_speed(plan: Plan) -> bool:
    """Wind changes an aeroplane's, and a multirotor slows down for slopes and bends."""
    return _is_windy(plan) if plan.spec.aircraft.turns == "banked" else plan.format > 1


def by_settings(plan: Plan) -> Sheet:
    """Empty where all lines have the same."""
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    names = sorted((line.name for line in plan.lines), key=_across_the_area)
    for line, own in zip(plan.lines, own_settings(plan), strict=True):
        groups[tuple(own)].append(line.name)
    rows = [Row([_runs(own, names), *settings]) for settings, own in groups.items() if any(settings)]
    return Sheet("Settings by line", rows, [Column("Lines", is_text=True), *SETTING_COLUMNS]).without_blank_columns()


def own_settings(plan: Plan) -> list[list[str]]:
    """A row of SETTING_COLUMNS for each line. A cell is blank where all lines would say the same."""
    rows = [_setting_cells(plan.settings_of(line)) for line in plan.lines]
    differs = [len(set(column)) > 1 for column in zip(*rows, strict=True)]
    return [[cell if shown else "" for cell, shown in zip(row, differs, strict=True)] for row in rows]


def _setting_cells(own: LineSettings) -> list[str]:
    speeds = [number(own.speed_mps, 2), number(own.speed_mps / KNOT, 1)]
    return [*speeds, number(own.half_angle_deg, 2), number(own.scan_rate_hz, 2), number(own.pulse_rate_hz / 1000, 3)]


def _across_the_area(name: str) -> tuple[str, int, str]:
    return name[0], sum(letter.isdigit() for letter in name), name


def _runs(chosen: Sequence[str], names: Sequence[str]) -> str:
    """
    >>> _runs(["L3", "L1", "L2", "L5"], ["L1", "L2", "L3", "L4", "L5"])
    'L1 to L3, L5'
    """
    runs = [list(run) for is_chosen, run in groupby(names, set(chosen).__contains__) if is_chosen]
    return ", ".join(" to ".join(dict.fromkeys([run[0], run[-1]])) for run in runs)
