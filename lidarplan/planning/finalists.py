"""Flies the most promising candidates for real, and keeps the fastest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lidarplan.errors import InfeasibleError
from lidarplan.planning.all_swaths.speeds import at_other_speeds
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.fly import Flight, fly, improved
from lidarplan.planning.sweep.candidates import SECTORS, Candidates, sector_by_sector
from lidarplan.progress import Progress, silent


@dataclass(frozen=True)
class FinalistConfig:
    most_flown: int = 10
    """Candidates that are flown in a pattern."""
    most_lines: int = 750
    """No more are flown after this many lines in all: large jobs differ little between headings, and cost much."""
    most_routed: int = 4
    """Flights whose lines the router orders."""
    routing_gain: float = 0.05
    """Routing gains a few per cent more on some headings than on others, so those this near the best stay in."""
    pattern_gain: float = 0.025
    """The estimate tries only the likely patterns, and the best of all can be two per cent faster."""
    most_failures: int = 500
    """Where zones or high ground block the best candidates, this many may fail before planning gives up."""
    most_failures_after_a_flight: int = 100
    failures_per_failed_route: int = 25
    """A candidate that fails only when its turns are flown costs as much as this many that fail at their lines."""
    rival_iterations: int = 250
    """Of the router, to tell rivals apart."""
    winner_iterations: int = 1000


FINALISTS = FinalistConfig()


@dataclass(frozen=True)
class _Entry:
    pool: Candidates
    member: int
    round: int
    """Each round takes about one member from each sector of headings."""

    @property
    def estimate(self) -> float:
        return round(float(self.pool.durations[self.member]), 4)

    @property
    def at_best(self) -> float:
        """The least that its true lines may take."""
        return self.estimate * (1 - self.pool.survey.layout.estimate_error)


def fastest(pools: Sequence[Candidates], progress: Progress = silent) -> Flight:
    """Raises InfeasibleError, with what stopped the best candidate, if none can be flown."""
    config = FINALISTS
    is_routed = pools[0].survey.mission.flight.order == "optimal"
    gain = config.routing_gain if is_routed else config.pattern_gain
    least_estimate = min(pool.best for pool in pools)
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    flown = lines = failures = 0
    for entry in _in_turn(pools):
        most_failures = config.most_failures_after_a_flight if flights else config.most_failures
        if flown == config.most_flown or lines > config.most_lines or failures >= most_failures:
            break
        # With a base the estimates run high, all alike, so a flight can be faster than the least of them.
        to_beat = max(min((flight.duration for flight in flights), default=math.inf), least_estimate)
        if entry.at_best > to_beat * (1 + gain):
            break
        progress("Flying the best candidates", flown, config.most_flown)
        try:
            flights += fly(entry.pool.survey, entry.pool.settings[[entry.member]])
        except InfeasibleError as error:
            errors.append(error)
            failures += config.failures_per_failed_route if isinstance(error, obstacles.NoRouteError) else 1
        else:
            flown += 1
            lines += len(flights[-1].route.network.lines)
    if not flights:
        raise errors[0]
    flights += at_other_speeds(fastest_of(flights))
    return best_routed(flights, progress) if is_routed else fastest_of(flights)


def best_routed(flights: list[Flight], progress: Progress = silent) -> Flight:
    """Routes the fastest few briefly, and the winner at length."""
    config = FINALISTS
    ranked = sorted(flights, key=_rounded_duration)
    longest = ranked[0].duration * (1 + config.routing_gain)
    rivals = [flight for flight in ranked[: config.most_routed] if flight.duration <= longest]
    # Broken lines gain the most from routing, so the best candidate's are routed even where their pattern is slow.
    rivals += [flight for flight in ranked[len(rivals) :] if flight.settings is ranked[0].settings]
    routed: list[Flight] = []
    for flight in rivals:
        progress("Ordering the lines", len(routed), len(rivals) + 1)
        routed.append(improved(flight, config.rival_iterations) if len(rivals) > 1 else flight)
    return improved(fastest_of(routed), config.winner_iterations)


def fastest_of(flights: Sequence[Flight]) -> Flight:
    """Of flights that differ only by rounding, the first: so every machine chooses the same."""
    return min(flights, key=_rounded_duration)


def _rounded_duration(flight: Flight) -> float:
    return round(flight.duration, 4)


def _in_turn(pools: Sequence[Candidates]) -> list[_Entry]:
    """The best of each sector of headings by estimated time, then the next best of each, and so on."""
    entries = [
        _Entry(pool, member, round=place // SECTORS)
        for pool in pools
        for place, member in enumerate(sector_by_sector(pool.settings.headings[0])[: FINALISTS.most_failures].tolist())
    ]
    return sorted(entries, key=lambda entry: (entry.round, entry.estimate))
