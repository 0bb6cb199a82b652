"""Lists of vertices in CSV or text, Mission Planner's .poly among them."""

import re
from collections import Counter

from lidarplan.errors import InputError
from lidarplan.site.vector.coordinate import Coordinate, parse_coordinate
from lidarplan.site.vector.layer import Feature, Layer, polygon, vertices
from lidarplan.site.vector.table import Row, read_rows
from lidarplan.spec.sections.ground import AxisOrder

_FILLER = r"(?:(?:point|pt|utm|grid|gps|pos|coord\w*|wgs|m|ft|deg|dd) )*"
_AXIS_NAMES = (
    (r".*\b(lon|long|lng|longitude?|länge|längengrad) .*", r".*\b(lat|latitude?|breite|breitengrad) .*"),
    (r".*\b(eastings?|rechtswert) .*", r".*\b(northings?|hochwert) .*"),
    # These words are common in titles, so they must stand alone.
    (f"{_FILLER}(east|e) {_FILLER}", f"{_FILLER}(north|n) {_FILLER}"),
    (f"{_FILLER}(x|xcoord) {_FILLER}", f"{_FILLER}(y|ycoord) {_FILLER}"),
)
"""What heads the east and the north column, the surest first. Each word is matched with a space after it."""


def read_vertex_list(text: str, name: str, order: AxisOrder | None = None) -> list[Layer]:
    """`order` is that of the format, for a list with no header and no hemispheres."""
    every_row, is_spaced = read_rows(text)
    rows = [row for row in every_row if not row.text.lstrip().startswith(("#", "//"))]
    rows = [row for row in rows if re.search(r"\d|\b(nan|inf)\b", row.text, re.IGNORECASE)]
    with_pair = [row for row in rows if len(row.coordinates) >= 2]
    if len(with_pair) < 3:
        raise InputError(
            "it is not a list of three or more vertices, nor in another known format.",
            "Give GeoJSON, KML, KMZ, a shapefile, a GeoPackage, .plan, .poly, or text with a vertex on each line.",
        )
    usual = Counter(tuple(row.coordinates) for row in with_pair).most_common(1)[0][0]
    typical = [row for row in with_pair if tuple(row.coordinates) == usual]
    header = None
    for row in every_row[: every_row.index(typical[0])]:
        if named := _named_columns(row, typical[0], is_spaced):
            header, columns, order = row, sorted(named), "lon-lat" if named[0] < named[1] else "lat-lon"
    if header:
        rows = [row for row in rows if row.number > header.number]
    else:
        columns = _unnamed_columns(typical)
        rows = _below_titles(rows, [typical[0].coordinates[column].value for column in columns])
    pairs = _pairs(rows, columns, header)
    order = _order_of_hemispheres(rows, pairs) or order
    return [Layer(name, _rings([(first.value, second.value) for first, second in pairs]), order=order)]


def _named_columns(row: Row, vertex: Row, is_spaced: bool) -> tuple[int, int] | None:
    """The east and the north column, if the row is a header that stands over the vertex's numbers."""
    if len(row.cells) <= max(vertex.coordinates) or (is_spaced and len(row.cells) > len(vertex.cells)):
        return None
    cells = {column: re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", row.cells[column][:80]) for column in vertex.coordinates}
    words = {column: " ".join(re.findall(r"[^\W\d_]+", cell.lower())) + " " for column, cell in cells.items()}
    for names in _AXIS_NAMES:
        east, north = ([column for column in words if re.fullmatch(name, words[column])] for name in names)
        if east and north and east != north:
            if len(east + north) > 2:
                raise InputError(f"line {row.number} names more than two coordinate columns.", "Keep one for each.")
            return east[0], north[0]
    return None


def _unnamed_columns(typical: list[Row]) -> list[int]:
    """The first two columns of numbers, after any that numbers the points."""
    first = typical[0]
    columns = list(first.coordinates)
    # A coordinate may be split into degrees and minutes, or at its decimal comma.
    is_split = any(re.fullmatch(r"[\d.,]+['′’\"″”]+\w?", cell) for cell in first.cells)
    leading = [row.coordinates[columns[0]].value for row in typical]
    if len(columns) > 2 and all(value.is_integer() and abs(value) < 10_000 for value in leading):
        is_split |= len(set(leading)) < len(leading) - (typical[-1].cells == first.cells)  # Point numbers differ.
        columns.pop(0)
    if is_split or len(columns) > 3:
        raise InputError(
            f"it is not clear which numbers of line {first.number} are the coordinates.",
            "Write each coordinate in one column, under a header: lat and lon, or easting and northing.",
        )
    return columns[:2]


def _below_titles(rows: list[Row], vertex: list[float]) -> list[Row]:
    """A row with even one number like a vertex's is no title: a mistyped vertex must not pass for one."""

    def is_like(found: Coordinate) -> bool:
        return any(abs(found.value - value) <= max(0.1 * abs(value), 1) for value in vertex)

    return rows[next(index for index, row in enumerate(rows) if any(map(is_like, row.coordinates.values()))) :]


def _pairs(rows: list[Row], columns: list[int], header: Row | None) -> list[tuple[Coordinate, Coordinate]]:
    """Each row's coordinates, with the hemispheres that columns of their own or the header give them."""
    width = min(len(row.cells) for row in rows)
    letters = [i for i in range(width) if all(row.cells[i].upper() in ("N", "S", "E", "W") for row in rows)]
    titles = [header.cells[column].replace("_", " ") if header else "" for column in columns]
    negative = [re.search(r"(?i)(?<!/)\b([SW])(?:outh|est)?\b(?!/)", title) for title in titles]  # Longitude (W)

    def read(row: Row, place: int) -> Coordinate:
        found, named = row.coordinates.get(columns[place]), negative[place]
        if found and not found.hemisphere and (len(letters) == 2 or named):
            found = parse_coordinate(f"{row.cells[columns[place]]} {named[1] if named else row.cells[letters[place]]}")
        # Numbers beyond the header's end mean that decimal commas were taken for separators.
        if not found or (header and max(row.coordinates) >= len(header.cells)):
            raise row.mistake()
        return found

    return [(read(row, 0), read(row, 1)) for row in rows]


def _order_of_hemispheres(rows: list[Row], pairs: list[tuple[Coordinate, Coordinate]]) -> AxisOrder | None:
    orders: set[AxisOrder] = set()
    for row, pair in zip(rows, pairs, strict=True):
        for place, coordinate in enumerate(pair):
            if coordinate.hemisphere:
                orders.add("lat-lon" if (coordinate.hemisphere in "NS") == (place == 0) else "lon-lat")
        if len(orders) > 1:
            raise row.mistake()
    return next(iter(orders), None)


def _rings(points: list[tuple[float, float]]) -> list[Feature]:
    """An outline ends where it comes back to its first vertex, and the next one starts."""
    rings: list[list[tuple[float, float]]] = [[]]
    for index, point in enumerate(points):
        if index and point == points[index - 1]:
            continue
        rings[-1].append(point)
        if len(rings[-1]) > 3 and point == rings[-1][0]:
            rings.append([])
    return [Feature([polygon([vertices(ring)])]) for ring in rings if ring]
