"""Flies the most promising candidates for real, and keeps the fastest."""

from collections.abc import Sequence
from dataclasses import dataclass

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.diagnosis.steep_ground import TooSteepError
from lidarplan.planning.stages.fly import Flight, fly, improved
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.progress import Progress, silent


@dataclass(frozen=True)
class FinalistConfig:
    most_flown: int = 10
    """Candidates that are flown in a pattern. With six, a job with cross lines takes 0.3 % longer."""
    most_flown_from_a_base: int = 6
    """Long transits make each of these several times as dear to plan."""
    most_flown_when_placed: int = 6
    """Lines that are placed by what they deliver are dear to lay, and the winner is then tried at other speeds.
    Following lines are laid several times over, so they get half as many."""
    most_flown_when_following: int = 7
    """Settings near the winner's are tried afterwards, which gains 3 % on 40 ha plots."""
    most_flown_along_corridors: int = 3
    """They differ only in their speeds and heights."""
    most_lines: int = 750
    """No more are flown after this many lines in all: large jobs differ little between headings, and cost much."""
    most_routed: int = 4
    """Flights whose lines the router orders. With only one, flights are up to 0.4 % longer."""
    routing_gain: float = 0.05
    """Routing gains a few per cent more on some headings than on others, so those this near the best stay in."""
    pattern_gain: float = 0.025
    """The estimate tries only the likely patterns, and the best of all can be two per cent faster."""
    most_failures: int = 500
    """Where zones or high ground block the best candidates, this many may fail before planning gives up."""
    most_failures_after_a_flight: int = 100
    failures_per_failed_route: int = 25
    """A candidate that fails only when its turns are flown costs as much as this many that fail at their lines."""
    failures_per_dear_layout: int = 12
    """Lines that follow the ground, or are placed by what they deliver, cost about this many times as much to lay."""
    failures_per_corridor: int = 100
    """A zone that stops one candidate along a corridor stops nearly all."""
    far_behind: float = 1.25
    """A flight that takes this many times as long as the best counts as such a failure."""
    rival_iterations: int = 250
    """Of the router, to tell rivals apart."""
    rivals_near_enough: float = 0.002
    """A rival's routing ends once its flown time is within this share of what the table of turns promises."""
    winner_iterations: int = 1000


FINALISTS = FinalistConfig()


@dataclass(frozen=True)
class _Entry:
    pool: Candidates
    member: int
    round: int
    """Each round takes about one member from each niche."""

    @property
    def estimate(self) -> float:
        return round(float(self.pool.durations[self.member]), 4)

    @property
    def at_best(self) -> float:
        """The least that its true lines may take."""
        return self.estimate * (1 - self.pool.survey.layout.estimate_error)


def flown_finalists(pools: Sequence[Candidates], progress: Progress, to_beat: float) -> list[Flight]:
    """Raises InfeasibleError, with what stopped the best candidate, if none can be flown.

    `to_beat` is the time of a flight that was found elsewhere. The search ends early where it cannot come near that.
    """
    config = FINALISTS
    most_flown = _most_flown(pools[0].survey)
    gain = config.routing_gain if pools[0].survey.mission.flight.order == "optimal" else config.pattern_gain
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    flown = lines = failures = 0
    overestimate = 0.0  # The most so far. With a base the estimates can run high, all alike.
    for entry in _in_turn(pools):
        most_failures = config.most_failures_after_a_flight if flights else config.most_failures
        if flown == most_flown or lines > config.most_lines or failures >= most_failures:
            break
        if flights and entry.at_best - overestimate > to_beat * (1 + gain):
            break
        progress("Flying the best candidates", flown, most_flown)
        try:
            own = fly(entry.pool.survey, entry.pool.settings[[entry.member]])
        except InfeasibleError as error:
            errors.append(error)
            is_dear = isinstance(error, obstacles.NoRouteError)
            at_lines = laying_cost(entry.pool.survey) if is_dear or error.key == "flight.keep_out" else 1
            failures += max(config.failures_per_failed_route * is_dear, at_lines)
            continue
        flights += own
        flown, lines = flown + 1, lines + len(own[-1].route.network.lines)
        duration = fastest_of(own).duration
        to_beat, overestimate = min(to_beat, duration), max(overestimate, entry.at_best - duration)
        # Lines that follow the ground, or are placed for their density, are slow to lay: there any loss counts.
        is_slow_to_lay = entry.pool.survey.layout.estimate_error > 0
        if duration > (1 + gain if is_slow_to_lay else config.far_behind) * to_beat:
            failures += config.failures_per_failed_route
    return flights or _last_resort(pools[0], errors[0])


def _most_flown(survey: Survey) -> int:
    """The dearer a candidate is to lay and to join, the fewer are flown."""
    rules, follows = survey.mission.flight, survey.mission.flight.altitude == "follow"
    if survey.site.centre_lines:
        return FINALISTS.most_flown_along_corridors
    if isinstance(survey.layout, Delivering):
        return FINALISTS.most_flown_when_placed // (2 if follows else 1)
    if rules.base:
        return FINALISTS.most_flown_from_a_base
    return FINALISTS.most_flown_when_following if follows else FINALISTS.most_flown


def _last_resort(pool: Candidates, error: InfeasibleError) -> list[Flight]:
    """Where the ground was too steep for the best candidates: the one that is highest for its speed."""
    if not isinstance(error, TooSteepError):
        raise error
    return fly(pool.survey, pool.settings[[int((pool.settings.height**2 / pool.settings.speed).argmax())]])


def laying_cost(survey: Survey) -> int:
    """What trying one more candidate against the zones counts for, with level lines as 1."""
    if survey.site.centre_lines:
        return FINALISTS.failures_per_corridor
    is_dear = isinstance(survey.layout, Delivering) or survey.mission.flight.altitude == "follow"
    return FINALISTS.failures_per_dear_layout if is_dear else 1


def best_routed(flights: list[Flight], progress: Progress = silent) -> Flight:
    """Routes the fastest few briefly, and the winner at length. A fixed pattern is left as it is."""
    config = FINALISTS
    if flights[0].survey.mission.flight.order != "optimal":
        return fastest_of(flights)
    ranked = sorted(flights, key=_rounded_duration)
    longest = ranked[0].duration * (1 + config.routing_gain)
    rivals = [flight for flight in ranked[: config.most_routed] if flight.duration <= longest]
    # Broken lines gain the most from routing, so the best candidate's are routed even where their pattern is slow.
    rivals += [flight for flight in ranked[len(rivals) :] if flight.settings is ranked[0].settings]
    routed: list[Flight] = []
    for flight in rivals if len(rivals) > 1 else ():
        progress("Ordering the lines", len(routed), len(rivals) + 1)
        routed.append(improved(flight, config.rival_iterations, config.rivals_near_enough))
    progress("Ordering the lines", len(routed), len(routed) + 1)
    return improved(fastest_of(routed or rivals), config.winner_iterations)


def fastest_of(flights: Sequence[Flight]) -> Flight:
    """Of flights that differ only by rounding, the first: so every machine chooses the same."""
    return min(flights, key=_rounded_duration)


def _rounded_duration(flight: Flight) -> float:
    return round(flight.duration, 4)


def _in_turn(pools: Sequence[Candidates]) -> list[_Entry]:
    """The best of each niche by estimated time, then the next best of each, and so on."""
    entries = [
        _Entry(pool, member, round=place // SWEEP.sectors)
        for pool in pools
        for place, (member, _) in enumerate(pool.varied(FINALISTS.most_failures))
    ]
    return sorted(entries, key=lambda entry: (entry.round, entry.estimate))
