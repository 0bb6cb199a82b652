"""Which optimiser runs, and its knobs."""

from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, field_validator

from lidarplan.spec.values.named_types import FLIGHT_TIME, POINT_DENSITY, Flag, Share
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.reader import JsonSchema, Reader
from lidarplan.spec.values.scalars import Choice, Count, ListOf
from lidarplan.spec.values.section import BadValue, SpecSection, shown
from lidarplan.spec.values.units import LENGTH, NUMBER

TradeOff = Literal["horizontal_error", "vertical_error", "total_error", "density"]
Algorithm = Literal["A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8", "A9", "A10"]
Method = Literal["sweep", "ga", "nsga2", "epsilon"]
Encoding = Literal["real", "mixed"]
Sampling = Literal["random", "lhs"]
Elitism = Literal["none", "brcw", "brcn", "brcr"]
Solver = Literal["sweep", "ga"]
NamedPick = Literal["fastest", "knee"]
MAX_LIMITS = 100
_ERROR_LIMIT = Quantity(LENGTH, 0.001, 5)


class Pick(Reader):
    """A point of a front, by name or by row."""

    def read(self, value: object) -> str | int:
        try:
            return Count(1, 1_000_000).read(value) if str(value)[:1].isdigit() else Choice(NamedPick).read(value)
        except BadValue:
            raise BadValue(f"Cannot pick {shown(value)}.", "Write fastest, knee, or a row's number from 1.") from None

    def written_schema(self) -> JsonSchema:
        forms = [*Choice(NamedPick).written_schema()["anyOf"], {"type": ["integer", "string"], "pattern": "^[0-9]"}]
        return {"title": "`fastest`, `knee` or a row", "anyOf": forms}


class TradeOffLimits(Reader):
    """Only describes the limits: Optimizer reads them, since their unit depends on its trade_off."""

    def read(self, value: object) -> object:
        return value

    def written_schema(self) -> JsonSchema:
        return {**ListOf(_ERROR_LIMIT, MAX_LIMITS).written_schema(), "title": "one or a list: length or density"}


class Optimizer(SpecSection):
    """The search. A knob left out takes the method's tuned default."""

    method: Annotated[Method, Choice(Method, {"nsga-ii": "nsga2"})] = "sweep"
    """sweep and ga find the fastest plan; nsga2 and epsilon find the trade-off between time and quality."""
    algorithm: Annotated[Algorithm, Choice(Algorithm)] | None = None
    """One of the paper's ten genetic algorithms. The default is A7. The next four keys override its parts."""
    encoding: Annotated[Encoding, Choice(Encoding)] | None = None
    """mixed codes stepped settings as bit strings."""
    sampling: Annotated[Sampling, Choice(Sampling)] | None = None
    """How the first population is drawn: at random, or as a Latin hypercube."""
    elitism: Annotated[Elitism, Choice(Elitism)] | None = None
    """Whom the best member ever replaces: nobody, the worst, the nearest of a sample, or one at random."""
    niching: Flag | None = None
    """Niching in parameter space."""
    population: Annotated[int, Count(4, 20_000)] | None = None
    """Members of a generation."""
    generations: Annotated[int, Count(1, 100_000)] | None = None
    """Generations to breed."""
    seed: Annotated[int, Count(0, 2**32 - 1)] = 1
    """Seed of the random numbers."""
    tournament_size: Annotated[int, Count(1, 100)] | None = None
    """Members that compete to be a parent."""
    crossover_probability: Share | None = None
    """Chance that two parents are crossed."""
    crossover_index: Annotated[float, Quantity(NUMBER, 0, 1000)] | None = None
    """Distribution index of simulated binary crossover. Lower spreads children wider."""
    mutation_probability: Share | None = None
    """Chance that a real variable mutates."""
    mutation_index: Annotated[float, Quantity(NUMBER, 0, 1000)] | None = None
    """Distribution index of polynomial mutation. Lower makes longer steps."""
    bit_mutation_probability: Share | None = None
    """Chance that a bit flips, with mixed coding."""
    elite_sample: Share | None = None
    """The share of the population that brcn looks through."""
    niches: Annotated[int, Count(1, 1000)] | None = None
    """Expected number of optima, which sets the niching radius."""
    trade_off: Annotated[TradeOff, Choice(TradeOff)] | None = None
    """The second objective of nsga2 and epsilon."""
    pick: Annotated[NamedPick | int, Pick()] = "fastest"
    """The point of the front that becomes the plan. Rows count from 1."""
    solver: Annotated[Solver, Choice(Solver)] = "sweep"
    """What solves each epsilon-constraint problem."""
    limits: Annotated[tuple[float, ...], TradeOffLimits()] | None = None
    """Limits on the second objective; the least time is found under each."""
    duration_limits: Annotated[tuple[float, ...], ListOf(FLIGHT_TIME, MAX_LIMITS)] | None = None
    """Limits on the time; the best second objective is found under each."""
    steps: Annotated[int, Count(1, MAX_LIMITS)] | None = None
    """Number of evenly spaced limits of each kind between the two extremes."""
    cross_check: Flag = False
    """Checks the front of nsga2, and its gaps, with epsilon-constraint runs."""

    @field_validator("limits", mode="before")
    @classmethod
    def _in_the_trade_offs_unit(cls, value: Any, info: ValidationInfo) -> Any:
        if value is None or "trade_off" not in info.data:
            return None  # A bad trade_off is reported by itself.
        if (trade_off := info.data["trade_off"]) is None:
            raise BadValue("These limit a second objective, and there is none.", "Add optimizer.trade_off.")
        return ListOf(POINT_DENSITY if trade_off == "density" else _ERROR_LIMIT, MAX_LIMITS).read(value)
