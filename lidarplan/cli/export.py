"""lidarplan export"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from lidarplan.cli.terminal import out as terminal
from lidarplan.cli.terminal import warn, warn_all


def export(
    plan: Annotated[Path, typer.Argument(help="A plan.json, or its folder.", metavar="PLAN")],
    formats: Annotated[
        list[str],
        typer.Option(
            "--format",
            "-f",
            help="geojson, csv, kml, gpx, fpl, foreflight, qgc, mavlink, dji, ugcs, trackair, helios, gpkg, shp, "
            "exposures, html or png. Repeat it for several.",
            metavar="FORMAT",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="Where to write. By default, beside the plan.", metavar="DIR")
    ] = None,
    crs: Annotated[str | None, typer.Option(help="Coordinate system of gpkg and shp, such as EPSG:32611.")] = None,
    max_waypoints: Annotated[
        int | None, typer.Option(min=4, help="Split routes into files of at most this many points.", metavar="N")
    ] = None,
    autopilot: Annotated[
        Literal["ardupilot", "px4"] | None, typer.Option(case_sensitive=False, help="The firmware for qgc and mavlink.")
    ] = None,
    runway: Annotated[
        float | None, typer.Option(min=0, max=360, help="An aeroplane's true heading at the base.", metavar="DEG")
    ] = None,
    landing: Annotated[
        float | None, typer.Option(min=0, max=360, help="Its heading on landing, if that differs.", metavar="DEG")
    ] = None,
    datum: Annotated[
        str | None, typer.Option(help="What the plan's heights are above, if it does not say.", metavar="NAME")
    ] = None,
    inputs: Annotated[
        Path | None, typer.Option(help="The spec's folder, for formats that need the terrain.", metavar="DIR")
    ] = None,
) -> None:
    """Write a saved plan in more formats, without planning again."""
    from lidarplan.export.formats import export_plan, wants_site
    from lidarplan.plan.saved import plan_file, read_plan

    names = [name.strip().lower() for group in formats for name in group.split(",")]
    needs_site = wants_site(names)
    saved = read_plan(plan)
    site = None
    if needs_site:
        from lidarplan.folder.saved_site import saved_site

        site = saved_site(saved, plan, inputs)
        for warning in site.warnings:
            warn(warning)
    folder = out or plan_file(plan).parent
    written = export_plan(
        saved, site, folder, names, crs, max_waypoints, autopilot=autopilot, runway=runway, landing=landing, datum=datum
    )
    warn_all(written.warnings)
    for verb, paths in (("Wrote", written.paths), ("Removed", written.removed)):
        for path in paths:
            terminal.print(f"{verb} {path}", soft_wrap=True)
