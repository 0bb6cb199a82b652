"""Flies the most promising candidates for real, and keeps the fastest."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.fly import Flight, fly, improved
from lidarplan.planning.sweep.candidates import SECTORS, Candidates, sector_by_sector
from lidarplan.progress import Progress, silent

FLOWN, ROUTED = 10, 4
"""The most candidates that are flown in a pattern, and of those the most that are routed."""
WITHIN = 1.05
"""Routing gains a few per cent more on some headings than on others, so those this near the best stay in."""
WITHIN_PATTERN = 1.025
"""The estimate tries only the likely patterns, and the best of all can be two per cent faster."""
ATTEMPTS = 500
"""Where zones or high ground block the best candidates, this many are tried before giving up."""
DEAR_ATTEMPT = 25
"""A candidate that fails only when its turns are flown counts this many times."""
QUICK_ITERATIONS, FULL_ITERATIONS = 250, 1000


def fastest(pools: Sequence[Candidates], progress: Progress = silent) -> Flight:
    """Raises InfeasibleError, with what stopped the best candidate, if none can be flown."""
    optimal = pools[0].survey.mission.flight.order == "optimal"
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    flown, work, failed = 0, 0, 0
    least_estimate = min(pool.best for pool in pools)
    for pool, member, estimate in _in_turn(pools):
        best = min((flight.duration for flight in flights), default=math.inf)
        # Large jobs differ little between headings, and each costs much to route.
        if flown == FLOWN or (flights and work > 1500) or failed >= (100 if flights else ATTEMPTS):
            break
        # With a base the estimates run high, all alike.
        if estimate > max(best, least_estimate) * (WITHIN if optimal else WITHIN_PATTERN):
            break
        progress("Flying the best candidates", flown, FLOWN)
        try:
            flights += fly(pool.survey, pool.settings[[member]])
        except InfeasibleError as error:
            errors.append(error)
            failed += DEAR_ATTEMPT if isinstance(error, obstacles.NoRouteError) else 1
        else:
            flown, work = flown + 1, work + len(flights[-1].route.network.ways)
    if not flights:
        raise obstacles.zone_on_area(pools[0].survey.surroundings) or errors[0]
    return best_routed(flights, progress) if optimal else min(flights, key=lambda flight: round(flight.duration, 4))


def best_routed(flights: list[Flight], progress: Progress = silent) -> Flight:
    ranked = sorted(flights, key=lambda flight: round(flight.duration, 4))
    # Broken lines gain the most from routing, so the best candidate's are routed even where their pattern is slow.
    rivals = [flight for flight in ranked[:ROUTED] if flight.duration <= WITHIN * ranked[0].duration]
    rivals += [flight for flight in ranked[len(rivals) :] if flight.settings is ranked[0].settings]
    routed: list[Flight] = []
    for flight in rivals:
        progress("Ordering the lines", len(routed), len(rivals) + 1)
        routed.append(improved(flight, QUICK_ITERATIONS) if len(rivals) > 1 else flight)
    return improved(min(routed, key=lambda flight: round(flight.duration, 4)), FULL_ITERATIONS)


def _in_turn(pools: Sequence[Candidates]) -> Iterator[tuple[Candidates, int, float]]:
    """The best of each sector of headings by estimated time, then the next best of each, and so on."""
    queue: list[tuple[int, float, int, int]] = []
    for number, pool in enumerate(pools):
        members = sector_by_sector(pool.settings.headings[0])[:ATTEMPTS]
        queue += zip(
            np.arange(len(members)) // SECTORS,
            pool.durations[members].round(4),
            [number] * len(members),
            members,
            strict=True,
        )
    for _, estimate, number, member in sorted(queue):
        yield pools[number], int(member), float(estimate)
