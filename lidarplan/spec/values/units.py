"""Reads a number and its unit from text."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from lidarplan.spec.values.section import BadValue, shown

FOOT = 0.3048
KNOT = 1852 / 3600


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity. `units` maps the spellings of each unit, the usual one first, to its size."""

    name: str
    base: str
    units: Mapping[str, float]

    @property
    def usual(self) -> dict[str, float]:
        return {spellings.split()[0]: size for spellings, size in self.units.items()}

    def size(self, unit: str) -> float | None:
        """The size of a unit in any letter case and spacing, or None if it is not one of this dimension."""
        wanted = _folded(unit)
        sizes = (size for names, size in self.units.items() if wanted in map(_folded, names.split()))
        return next(sizes, None)


LENGTH = Dimension(
    "a length",
    "m",
    {
        "m metre metres meter meters": 1,
        "cm": 0.01,
        "mm": 0.001,
        "um µm micron microns": 1e-6,
        "km": 1000,
        "ft foot feet ' ′ ’": FOOT,
        "us-ft ftUS": 1200 / 3937,
        "in inch inches": 0.0254,
        "mi mile miles": 1609.344,
        "nmi": 1852,
    },
)
SPEED = Dimension(
    "a speed",
    "m/s",
    {
        "m/s mps m/sec ms-1": 1,
        "kt kts kn knot knots ktas": KNOT,
        "km/h kmh kph km/hr": 1 / 3.6,
        "ft/min fpm": FOOT / 60,
        "ft/s fps": FOOT,
        "mph mi/h": 0.44704,
    },
)
ACCELERATION = Dimension("an acceleration", "m/s2", {"m/s2 m/s² m/s^2 m/s/s": 1, "ft/s2 ft/s² ft/s^2": FOOT})
ANGLE = Dimension(
    "an angle",
    "deg",
    {
        "deg ° º degree degrees": 1,
        'arcsec " ″ ”': 1 / 3600,
        "arcmin ' ′ ’": 1 / 60,
        "mrad": 0.18 / math.pi,
        "urad µrad": 0.00018 / math.pi,
        "rad": 180 / math.pi,
    },
)
FREQUENCY = Dimension("a rate", "Hz", {"Hz /s lines/s lps": 1, "kHz": 1e3, "MHz": 1e6})
DURATION = Dimension(
    "a time",
    "s",
    {"s sec secs second seconds": 1, "min mins minute minutes": 60, "h hr hrs hour hours": 3600, "ms": 0.001},
)
SHARE = Dimension("a share", "", {"% percent pct": 0.01})
DENSITY = Dimension(
    "a density",
    "/m2",
    {
        "/m2 1/m2 m-2 pts/m2 pt/m2 points/m2 pulses/m2 pls/m2 p/m2 ppsm ppm2 /sqm pts/sqm": 1,
        "/ft2 pts/ft2 points/ft2 pulses/ft2 ppsf": 1 / FOOT**2,
    },
)
NUMBER = Dimension("a number", "", {})

_QUANTITY = re.compile(r"([-+]?[.,]?[0-9](?:[0-9.,_]|[\s'’](?=[0-9]{3}(?![0-9])))*)([eE][-+]?[0-9]+)?\s*(.*)", re.S)
_THOUSANDS = r"[-+]?[1-9][0-9]{0,2}"


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit as written, or None if the text does not start with a number.

    >>> split_quantity("0,15 m"), split_quantity("1 100ft"), split_quantity("1e5")
    ((0.15, 'm'), (1100.0, 'ft'), (100000.0, ''))
    """
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-").replace("–", "-"))
    if not match:
        return None
    digits, exponent, unit = match.groups("")
    try:
        return float(_with_decimal_point(re.sub(r"[\s'’_]", "", digits), unit) + exponent), unit
    except BadValue:
        raise
    except ValueError:
        return None


def _with_decimal_point(digits: str, unit: str) -> str:
    if re.fullmatch(_THOUSANDS + ",[0-9]{3}", digits):
        whole, decimal = (f"{digits.replace(',', mark)} {unit}".strip() for mark in ("", "."))
        raise BadValue(f"{shown(digits)} can be read two ways.", f"Write {whole} or {decimal}, whichever you mean.")
    if re.fullmatch(_THOUSANDS + r"(,[0-9]{3})+(\.[0-9]*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(_THOUSANDS + r"(\.[0-9]{3})+,[0-9]+", digits):
        digits = digits.replace(".", "")
    return digits.replace(",", ".")


def _folded(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace("per ", "/").replace("−", "-")
    return re.sub(r"[\s^]|\.$", "", text)
