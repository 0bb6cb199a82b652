"""Numbers and untrusted text, as every format writes them. Nothing here depends on the locale."""

import json
import math
import re
import unicodedata

FOOT = 0.3048
KNOT = 1852 / 3600
_ON_ONE_LINE = json.JSONEncoder(ensure_ascii=False, allow_nan=False)


def degrees(value: float) -> float:
    """A coordinate to about a centimetre."""
    return round(float(value), 7) + 0.0  # Adding zero removes the sign of -0.0.


def altitude(metres: float) -> float:
    """An altitude to a centimetre, rounded up so that no clearance is lost.

    >>> altitude(304.801), altitude(304.8)
    (304.81, 304.8)
    """
    return math.ceil(round(metres * 100, 4)) / 100


def feet(metres: float) -> int:
    """An altitude in whole feet, rounded up likewise."""
    return math.ceil(round(altitude(metres) / FOOT, 1))


def decimal(value: float) -> str:
    """A number without an exponent, which several formats forbid.

    >>> decimal(1e-5), decimal(70000.0)
    ('0.00001', '70000')
    """
    return f"{value:.7f}".rstrip("0").rstrip(".")


def one_line(text: str) -> str:
    """Text without line breaks, terminal escapes, or characters that XML cannot hold."""
    return "".join(c if c.isprintable() else " " for c in text).strip()


def ascii_words(text: str) -> list[str]:
    """The letters and digits that a file name or a cockpit display can hold.

    >>> ascii_words("../Côte d'Or")
    ['Cote', 'd', 'Or']
    """
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[A-Za-z0-9]+", bare)


def json_bytes(value: object) -> bytes:
    """Indented JSON that keeps each list of numbers, such as a coordinate, on one line."""
    return (_json(value, "") + "\n").encode(errors="backslashreplace")


def _json(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        rows = [f"{inner}{_json(key, inner)}: {_json(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and any(isinstance(item, dict | list | tuple | str) for item in value):
        return "[\n" + ",\n".join(inner + _json(item, inner) for item in value) + f"\n{indent}]"
    return _ON_ONE_LINE.encode(value)
