"""The round values that a limit can be eased to, and how they are written."""

import math

import numpy as np

from lidarplan.spec.values.ranges import Range

_SUFFIXES = {"share": "%", "1/m2": "", "Hz*deg": ""}


def round_values(start: float, end: float) -> list[float]:
    """Those of three digits after `start`, and then `end`. Zero is approached over three decades.

    >>> round_values(0.3, 0.303), round_values(10.05, 9.98)
    ([0.301, 0.302, 0.303], [10.0, 9.99, 9.98])
    """
    low, high = sorted((start, end))
    if low == high:
        return []
    powers = range(math.floor(math.log10(low or high / 1000)) - 2, math.ceil(math.log10(high)) - 2)
    values = np.concatenate([np.arange(100, 1000) * 10.0**power for power in powers]).round(12)
    between: list[float] = values[(values > low * (1 + 1e-9)) & (values < high * (1 - 1e-9))].tolist()
    return [*between[:: 1 if end > start else -1], end]


def dial_values(dial: Range, end: float) -> list[float]:
    """The values that take a dial's nearer end out to `end`, by whole steps where it has steps.

    >>> dial_values(Range(min=3, max=25, step=1), 0.5)
    [2.0, 1.0]
    """
    start = dial.min if end < dial.min else dial.max
    if not dial.step:
        return round_values(start, float(f"{end:.3g}"))
    first, last = ((value - dial.min) / dial.step for value in (start, end))
    steps = range(-1, math.ceil(last) - 1, -1) if end < start else range(int(first + 1e-9) + 1, int(last) + 1)
    return [round(dial.min + step * dial.step, 9) for step in steps]


def shown(value: float, unit: str) -> str:
    """
    >>> shown(0.3, "share"), shown(46.29999, "m/s"), shown(10, "1/m2")
    ('30%', '46.3 m/s', '10 /m²')
    """
    suffix = {**_SUFFIXES, "1/m2": " /m²"}.get(unit, f" {unit}")
    return _digits(value, unit, 4) + suffix


def written(value: float, unit: str) -> str:
    """For --set: exact, and without a space that the shell would split at.

    >>> written(0.457, "share"), written(39.9, "m/s"), written(12_300, "1/m2")
    ('45.7%', '39.9m/s', '12300')
    """
    return _digits(value, unit, 12) + _SUFFIXES.get(unit, unit)


def _digits(value: float, unit: str, most: int) -> str:
    return np.format_float_positional(100 * value if unit == "share" else value, most, fractional=False, trim="-")
