"""Which of the optimiser's knobs belong to which method."""

from collections.abc import Iterator

from lidarplan.errors import InputError
from lidarplan.spec.sections.optimizer import Optimizer

MAX_EVALUATIONS = 10_000_000
_DEFAULT_SIZE = 200
"""Stands in for a population or a number of generations that is left to the method."""

_BREEDING = {
    "population",
    "generations",
    "sampling",
    "crossover_probability",
    "crossover_index",
    "mutation_probability",
    "mutation_index",
    "tournament_size",
}
_GA = _BREEDING | {"algorithm", "encoding", "elitism", "niching", "bit_mutation_probability", "elite_sample", "niches"}
KNOBS = {
    "sweep": set(),
    "ga": _GA,
    "nsga2": _BREEDING | {"trade_off", "pick", "cross_check"},
    "epsilon": {"trade_off", "pick", "solver", "limits", "duration_limits", "steps"},
}


def foreign_knobs(optimizer: Optimizer) -> list[str]:
    """The knobs that are set and that the method would ignore."""
    own = {"method", "seed"} | KNOBS[optimizer.method]
    if optimizer.cross_check and optimizer.method == "nsga2":
        own |= {"solver", "steps"}
    if "solver" in own and optimizer.solver == "ga":
        own |= _GA
    fields = Optimizer.model_fields
    return [name for name in fields if name not in own and getattr(optimizer, name) != fields[name].default]


def check_knobs(optimizer: Optimizer) -> Iterator[InputError]:
    for name in foreign_knobs(optimizer):
        owners = " or ".join(method for method, knobs in KNOBS.items() if name in knobs)
        change = "solver to ga" if optimizer.method == "epsilon" and name in _GA else f"method to {owners}"
        cause = f"The method {optimizer.method} does not use this."
        yield InputError(cause, f"Remove it, or set optimizer.{change}.", f"optimizer.{name}")
    if "trade_off" in KNOBS[optimizer.method] and optimizer.trade_off is None:
        remedy = "Add trade_off: horizontal_error, vertical_error, total_error or density."
        yield InputError(f"The method {optimizer.method} needs a second objective.", remedy, "optimizer.trade_off")
    population, generations = optimizer.population or _DEFAULT_SIZE, optimizer.generations or _DEFAULT_SIZE
    if population * generations > MAX_EVALUATIONS:
        cause = f"{population} members over {generations} generations are more than {MAX_EVALUATIONS} evaluations."
        yield InputError(cause, "Lower the population or the generations.", "optimizer.generations")
    if optimizer.population and (optimizer.tournament_size or 0) > optimizer.population:
        yield InputError("The tournament is larger than the population.", "Lower it.", "optimizer.tournament_size")
