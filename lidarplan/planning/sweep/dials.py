"""The choices of pulse rate and half angle that tuning tries: all of a stepped dial's values, or a sample of them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.model.settings import at_or_below, levels
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.spec.sections.equipment import Sensor
from lidarplan.spec.values.named_types import Range


@dataclass(frozen=True)
class Dials:
    """Each array is shaped (choices, members), or broadcasts to that."""

    pulse_mode: Ints
    pulse_rate: Floats
    half_angle: Floats

    def __len__(self) -> int:
        return len(self.half_angle)


def sampled_dials(sensor: Sensor) -> Dials:
    """Every pair of a sampled pulse rate and a sampled half angle, the same for all members."""
    return _sampled_dials(sensor.half_angle, tuple(mode.rate for mode in sensor.pulse_rates))


def zooms_needed(sensor: Sensor) -> int:
    """None where the sample holds every value."""
    samples = [(sensor.half_angle, SWEEP.angles), *((mode.rate, SWEEP.pulse_rates) for mode in sensor.pulse_rates)]
    is_whole = all((values := levels(dial)) is not None and values <= size for dial, size in samples)
    return 0 if is_whole else SWEEP.dial_zooms


def dials_near(sensor: Sensor, best: Dials, zoom: int) -> Dials:
    """Up to five rates times five angles around each member's `best`, which is shaped (1, members)."""
    offsets = np.array([-2, -1, 0, 1, 2])[:, None] / 3 ** (zoom + 1)  # In steps of the first sample.

    def near(dial: Range, values: Floats, sample_size: int) -> Floats:
        sample_step = (dial.max - dial.min) / (sample_size - 1)
        return at_or_below(dial, values + offsets * sample_step + (dial.step or 0) / 2)

    rates = np.zeros((len(offsets), best.pulse_rate.shape[1]))
    for index, mode in enumerate(sensor.pulse_rates):
        if (in_mode := best.pulse_mode == index).any():
            rates = np.where(in_mode, near(mode.rate, best.pulse_rate, SWEEP.pulse_rates), rates)
    rates = _once_if_alike(rates)
    angles = _once_if_alike(near(sensor.half_angle, best.half_angle, SWEEP.angles))
    return Dials(best.pulse_mode, np.repeat(rates, len(angles), axis=0), np.tile(angles, (len(rates), 1)))


@lru_cache(maxsize=32)
def _sampled_dials(half_angle: Range, pulse_rates: tuple[Range, ...]) -> Dials:
    angles = _sample(half_angle, SWEEP.angles)
    choices = [
        (mode, rate, angle)
        for mode, rates in enumerate(pulse_rates)
        for rate in _sample(rates, SWEEP.pulse_rates)
        for angle in angles
    ]
    mode, rate, angle = np.array(choices).T[:, :, None]
    return Dials(mode.astype(np.intp), rate, angle)


def _sample(dial: Range, most: int) -> Floats:
    count = min(levels(dial) or most, most)
    top = float(at_or_below(dial, np.array(dial.max)))
    return np.unique(at_or_below(dial, np.linspace(dial.min, top, count)))


def _once_if_alike(choices: Floats) -> Floats:
    return choices[:1] if (choices == choices[:1]).all() else choices
