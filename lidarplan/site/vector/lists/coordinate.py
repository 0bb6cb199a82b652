"""One coordinate as people write it."""

import re
from typing import NamedTuple

_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(E[-+]?\d{1,2})?")
_GROUPED = re.compile(r"\d{1,3}(?P<mark>[ ,.'’])\d{3}((?P=mark)\d{3})*(?!(?P=mark))[.,]\d+|\d{1,3}([ '’]\d{3})+")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"{_NUMBER}(?: ?(?:[°º˚:]|DEG|D) ?| |$)"
    rf"(?:{_NUMBER}(?: ?['′’\u00b4:M] ?| |$)"
    rf"(?:{_NUMBER} ?(?:[\"″”]|['′’\u00b4]{{2}})?)?)?"
)


class Coordinate(NamedTuple):
    value: float
    hemisphere: str = ""
    """N, S, E or W, where it was written. The value's sign already follows it."""


def parse_coordinate(text: str) -> Coordinate | None:
    """A number with a decimal point or comma, or degrees, minutes and seconds; None for anything else.

    >>> parse_coordinate("8,25"), parse_coordinate("118°15'36.0\\"W")
    (Coordinate(value=8.25, hemisphere=''), Coordinate(value=-118.26, hemisphere='W'))
    """
    if len(text) > 60:
        return None
    text = " ".join(text.replace("−", "-").replace("–", "-").split())
    if re.search(r"d.*m.*\ds", text):  # In 50d30m15s the s is seconds, not south.
        text = re.sub(r"(?<=\d)s", '"', text)
    match = re.fullmatch(r"([NSEW]?) ?([-+]?)(.+?) ?([NSEW]?)", text.upper())
    if not match or (match[1] and match[4]):
        return None
    hemisphere, sign, size = match[1] or match[4], match[2], _magnitude(match[3])
    if size is None or (sign == "-" and hemisphere in ("N", "E")):
        return None
    return Coordinate(-size if sign == "-" or hemisphere in ("S", "W") else size, hemisphere)


def _magnitude(text: str) -> float | None:
    if _DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(re.sub(r"[ '’]", "", text.replace(grouped["mark"] or " ", "")).replace(",", "."))
    if not (match := _SEXAGESIMAL.fullmatch(text)):
        return None
    parts = [float(part.replace(",", ".")) for part in match.groups() if part]
    if parts[0] > 360 or any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return None
    return sum(part / 60**place for place, part in enumerate(parts))
