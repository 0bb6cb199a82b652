"""A table as plain text, not yet drawn."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

Mark = Literal["", "notable", "failed"]


@dataclass(frozen=True)
class Column:
    heading: str
    unit: str = ""
    is_text: bool = False
    """Text is set to the left and may wrap; figures are set to the right."""


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    mark: Mark = ""
    """Only emphasis: the cells must say it too, since a pipe or a printer drops colour."""
    converted: Sequence[str] = ()
    """The same cells in a pilot's units, shown under them."""


@dataclass(frozen=True)
class Sheet:
    title: str
    rows: Sequence[Row]
    columns: Sequence[Column] = ()
    """Without columns, each row is a label and its value."""
    note: str = ""

    def without_blank_columns(self) -> "Sheet":
        return self._with_columns([i for i in range(len(self.columns)) if any(row.cells[i] for row in self.rows)])

    def without(self, heading: str) -> "Sheet":
        return self._with_columns([i for i, column in enumerate(self.columns) if column.heading != heading])

    def _with_columns(self, kept: Sequence[int]) -> "Sheet":
        rows = [
            Row([row.cells[i] for i in kept], row.mark, [row.converted[i] for i in kept if row.converted])
            for row in self.rows
        ]
        return replace(self, columns=[self.columns[i] for i in kept], rows=rows)

    def only(self, indices: Collection[int], rest: str) -> "Sheet":
        """These rows alone. `rest` names the file that has them all."""
        rows = [self.rows[i] for i in sorted(indices)]
        return replace(self, rows=rows, note=f"{len(rows)} of {len(self.rows)} rows; {rest} has all. {self.note}")

    def at_most(self, most: int, rest: str) -> "Sheet":
        """Past `most` rows it is cut to half as many, so that no cut saves only a few."""
        return self if len(self.rows) <= most else self.only(range(most // 2), rest)


def facts(title: str, pairs: Sequence[tuple[str, str | None]], note: str = "") -> Sheet:
    """Labels and values, less those that have no value."""
    return Sheet(title, [Row((label, value)) for label, value in pairs if value], note=note)
