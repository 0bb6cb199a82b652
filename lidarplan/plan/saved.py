"""plan.json: writing it, and reading it again."""

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lidarplan.errors import InputError, Place
from lidarplan.plan import Plan
from lidarplan.plan.consistency import faults
from lidarplan.text import json_bytes, one_line

PLAN_FILE = "plan.json"
FORMAT = 2
_PLAN_AGAIN = "Restore it, or make it again with `lidarplan run`."
_GIVE_PLAN = "Give the plan.json that `lidarplan run` wrote, or its folder."


def plan_json(plan: Plan) -> bytes:
    return json_bytes(plan.model_dump(mode="json"))


def plan_id(plan: Plan, beside: Path | None = None) -> str:
    """Tells one plan's files from another's: the hash of its file.

    A folder `beside` may hold the plan as an older release wrote it, without the newer keys.
    """
    content = plan_json(plan)
    if beside and is_saved_plan(file := beside / PLAN_FILE):
        with suppress(InputError):
            if plan_json(read_plan(file)) == content:
                content = file.read_bytes()
    return sha256(content).hexdigest()[:12]


def plan_file(path: Path) -> Path:
    """The plan's file, given that or its folder."""
    return path / PLAN_FILE if path.is_dir() else path


def read_plan(path: Path | str) -> Plan:
    """Reads a plan.json, or the one in a folder."""
    file = plan_file(Path(path))
    place = Place(str(file))
    content = _read_json(file)
    if content.get("fileType") == "Plan":
        raise InputError("This is a QGroundControl mission, not a saved plan.", _GIVE_PLAN, place=place)
    version = content.get("format")
    if type(version) is not int:
        raise InputError("This is not a saved plan: it has no format number.", _GIVE_PLAN, place=place)
    if version > FORMAT:
        cause = f"This plan has format {version}, and this lidarplan reads up to format {FORMAT}."
        raise InputError(cause, "Upgrade lidarplan.", place=place)
    try:
        plan = Plan.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        key = one_line(".".join(map(str, first["loc"])))
        if first["type"] == "extra_forbidden":
            cause = f"This plan has the unknown key {key}."
            raise InputError(cause, "Upgrade lidarplan if a newer release wrote it.", place=place) from error
        raise InputError(f"This plan is damaged at {key}: {first['msg']}.", _PLAN_AGAIN, place=place) from error
    if fault := next(faults(plan), None):
        raise InputError(f"This plan is damaged: {fault}.", _PLAN_AGAIN, place=place)
    return plan


def is_saved_plan(path: Path) -> bool:
    try:
        return {"format", "duration_s", "settings"} <= _read_json(path).keys()
    except InputError:
        return False


def _read_json(file: Path) -> dict[str, Any]:
    place = Place(str(file))
    try:
        if not file.is_file():
            raise InputError("There is no such file.", _GIVE_PLAN, place=place)
        content = json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read the plan: {error.strerror}.", place=place) from error
    except (ValueError, RecursionError) as error:
        if file.suffix.lower() != ".json":
            raise InputError("This is not a saved plan.", _GIVE_PLAN, place=place) from error
        if isinstance(error, json.JSONDecodeError):
            place = Place(str(file), error.lineno, error.colno)
        raise InputError("This plan is damaged: it is not valid JSON.", _PLAN_AGAIN, place=place) from error
    return content if isinstance(content, dict) else {}
