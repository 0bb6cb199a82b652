"""Lists of vertices in CSV or text, Mission Planner's .poly among them, and lists of circles."""

import re
from collections import Counter
from itertools import groupby

from lidarplan.errors import InputError
from lidarplan.site.vector.formats.kml import coordinate_list
from lidarplan.site.vector.layer import Feature, Layer, line, polygon, vertices
from lidarplan.site.vector.lengths import names_extent
from lidarplan.site.vector.lists.columns import named_columns, unnamed_columns
from lidarplan.site.vector.lists.coordinate import Coordinate, parse_coordinate
from lidarplan.site.vector.lists.table import Row, read_rows
from lidarplan.spec.sections.ground import AxisOrder

_TUPLE = r"[-+]?\d+\.\d+,[-+]?\d+\.\d+(,[-+]?[\d.]+)?"
_TUPLES = re.compile(rf"\s*({_TUPLE} +){{2}}({_TUPLE}\s*)+")
"""A KML file's list, pasted with three or more vertices on its first line."""
_OUTLINE_NAME = re.compile(
    r"(zone|poly(gon)?|area|block|part|ring|shape|feature|field|parcel|plot|site|group)?[ _]?(name|id|no|nr|index)?",
    re.IGNORECASE,
)
"""What heads a column that says which outline a vertex belongs to."""
_TOTALS = re.compile(r"(total|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
"""What starts a spreadsheet's last row, whose numbers are no vertex."""

Vertex = tuple[float, float]


def read_vertex_list(text: str, name: str, order: AxisOrder | None = None) -> list[Layer]:
    """`order` is that of the format, for a list with no header and no hemispheres."""
    if _TUPLES.match(text):
        return [Layer(name, _rings([(x, y) for x, y in coordinate_list(text).tolist()], {}), order=order)]
    every_row, is_spaced = read_rows(text)
    rows = [row for row in every_row if not row.text.lstrip().startswith(("#", "//"))]
    rows = [row for row in rows if re.search(r"\d|\b(nan|inf)\b", row.text, re.IGNORECASE)]
    with_pair = [row for row in rows if len(row.coordinates) >= 2]
    if not with_pair:
        raise _no_list()
    usual = Counter(tuple(row.coordinates) for row in with_pair).most_common(1)[0][0]
    typical = [row for row in with_pair if tuple(row.coordinates) == usual]
    above = every_row[: every_row.index(typical[0])]
    header, is_x_y = None, False
    for row in above:
        if named := named_columns(row, typical[0], is_spaced):
            header, columns, is_x_y = row, sorted([named.east, named.north]), named.is_x_y
            order = "lon-lat" if named.east < named.north else "lat-lon"
    titles = (header or above[-1]).cells if above else []
    has_radius = any(names_extent(title) and "width" not in title.lower() for title in titles)
    if len(with_pair) < 3 and not has_radius:
        raise _no_list()
    if header:
        rows = [row for row in rows if row.number > header.number]
    else:
        columns = unnamed_columns(typical, above[-1] if above else None)
        rows = _below_titles(rows, [typical[0].coordinates[column].value for column in columns])
    pairs = _pairs(rows, columns, header)
    if lettered := _order_of_hemispheres(rows, pairs):
        order, is_x_y = lettered, False
    points = [(first.value, second.value) for first, second in pairs]
    features = _centres(points, rows, titles) if has_radius else _outlines(points, rows, titles)
    return [Layer(name, features, order=order, is_x_y=is_x_y)]


def _no_list() -> InputError:
    return InputError(
        "it is not a list of three or more vertices, nor in another known format.",
        "Give GeoJSON, KML, KMZ, a shapefile, a GeoPackage, GPX, GML, DXF, .plan, .poly, WKT, "
        "or text with a vertex on each line.",
    )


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
        if not found or (header and max(row.coordinates) >= len(header.cells)) or _TOTALS.fullmatch(row.cells[0]):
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


def _centres(points: list[Vertex], rows: list[Row], titles: list[str]) -> list[Feature]:
    return [
        Feature([line(vertices([point]))], dict(zip(titles, row.cells, strict=False)))
        for point, row in zip(points, rows, strict=True)
    ]


def _outlines(points: list[Vertex], rows: list[Row], titles: list[str]) -> list[Feature]:
    """Where a column names the outlines, each has a run of three or more rows."""
    for column, title in enumerate(titles):
        if not title or not _OUTLINE_NAME.fullmatch(title):
            continue
        labels = ["".join(row.cells[column : column + 1]) for row in rows]
        runs = [(label, list(run)) for label, run in groupby(range(len(rows)), labels.__getitem__)]
        if len(runs) > 1 and all(len(run) >= 3 for _, run in runs):
            return [
                ring
                for label, run in runs
                for ring in _rings([points[index] for index in run], {"name": label, title: label})
            ]
    return _rings(points, {})


def _rings(points: list[Vertex], attributes: dict[str, str]) -> list[Feature]:
    """An outline ends where it comes back to its first vertex, and the next one starts."""
    rings: list[list[Vertex]] = [[]]
    for index, point in enumerate(points):
        if index and point == points[index - 1]:
            continue
        rings[-1].append(point)
        if len(rings[-1]) > 3 and point == rings[-1][0]:
            rings.append([])
    return [Feature([polygon([vertices(ring)])], attributes) for ring in rings if ring]
