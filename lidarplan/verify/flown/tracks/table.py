"""A track in a table of text, with a header."""

import codecs
import csv
import math
from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.files.inputs import head
from lidarplan.verify.flown.tracks.clock import seconds_of
from lidarplan.verify.flown.tracks.columns import Column, find_columns
from lidarplan.verify.flown.tracks.recording import Recording, TrackDatum

_LONGEST_PREAMBLE = 50
"""Lines before the header."""


def read_table(path: Path) -> Recording:
    is_wide = head(path, 2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    with path.open(encoding="utf-16" if is_wide else "utf-8-sig", errors="replace", newline="") as file:
        line, delimiter, width, columns, datum = _header(file)
        values = {meaning: array("d") for meaning in columns}
        for number, row in _rows(file, delimiter, line):
            if len(row) < width:
                cause = f"line {number:,} has {len(row)} of the header's {width} columns."
                raise InputError(cause, "If the file is cut short, copy it again, or remove that line.")
            for meaning, column in columns.items():
                try:
                    values[meaning].append(float(row[column.index]))
                except ValueError:
                    values[meaning].append(_not_plain(row[column.index], meaning, column, number))
    arrays = {meaning: np.array(values[meaning]) * (column.scale or 1) for meaning, column in columns.items()}
    attitude: dict[str, Floats] = {name: arrays[name] for name in ("roll", "pitch", "heading") if name in arrays}
    warnings: tuple[str, ...] = ()
    if "heading" in columns and columns["heading"].scale is None and _is_radians(attitude["heading"]):
        attitude = {name: angles if columns[name].scale else np.degrees(angles) for name, angles in attitude.items()}
        warnings = (f"{columns['heading'].name} never passes 6.3, so the attitude was taken to be in radians.",)
    if columns["time"].scale is None:
        arrays["time"] /= _ticks_in_a_second(arrays["time"])
    places = arrays["longitude"], arrays["latitude"], arrays["altitude"]
    return Recording(arrays["time"], *places, datum, attitude, warnings)


def _header(file: TextIO) -> tuple[int, str, int, dict[str, Column], TrackDatum]:
    """Reads up to it. Returns its line's number, the delimiter, the number of columns, and what they mean."""
    failures = []
    for number, line in enumerate(islice(iter(lambda: file.readline(100_000), ""), _LONGEST_PREAMBLE), 1):
        delimiter = max(",;\t", key=line.count) if any(mark in line for mark in ",;\t") else " "
        text = line.strip("#% \r\n").replace("\0", "")
        names = next(csv.reader([text.rstrip(delimiter)], delimiter=delimiter, skipinitialspace=True), [])
        try:
            return number, delimiter, len(names), *find_columns(names)
        except InputError as error:
            failures.append(error)
    # The line that lacks the least is the likeliest header.
    raise min(failures, key=lambda error: len(error.cause), default=InputError("it is empty.", "Copy it again."))


def _rows(file: TextIO, delimiter: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any(row) and not row[0].startswith("#"):
                yield header_line + reader.line_num, row
    except csv.Error as error:
        raise InputError(f"line {header_line + reader.line_num:,} cannot be read: {error}.", "Copy it again.") from None


def _not_plain(text: str, meaning: str, column: Column, line: int) -> float:
    """An empty cell, a date and time, or a number with a decimal comma."""
    if text.strip().lower() in ("", "na", "n/a", "null"):
        return math.nan
    try:
        if meaning == "time" and ":" in text:
            return seconds_of(text) / (column.scale or 1)
        return float(text.replace(",", "."))
    except ValueError:
        wanted = "seconds, or a time such as 2025-06-01T09:30:00Z" if meaning == "time" else "a decimal number"
        raise InputError(f"line {line:,} has {text[:40]!r} for {column.name}.", f"It must be {wanted}.") from None


def _ticks_in_a_second(times: Floats) -> float:
    """A time since 1970 shows its unit by its size: in seconds, it has ten digits.

    >>> _ticks_in_a_second(np.array([1.75e12])), _ticks_in_a_second(np.array([1.75e9]))
    (1000.0, 1.0)
    """
    latest = np.nan_to_num(times).max(initial=0)
    return next((ticks for ticks in (1e3, 1e6, 1e9) if 1e9 <= latest / ticks < 1e10), 1.0)


def _is_radians(headings: Floats) -> bool:
    """In degrees, a track that has turned at all has left the first 6.3."""
    known = headings[np.isfinite(headings)]
    return bool(known.size and abs(known).max() <= 2 * math.pi + 0.01 and np.ptp(known) > 2.5)
