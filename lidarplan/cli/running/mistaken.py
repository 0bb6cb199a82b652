"""Tells what was given in place of a spec."""

import os
from pathlib import Path

from lidarplan.errors import InputError, Place
from lidarplan.plan.saved import PLAN_FILE, is_saved_plan
from lidarplan.spec.discover import find_specs

MOST_NAMED = 5
_FOR_A_PLAN = "Give the mission's YAML file. `lidarplan verify` and `lidarplan export` take a plan."


def require_spec(path: Path) -> None:
    """Refuses a saved plan, whose every key would be a mistake, and a folder."""
    place = Place(str(path))
    if path.suffix.lower() == ".json" and is_saved_plan(path):
        raise InputError("This is a saved plan, not a mission.", _FOR_A_PLAN, place=place)
    if not os.path.isdir(path):  # noqa: PTH112  Path.is_dir raises where a folder may not be entered.
        return
    missions = [str(found.path) for found in find_specs([path]) if found.kind == "mission"]
    if missions:
        more = f" and {len(missions) - MOST_NAMED} more" if missions[MOST_NAMED:] else ""
        remedy = f"Name {'a' if missions[1:] else 'the'} mission in it: {', '.join(missions[:MOST_NAMED])}{more}."
        raise InputError("This is a folder.", remedy, place=place)
    if is_saved_plan(path / PLAN_FILE):
        raise InputError("This is the folder of a saved plan, not a mission.", _FOR_A_PLAN, place=place)
    raise InputError("This is a folder with no mission in it.", "`lidarplan init` writes one.", place=place)
