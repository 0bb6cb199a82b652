"""The least changes that make a mission feasible."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence

from lidarplan.planning.diagnosis.conflict import grown
from lidarplan.planning.diagnosis.levers import PER_LINE, Lever, Price
from lidarplan.planning.diagnosis.trial import Changes, Trial

Works = Callable[[Changes], bool]


def remedies(trial: Trial, conflict: Sequence[Lever], every: Sequence[Lever]) -> list[Changes]:
    """Cheapest first. Those whose lines can be flown, or where there is none, those whose lines can be laid."""
    is_fixed = trial.survey.mission.flight.altitude == "fixed"
    relayouts = [PER_LINE] if is_fixed and trial.survey.site.terrain.grids else []
    for works in trial.can_fly, trial.can_lay:
        # A change that is enough alone must touch every conflict.
        found = [own for lever in [*relayouts, *conflict] if lever.values and (own := _least(trial, [lever], works))]
        cheapest = min(map(_price, found), default=Price.IMPOSSIBLE)
        if cheapest > Price.QUALITY:
            joint = _together(trial, [lever for lever in [*relayouts, *every] if lever.price < cheapest], works)
            found += [joint] if joint else []
        if found:
            return sorted(found, key=_price)
    return []


def _price(changes: Changes) -> Price:
    return max(lever.price for lever in changes)


def _together(trial: Trial, levers: Sequence[Lever], works: Works) -> Changes | None:
    """A few changes of which none can be left out, at the least price. `levers` come cheapest first."""
    for dearest in Price.QUALITY, Price.SENSOR, Price.SAFETY:
        usable = [lever for lever in levers if lever.values and lever.price <= dearest]
        # The levers that the limits alone call for are quick to find, and mostly enough.
        for enough in trial.is_feasible, works:
            if (needed := _needed(usable, enough)) and (changes := _least(trial, needed, works)):
                return changes
    return None


def _needed(levers: Sequence[Lever], enough: Works) -> list[Lever]:
    """Those that must be eased when the dearest are spared first. Empty where all of them are not enough."""

    def can_keep(kept: Collection[Lever]) -> bool:
        return enough({lever: lever.values[-1] for lever in levers if lever not in kept})

    kept = grown([], levers[::-1], can_keep) if can_keep([]) else levers
    return [lever for lever in levers if lever not in kept]


def _least(trial: Trial, levers: Sequence[Lever], works: Works) -> Changes | None:
    """All are eased in step until that is enough, and then each is taken back as far as the others allow."""

    def at(rungs: dict[Lever, int]) -> Changes:
        return {lever: lever.values[min(rung, len(lever.values) - 1)] for lever, rung in rungs.items()}

    def first_rung(moving: Sequence[Lever], others: dict[Lever, int], last: int) -> int | None:
        def changes(rung: int) -> Changes:
            return at(others | dict.fromkeys(moving, rung))

        feasible = _first(lambda rung: trial.is_feasible(changes(rung)), 0, last)
        # On the very edge the lines can be too many to lay, or too low to turn from. That costs more to find out.
        return None if feasible is None else _soon(lambda rung: works(changes(rung)), feasible, last)

    common = first_rung(levers, {}, max(len(lever.values) for lever in levers) - 1)
    if common is None:
        return None
    rungs = dict.fromkeys(levers, common)
    for lever in reversed(levers) if len(levers) > 1 else ():
        own = first_rung([lever], rungs, common)
        rungs[lever] = common if own is None else own
    return at(rungs)


def _first(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """By bisection, for what holds from some index on."""
    return bisect_left(range(high), True, low, key=holds) if low <= high and holds(high) else None


def _soon(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """By ever longer strides, for what is slow to try and likely to hold at once.

    >>> _soon(lambda index: index >= 40, 3, 999), _soon(lambda index: False, 3, 999)
    (40, None)
    """
    stride = 1
    while low <= high:
        last = min(low + stride - 1, high)
        if (index := _first(holds, low, last)) is not None:
            return index
        low, stride = last + 1, 8 * stride
    return None
