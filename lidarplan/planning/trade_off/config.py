"""The knobs of the trade-offs. NSGA-II's own are in search/nsga2.py, and a spec may set those."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TradeOffConfig:
    steps: int = 4
    """Limits of each kind between the extremes, where the spec names none."""
    resolution: float = 0.004
    """A bisection for a limit on time ends at this share of the second objective's range."""
    estimate_doubt: float = 0.01
    """It flies nothing whose estimate, corrected by the best flight so far, is over the limit by this share."""
    genetic_tries: int = 3
    """For a limit on time, which the genetic algorithm holds on an estimate and the flight may then exceed."""

    most_flown: int = 4
    """For one point. More than one is flown only where zones or terrain belie the estimates."""
    as_estimated: float = 1.005
    """A flight within this factor of the next candidate's estimate ends the search for its point."""
    most_failed_routes: int = 4
    """Candidates that may fail only when their turns are flown, which is slow to find out: one, if any has flown."""

    most_rows: int = 100
    """Of NSGA-II's front, each of which is flown."""
    fewest_rows: int = 12
    lines_in_all_rows: int = 6000
    """About this many are flown, so a large job has fewer rows."""

    jump_width: float = 0.01
    """A gap is real if it stays when the limit moves by no more than this share of the front's extent."""
    same_time: float = 0.002
    """The cross-check takes times within this share of each other as equal."""
    same_value: float = 0.01
    """And values within this share of the front's extent."""
    behind: float = 0.01
    """An answer is worse than the sweep's from this share of its time, or of the second objective's range."""


TRADE_OFFS = TradeOffConfig()
