"""The points of the sweep's search, and their neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice

import numpy as np

from lidarplan.arrays import Floats, Ints


@dataclass(frozen=True)
class Trials:
    """What the sweep chooses; `tune` works out the rest. Arrays are shaped (members,) but for the headings."""

    speed: Floats
    height_share: Floats
    """The share of the highest feasible height to fly at least."""
    spacing_share: Floats
    """The share of the widest feasible line spacing to use."""
    headings: Floats
    """Degrees, shaped (blocks, members), before they are rounded to those that the mission allows."""

    def __len__(self) -> int:
        return len(self.speed)

    def __getitem__(self, members: Ints | slice) -> "Trials":
        return Trials(*(array[..., members] for array in vars(self).values()))

    @staticmethod
    def join(parts: Sequence["Trials"]) -> "Trials":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return Trials(*(np.concatenate(column, axis=-1) for column in columns))

    @staticmethod
    def at_widest_spacing(speed: Floats, headings: Floats) -> "Trials":
        zeros = np.zeros(len(speed))
        return Trials(speed, height_share=zeros, spacing_share=zeros + 1, headings=headings)

    def moved_by_each(self, moves: "Trials") -> "Trials":
        """Every member plus every move, member by member."""

        def moved(own: Floats, move: Floats) -> Floats:
            return (own[..., None] + move[..., None, :]).reshape(*own.shape[:-1], -1)

        return Trials(*map(moved, vars(self).values(), vars(moves).values()))


def even_draws(dimensions: int, first: int, draws: int) -> Floats:
    """Points that fill [-1, 1] evenly in every dimension without random numbers, shaped (dimensions, draws).

    They are Richtmyer's sequence, from its term `first` on: the fractional parts of multiples of the primes' roots.
    """
    terms = np.arange(first, first + draws) + 1
    return np.asarray(2 * (np.outer(_roots_of_primes(dimensions), terms) % 1) - 1, float)


@lru_cache
def _roots_of_primes(how_many: int) -> Floats:
    primes = (number for number in count(2) if all(number % divisor for divisor in range(2, number)))
    return np.sqrt(list(islice(primes, how_many)))
