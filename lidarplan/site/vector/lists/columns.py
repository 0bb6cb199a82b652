"""Which columns of a table hold the coordinates."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lidarplan.errors import InputError
from lidarplan.site.vector.lists.table import Row

_FILLER = r"(?:(?:point|pt|utm|grid|gps|pos|coord\w*|wgs|m|ft|deg|dd) )*"
_AXIS_NAMES = (
    (r".*\b(lon|long|lng|longitude?|länge|längengrad) .*", r".*\b(lat|latitude?|breite|breitengrad) .*"),
    (r".*\b(eastings?|rechtswert) .*", r".*\b(northings?|hochwert) .*"),
    # These words are common in titles, so they must stand alone.
    (f"{_FILLER}(east|e) {_FILLER}", f"{_FILLER}(north|n) {_FILLER}"),
    (f"{_FILLER}(x|xcoord|xcoordinate) {_FILLER}", f"{_FILLER}(y|ycoord|ycoordinate) {_FILLER}"),
)
"""What heads the east and the north column, the surest first. Each word is matched with a space after it."""
_MEASURES = re.compile(
    r"\b(area|ha|acres?|perimeter|length|leng|width|radius|dist\w*|bearing|azimuth|heading|speed|time|year|count"
    r"|[xy]?m(in|ax)[xy]?|left|right|top|bottom|height|elev\w*|alt|altitude|z|id|fid|objectid|nr|no|number)\b"
)
"""Words over numbers that are no vertices."""
_NAME_THEM = "Write each coordinate in one column, under a header: lat and lon, or easting and northing."


class Named(NamedTuple):
    east: int
    north: int
    is_x_y: bool


def names_coordinates(header: Sequence[str]) -> bool:
    return _axes(dict(enumerate(header))) is not None


def named_columns(row: Row, vertex: Row, is_spaced: bool) -> Named | None:
    """If the row is a header that stands over the vertex's numbers."""
    if len(row.cells) <= max(vertex.coordinates) or (is_spaced and len(row.cells) > len(vertex.cells)):
        return None
    if not (found := _axes({column: row.cells[column] for column in vertex.coordinates})):
        return None
    east, north, is_x_y = found
    if len(east + north) > 2:
        raise InputError(f"line {row.number} names more than two coordinate columns.", "Keep one for each.")
    return Named(east[0], north[0], is_x_y)


def unnamed_columns(typical: list[Row], above: Row | None) -> list[int]:
    """The first two columns of numbers, after any that numbers the points. `above` may be a header."""
    first = typical[0]
    columns = list(first.coordinates)
    # A coordinate may be split into degrees and minutes, or at its decimal comma.
    is_split = any(re.fullmatch(r"[\d.,]+['′’\"″”]+\w?", cell) for cell in first.cells)
    leading = [row.coordinates[columns[0]].value for row in typical]
    is_counting = all(after - before == 1 for before, after in pairwise(leading[:3]))
    if len(columns) > 2 and all(value.is_integer() and (is_counting or abs(value) < 10_000) for value in leading):
        is_split |= len(set(leading)) < len(leading) - (typical[-1].cells == first.cells)  # Point numbers differ.
        columns.pop(0)
    if (
        is_counting
        and len(columns) == 2
        and leading[:3] == [1, 2, 3]
        and abs(first.coordinates[columns[1]].value) > 360
    ):
        raise InputError(f"line {first.number} has a point's number and only one coordinate.", _NAME_THEM)
    if is_split or len(columns) > 3:
        raise InputError(f"it is not clear which numbers of line {first.number} are the coordinates.", _NAME_THEM)
    if above and names_coordinates(above.cells) and "" in first.cells[columns[0] : len(above.cells)]:
        raise first.mistake()
    if above and len(above.cells) == len(first.cells) and not above.coordinates:
        titles = [above.cells[column] for column in columns[:2]]
        if any(_MEASURES.search(_words(title)) for title in titles):
            raise InputError(f"its columns {titles[0]!r} and {titles[1]!r} are not a vertex's coordinates.", _NAME_THEM)
    return columns[:2]


def _axes(cells: Mapping[int, str]) -> tuple[list[int], list[int], bool] | None:
    """The east and the north columns, and whether they are called X and Y."""
    words = {column: _words(cell) for column, cell in cells.items()}
    for names in _AXIS_NAMES:
        east, north = ([column for column in words if re.fullmatch(name, words[column])] for name in names)
        if east and north and east != north:
            return east, north, names is _AXIS_NAMES[-1]
    return None


def _words(cell: str) -> str:
    """Each with a space after it."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell[:80])
    return " ".join(re.findall(r"[^\W\d_]+", parted.lower())) + " "
