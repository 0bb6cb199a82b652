"""Sheets in the terminal."""

from dataclasses import dataclass

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from lidarplan.report.tables.sheet import Sheet
from lidarplan.text import one_line

_STYLES = {"": "", "notable": "yellow", "failed": "bold red"}
_LABEL_WIDTH = 14


@dataclass(frozen=True)
class Trimmed:
    """Leaves out the spaces with which rich pads each line, which would litter a file or a pipe."""

    content: RenderableType

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for segments in console.render_lines(self.content, options, pad=False):
            line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
            line.rstrip()
            yield line


@dataclass(frozen=True)
class _Fitted:
    """Columns stand two spaces apart where there is room, and one where there is not."""

    sheet: Sheet

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        airy = _table(self.sheet, padding=1)
        wanted = console.measure(airy, options=options.update_width(10_000)).maximum
        yield airy if wanted <= options.max_width or not self.sheet.columns else _table(self.sheet, padding=0)


def drawn(sheet: Sheet) -> RenderableType:
    note = [Text(one_line(sheet.note), "dim")] if sheet.note else []
    return Group(Text(sheet.title, "bold cyan"), _Fitted(sheet), *note)


def _table(sheet: Sheet, padding: int) -> Table:
    """All text goes in as Text, so that none is read as markup. Cells fold: a figure is never cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, padding, 0, 0), pad_edge=False, header_style="")
    has_units = any(column.unit for column in sheet.columns)
    for column in sheet.columns:
        heading = Text.assemble(column.heading, (f"\n{column.unit}" if has_units else "", "dim"))
        table.add_column(heading, justify="left" if column.is_text else "right", overflow="fold")
    if not sheet.columns:
        table.show_header = False
        table.add_column(width=_LABEL_WIDTH, overflow="fold")
        table.add_column(overflow="fold")
    for row in sheet.rows:
        table.add_row(*(Text(one_line(cell)) for cell in row.cells), style=_STYLES[row.mark])
        if row.converted:
            table.add_row(*map(Text, row.converted), style="dim")
    return table
