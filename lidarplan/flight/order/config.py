"""The knobs of the search for an order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RouterConfig:
    exact_lines: int = 12
    """Up to this many lines, the exact order takes less time to find than a good one."""
    exact_lines_in_sorties: int = 10
    full_iterations_from: int = 22
    """Lines. In one sortie fewer settle into their best order sooner,
    and get only a part of the router's iterations."""
    few_groups: int = 12
    """Up to this many groups of parallel lines, a pattern is tried from each. The cost grows with their cube."""
    pattern_rounds: int = 30
    """Of choosing an order on the table, and flying its turns to correct the table."""
    rounds_before_router: int = 6
    """Where patterns keep meeting turns that cannot be flown, the router finds a way sooner."""
    router_rounds: int = 12
    rescue_rounds: int = 60
    """The router's, while it knows no order that can be flown."""
    repair_share: float = 0.15
    """Of the router's iterations, for each round after the first: these only mend a good order."""
    exact_rounds: int = 200
    surprise: float = 0.2
    """Seconds. A turn that takes this much longer than the table had it calls for another round."""
    near_enough: float = 0.005
    """A pattern that the router may go on from is done once it is within this share of what the table promises."""


ROUTER = RouterConfig()
