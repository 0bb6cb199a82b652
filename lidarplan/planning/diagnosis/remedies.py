"""The least changes that make a mission feasible."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence

from lidarplan.planning.diagnosis.conflict import grown
from lidarplan.planning.diagnosis.limits import PER_LINE, Limit, Price
from lidarplan.planning.diagnosis.trial import Changes, Trial

Works = Callable[[Changes], bool]


def remedies(trial: Trial, conflict: Sequence[Limit], every: Sequence[Limit]) -> list[Changes]:
    """Cheapest first. Those whose lines can be flown, or where there is none, those whose lines can be laid."""
    is_fixed = trial.survey.mission.flight.altitude == "fixed"
    relayouts = [PER_LINE] if is_fixed and trial.survey.site.terrain.grids else []
    for works in trial.can_fly, trial.can_lay:
        # A change that is enough alone must touch every conflict.
        found = [own for limit in [*relayouts, *conflict] if limit.values and (own := _least(trial, [limit], works))]
        cheapest = min(map(_price, found), default=Price.IMPOSSIBLE)
        if cheapest > Price.QUALITY:
            joint = _together(trial, [limit for limit in [*relayouts, *every] if limit.price < cheapest], works)
            found += [joint] if joint else []
        if found:
            return sorted(found, key=_price)
    return []


def _price(changes: Changes) -> Price:
    return max(limit.price for limit in changes)


def _together(trial: Trial, limits: Sequence[Limit], works: Works) -> Changes | None:
    """A few changes of which none can be left out, at the least price. `limits` come cheapest first."""
    for dearest in Price.QUALITY, Price.SENSOR, Price.SAFETY:
        usable = [limit for limit in limits if limit.values and limit.price <= dearest]
        # The limits that the limits alone call for are quick to find, and mostly enough.
        for enough in trial.is_feasible, works:
            if (needed := _needed(usable, enough)) and (changes := _least(trial, needed, works)):
                return changes
    return None


def _needed(limits: Sequence[Limit], enough: Works) -> list[Limit]:
    """Those that must be eased when the dearest are spared first. Empty where all of them are not enough."""

    def can_keep(kept: Collection[Limit]) -> bool:
        return enough({limit: limit.values[-1] for limit in limits if limit not in kept})

    kept = grown([], limits[::-1], can_keep) if can_keep([]) else limits
    return [limit for limit in limits if limit not in kept]


def _least(trial: Trial, limits: Sequence[Limit], works: Works) -> Changes | None:
    """All are eased in step until that is enough, and then each is taken back as far as the others allow."""

    def at(steps: dict[Limit, int]) -> Changes:
        return {limit: limit.values[min(step, len(limit.values) - 1)] for limit, step in steps.items()}

    def first_step(moving: Sequence[Limit], others: dict[Limit, int], last: int) -> int | None:
        def changes(step: int) -> Changes:
            return at(others | dict.fromkeys(moving, step))

        feasible = _first(lambda step: trial.is_feasible(changes(step)), 0, last)
        # On the very edge the lines can be too many to lay, or too low to turn from. That costs more to find out.
        return None if feasible is None else _soon(lambda step: works(changes(step)), feasible, last)

    common = first_step(limits, {}, max(len(limit.values) for limit in limits) - 1)
    if common is None:
        return None
    steps = dict.fromkeys(limits, common)
    for limit in reversed(limits) if len(limits) > 1 else ():
        own = first_step([limit], steps, common)
        steps[limit] = common if own is None else own
    return at(steps)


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
