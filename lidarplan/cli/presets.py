"""`lidarplan presets`."""

from typing import Annotated

import typer

from lidarplan.cli.terminal import out
from lidarplan.errors import InputError


def presets(
    name: Annotated[str | None, typer.Argument(help="A preset to show, or a section whose presets to list.")] = None,
) -> None:
    """List the built-in presets, or show one as YAML with its source."""
    from rich.table import Table

    from lidarplan.report.tables.drawing import Trimmed
    from lidarplan.spec.presets import all_presets, find_presets
    from lidarplan.spec.values.section import suggest

    section, _, wanted = (name or "").lower().rpartition("/")
    if found := [preset for preset in find_presets(wanted) if section in ("", preset.section)]:
        texts = (f"{preset.text}# Use it as {preset.section}: {preset.name}" for preset in found)
        out.out("\n---\n".join(texts))
        return
    listed = [preset for preset in all_presets() if wanted in ("", preset.section)]
    if not listed:
        names = dict.fromkeys(preset.name for preset in all_presets())
        raise InputError(f"Unknown preset: {name!r}.", suggest(wanted, names))
    table = Table("Section", "Preset", "What it is", box=None, pad_edge=False)
    for preset in listed:
        table.add_row(preset.section, preset.name, preset.title)
    out.print(Trimmed(table))
    out.print("\n`lidarplan presets NAME` shows a preset's figures, sources and assumptions.")
