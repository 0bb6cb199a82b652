"""Quantities as people read them."""

import math

from lidarplan.plan import Position
from lidarplan.text import FOOT, KNOT, feet


def number(value: float, decimals: int = 0) -> str:
    """With no more decimals than it needs.

    >>> number(1234.5, 2), number(70.0, 2), number(-0.001, 1), number(100)
    ('1,234.5', '70', '0', '100')
    """
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def fixed(value: float, decimals: int = 0) -> str:
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def duration(seconds: float) -> str:
    """
    >>> duration(42.4), duration(119.7), duration(3725)
    ('42 s', '2 min 00 s', '1 h 02 min 05 s')
    """
    hours, minutes, rest = _parts(seconds)
    if hours:
        return f"{hours} h {minutes:02} min {rest:02} s"
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"


def clock(seconds: float) -> str:
    """
    >>> clock(65), clock(3725)
    ('0:01:05', '1:02:05')
    """
    return "{}:{:02}:{:02}".format(*_parts(seconds))


def _parts(seconds: float) -> tuple[int, int, int]:
    minutes, rest = divmod(round(seconds), 60)
    return *divmod(minutes, 60), rest


def percent(share: float) -> str:
    return f"{fixed(100 * share, 1)} %"


def height(low: float, high: float | None = None) -> str:
    """
    >>> height(304.8), height(0, 1000)
    ('305 m (1,000 ft)', '0 to 1,000 m (0 to 3,281 ft)')
    """
    ends = (low, low if high is None else high)
    return f"{span(*ends)} m ({span(*(end / FOOT for end in ends))} ft)"


def altitudes(low: float, high: float) -> str:
    """Feet are rounded as in the exported files.

    >>> altitudes(341.44, 1200)
    '341.4 to 1,200 m (1,121 to 3,937 ft)'
    """
    return f"{span(low, high, decimals=1)} m ({span(feet(low), feet(high))} ft)"


def clearance(metres: float) -> str:
    """Rounded down, so that it promises no more than there is.

    >>> clearance(750.9), clearance(304.8)
    ('750 m (2,463 ft)', '304 m (1,000 ft)')
    """
    return "{:,} m ({:,} ft)".format(*(math.floor(round(amount, 2)) for amount in (metres, metres / FOOT)))


def span(*values: float, decimals: int = 0) -> str:
    """
    >>> span(7, 2.5, 4, decimals=1), span(3.1, 3.2)
    ('2.5 to 7', '3')
    """
    ends = min(values), max(values)
    return " to ".join(dict.fromkeys(number(end, decimals) for end in ends))


def speed(*mps: float) -> str:
    return f"{span(*mps, decimals=2)} m/s ({span(*(each / KNOT for each in mps), decimals=1)} kt)"


def bearing(degrees: float) -> str:
    """
    >>> bearing(7.25001), bearing(359.99)
    ('007.3', '000.0')
    """
    return f"{round(degrees, 1) % 360:05.1f}"


def axis(degrees: float) -> str:
    """A direction that is flown both ways, from 0 to 180, so that two of them compare.

    >>> axis(349.2), axis(175), axis(179.99)
    ('169.2', '175.0', '000.0')
    """
    return bearing(round(degrees, 1) % 180)


def both_ways(degrees: float) -> str:
    return " / ".join(f"{way}°" for way in sorted(bearing(degrees + turn) for turn in (0, 180)))


def area(square_metres: float) -> str:
    """
    >>> area(4e6), area(2961)
    ('4.000 km²', '2,961 m²')
    """
    return f"{fixed(square_metres / 1e6, 3)} km²" if square_metres >= 1e5 else f"{fixed(square_metres)} m²"


def place(at: Position, decimals: int = 4) -> str:
    north, east = "S" if at.lat < 0 else "N", "W" if at.lon < 0 else "E"
    return f"{abs(at.lat):.{decimals}f}° {north}, {abs(at.lon):.{decimals}f}° {east}"
