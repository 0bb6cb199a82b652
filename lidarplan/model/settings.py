"""What the optimisers choose, for a whole population at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.spec.values.named_types import Range


@dataclass(frozen=True)
class Settings:
    """Members lie along the last axis of every array. Angles are in degrees, as on the dials."""

    height: Floats
    speed: Floats
    headings: Floats
    """True headings, a row per block."""
    half_angle: Floats
    scan_rate: Floats
    pulse_rate: Floats
    pulse_mode: Ints
    """Which entry of the sensor's pulse_rates the rate belongs to."""
    aim: Floats = field(default_factory=lambda: np.zeros(1))
    """The density that all swaths are to give, where a trade-off wants more than the mission's least."""

    def __post_init__(self) -> None:
        if self.aim.shape != self.speed.shape:
            object.__setattr__(self, "aim", np.full(self.speed.shape, self.aim.max(initial=0)))

    def __len__(self) -> int:
        return int(self.speed.shape[-1])

    def __getitem__(self, members: Ints | Flags | slice | list[int]) -> "Settings":
        return Settings(*(getattr(self, field.name)[..., members] for field in fields(self)))

    @staticmethod
    def join(parts: Sequence["Settings"]) -> "Settings":
        columns = ([getattr(part, field.name) for part in parts] for field in fields(Settings))
        return Settings(*(np.concatenate(column, axis=-1) for column in columns))


def levels(dial: Range) -> int | None:
    """How many values a dial has; None for a continuous one.

    >>> levels(Range(min=1, max=25, step=1))
    25
    """
    if dial.min == dial.max:
        return 1
    return int((dial.max - dial.min) / dial.step + 1e-9) + 1 if dial.step else None


def at_or_below(dial: Range, values: Floats) -> Floats:
    """The dial's nearest value that is not higher, or else its lowest."""
    within = np.clip(values, dial.min, dial.max)
    if not dial.step:
        return within
    return dial.min + np.floor((within - dial.min) / dial.step + 1e-9) * dial.step


def from_share(dial: Range, shares: Floats) -> Floats:
    """Maps [0, 1] onto a dial, each step taking an equal part (eq. 33)."""
    return at_or_below(dial, dial.min + shares * ((levels(dial) or 0) * (dial.step or 0) or dial.max - dial.min))
