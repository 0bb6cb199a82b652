"""Text as rows of cells, with whichever separator gives pairs of coordinates."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from lidarplan.errors import InputError
from lidarplan.site.limits import check_vertices
from lidarplan.site.vector.lists.coordinate import Coordinate, parse_coordinate

Splitter = Callable[[str], list[str]]


@dataclass(frozen=True)
class Row:
    number: int
    text: str
    cells: list[str]
    """Without the empty ones at the end."""
    coordinates: dict[int, Coordinate]
    """The cells that are coordinates, by column."""

    def mistake(self) -> InputError:
        cause = f"line {self.number} is not a vertex: {self.text.strip()[:80]!r}."
        return InputError(cause, "Mend it. If it is only a remark, start it with #.")


def _split_csv(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


_AT_SPACES = re.compile(r"\s+(?![\s(\[])").split  # But a unit stays with its name, as in "Lat (deg)".
_SPLITTERS: tuple[Splitter, ...] = (
    *(partial(_split_csv, delimiter=delimiter) for delimiter in ";\t|"),
    re.compile(r",\s+").split,  # 50,83838, 8,67431
    re.compile(r"(?<=[NSEW])\s+(?=\d)").split,  # 50 50 18 N 8 40 27 E
    re.compile(r"\s(?=[NSEW]\s?\d)").split,  # N50 50.3 E8 40.4
    re.compile(r"\s(?=[-+]?\d+°)").split,  # 50° 50' 18" 8° 40' 27"
    _AT_SPACES,
    partial(_split_csv, delimiter=","),
)
"""Of those that fit a file equally well the first is taken, so a comma is a decimal mark where it can be one."""


def read_rows(text: str) -> tuple[list[Row], bool]:
    """The rows that are not blank, and whether it is spaces that part their cells."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if re.search(r"\w", line)]
    check_vertices(len(lines))
    split = max(_SPLITTERS, key=lambda split: _fit(_rows(lines[:200], split)))
    return _rows(lines, split), split is _AT_SPACES


def _rows(lines: list[tuple[int, str]], split: Splitter) -> list[Row]:
    rows = []
    for number, line in lines:
        cells = [cell.strip() for cell in split(line.strip() if split is _AT_SPACES else line)]
        while cells and not cells[-1]:
            cells.pop()
        if split is _AT_SPACES and cells[0] == "#":  # A header that is written as a comment.
            cells.pop(0)
        found = {column: value for column, cell in enumerate(cells) if (value := parse_coordinate(cell))}
        rows.append(Row(number, line, cells, found))
    return rows


def _fit(rows: list[Row]) -> tuple[int, int]:
    """How well lines were split: the most that give a pair, then the fewest numbers left unread in those."""
    pairs = [row for row in rows if len(row.coordinates) >= 2]
    with_digits = sum(bool(re.search(r"\d", cell)) for row in pairs for cell in row.cells)
    return len(pairs), sum(len(row.coordinates) for row in pairs) - with_digits
