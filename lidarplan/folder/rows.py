"""CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from lidarplan.text import decimal, one_line

Cell = str | float | None
Row = Mapping[str, Cell]


def table(rows: Sequence[Row]) -> bytes:
    """Rows under a header of their keys."""
    return bare_table([list(rows[0]), *(row.values() for row in rows)] if rows else [])


def bare_table(rows: Iterable[Iterable[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _cell(value: Cell) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return decimal(value)
    # A spreadsheet that splits at semicolons would start a new cell after one.
    text = one_line(value).replace(";", ",")
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
