"""Lengths that a file writes with their unit, and the attributes that give a point or a line an extent."""

import re
from collections.abc import Mapping

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import Inputs

_UNITS = {
    r"m|met(er|re)s?|.*epsg.*9001": 1.0,
    r"km|kilomet(er|re)s?": 1000.0,
    r"ft|feet|foot|fti": 0.3048,
    r"nm|nmi|nmii|nauticalmiles?": 1852.0,
    r"mi|miles?|sm": 1609.344,
}
_SHARES = {
    "radius": 1,
    "rayon": 1,
    "raggio": 1,
    "promień": 1,
    "buffer": 1,
    "buffdist": 1,
    "diameter": 0.5,
    "width": 0.5,
}
"""The part of each kind of length that lies to one side."""
_EXTENT = re.compile(rf"(?:circle|zone|corridor|safety|nofly)?({'|'.join(_SHARES)})(?:in)?(.*)")
_MENTION = re.compile(r"(?i).{0,30}(radi(us|o\b)|rayon|umkreis|diameter|\b(rad|r)[_:=]|\d ?(km|nm)\b).{0,30}")


def metres_in(number: object, unit: str) -> float | None:
    """None unless both are understood.

    >>> metres_in("1,5", "[nmi_i]"), metres_in("1,500", "m"), metres_in(3, "px")
    (2778.0, None, None)
    """
    text = re.sub(r"\s(?=\d{3}\b)", "", str(number).strip())
    factor = next((size for name, size in _UNITS.items() if re.fullmatch(name, _letters(unit))), None)
    # In 1,500 the comma may be a decimal mark or not.
    if factor is None or not re.fullmatch(r"\d+(\.\d*|,\d{1,2})?([eE]\+?\d)?|\.\d+", text):
        return None
    if factor <= 1 and re.fullmatch(r"[1-9]\d?\.\d{3}", text):  # So may the point in 1.500 m.
        return None
    return float(text.replace(",", ".")) * factor


def names_extent(attribute: str) -> bool:
    """Whether it is called `radius`, `Radius (m)`, `widthFt` or the like."""
    found = _EXTENT.fullmatch(_letters(attribute))
    return found is not None and (not found[2] or metres_in(1, found[2]) is not None)


def stated_extent(attributes: Mapping[str, object], feature: str, key: str, inputs: Inputs) -> float:
    """The most metres that the attributes give to each side of a point or a line, or 0."""
    named = {_letters(name): str(value) for name, value in attributes.items() if value}
    extents = []
    for name, value in attributes.items():
        text = str(value).strip()
        if not (found := _EXTENT.fullmatch(_letters(name))) or not names_extent(name):
            continue
        if text.lower() in ("", "none", "null", "nan"):
            continue
        number, own_unit = re.findall(r"(?s)^(.*?)\s*([^\W\d][^\d]*)?$", text)[0]
        beside = (named.get(found[1] + ending) for ending in ("unit", "units", "uom"))
        unit = own_unit or found[2] or next(filter(None, beside), "")
        if (metres := metres_in(number, unit or "m")) is None:
            cause = f"the {name} of {feature!r} is {text[:40]!r}, which is no length, or can be read two ways."
            raise InputError(cause, "Write it in metres, as in 1500 m.")
        if metres and not unit:
            inputs.doubt(f"{key}: the attribute {name!r} has no unit, and was taken for metres.")
        extents.append(metres * _SHARES[found[1]])
    return max(extents, default=0.0)


def mention_of_extent(attributes: Mapping[str, object]) -> str | None:
    """Words on a radius that `stated_extent` does not read, as in a description or under an unusual name."""
    for name, value in attributes.items():
        if value and not names_extent(name) and (found := _MENTION.search(f"{name}: {value}")):
            return found[0].strip()
    return None


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()
