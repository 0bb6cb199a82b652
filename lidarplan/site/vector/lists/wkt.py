"""Text with whole shapes in it: WKT, alone or in a table's column, and a database's hexadecimal WKB or GeoJSON."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Point
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.vector.layer import Feature, Layer, check_finite, single_parts
from lidarplan.site.vector.lists.columns import names_coordinates

_START = re.compile(
    r"(?P<wkt>\b(?:SRID=(?P<srid>\d+);\s*)?(?P<type>(?:MULTI)?(?:POLYGON|LINESTRING|POINT|CURVE|SURFACE)|LINEARRING"
    r"|GEOMETRYCOLLECTION|CURVEPOLYGON|COMPOUNDCURVE|CIRCULARSTRING)\s*(?:ZM|Z|M)?\s*(?=\([\s(]*"
    r"(?:[-+]?[\d.]+(?:e[-+]?\d+)?\s+[-+]?[\d.]|[a-z ]+\([\s(]*[-+\d])))"
    r"|(?P<wkb>\b0[01]0[0-9A-F]{39,}\b)"
    r'|(?P<json>{\s*(?:"+\w+"+\s*:\s*[^,{}]+,\s*){0,3}"+coordinates"+\s*:)',
    re.IGNORECASE,
)
_MARK = "\ue000"
"""With its number, it stands in for a shape while the table is split: commas in WKT are not always quoted."""


def read_wkt(text: str, name: str) -> list[Layer]:
    """Each column of shapes is a layer. Empty where the text is better read as a list of vertices."""
    shapes: list[BaseGeometry] = []
    pieces, position = [], 0
    for start, end, shape in _shapes(text):
        pieces += [text[position:start], f"{_MARK}{len(shapes)}"]
        shapes.append(shape)
        position = end
    if not shapes:
        return []
    rows = _rows("".join([*pieces, text[position:]]))
    first = next(number for number, row in enumerate(rows) if _MARK in "".join(row))
    header = max(reversed(rows[:first]), key=lambda row: min(sum(map(bool, row)), len(rows[first])), default=[])
    if all(isinstance(shape, Point) for shape in shapes) and names_coordinates(header):
        return []
    columns: dict[tuple[int, int], list[Feature]] = defaultdict(list)
    for row in rows[first:]:
        attributes = {title: cell for title, cell in zip(header, row, strict=False) if _MARK not in cell}
        for column, cell in enumerate(row):
            for shape in (shapes[int(number)] for number in re.findall(rf"{_MARK}(\d+)", cell)):
                place = column if header else 0, int(shapely.get_srid(shape))
                columns[place].append(Feature(single_parts(shape), attributes))
    titles = dict(enumerate(header)) if len({column for column, _ in columns}) > 1 else {}
    layers = [
        Layer(titles.get(column, name), features, f"EPSG:{srid}" if srid else None)
        for (column, srid), features in columns.items()
    ]
    if bare := [row for row in rows[first:] if _MARK not in (line := "".join(row)) and re.search(r"\d", line)]:
        note = f"{len(bare)} of its rows have no shape, the first being {' '.join(bare[0])[:60]!r}."
        layers[0] = replace(layers[0], warnings=[note])
    return layers


def _shapes(text: str) -> Iterator[tuple[int, int, BaseGeometry]]:
    """Each with where it starts and ends."""
    end = 0
    while found := _START.search(text, end):
        line_start = text.rfind("\n", 0, found.start()) + 1
        if text[line_start : line_start + 1] == "#":
            end = found.end()
            continue
        try:
            if found["wkb"]:
                end, shape = found.end(), shapely.from_wkb(found["wkb"], on_invalid="fix")
            elif found["json"]:
                end = _closing(text, found.start(), "{}")
                shape = shapely.from_geojson(text[found.start() : end].replace('""', '"'))
            else:
                end = _closing(text, found.end(), "()")
                with np.errstate(invalid="ignore", over="ignore"):
                    shape = shapely.from_wkt(text[found.start("type") : end], on_invalid="fix")
                shape = shapely.set_srid(shape, int(found["srid"] or 0))
            if shape is None:
                raise ValueError("it is not whole")
        except (ShapelyError, NotImplementedError, ValueError, OverflowError) as error:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"the shape in line {line} cannot be read: {str(error).rstrip('.')[:100]}.",
                "Export it again, with no curves. A spreadsheet cuts long cells short.",
            ) from error
        check_finite(shapely.get_coordinates(shape))
        yield found.start(), end, shape


def _closing(text: str, start: int, brackets: str) -> int:
    """Just past the bracket that closes the one at `start`."""
    depth = 0
    for bracket in re.compile(f"[{brackets}]").finditer(text, start):
        depth += 1 if bracket[0] == brackets[0] else -1
        if not depth:
            return bracket.end()
    raise ValueError("its brackets do not close")


def _rows(text: str) -> list[list[str]]:
    """Split at whichever separator stands beside the shapes."""
    beside = re.findall(rf'([,;\t|])[ "]*{_MARK}|{_MARK}\d+[ "]*([,;\t|])', text)
    delimiter = "".join(beside[0]) if beside else ","
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"it is not a sound table: {error}.", "Export it again.") from error
    return [[cell.strip() for cell in row] for row in rows if any(row)]
