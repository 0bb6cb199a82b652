"""What every part of a spec has in common."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema

from lidarplan.spec.values.descriptions import descriptions


class Section(BaseModel):
    """A frozen mapping that refuses unknown keys. Attribute docstrings become the schema's descriptions."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
        serialize_by_alias=True,
    )

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler, /) -> dict[str, Any]:
        result = handler(schema)
        properties = handler.resolve_ref_schema(result).get("properties", {})
        for key, text in descriptions(cls).items():
            if key in properties:
                properties[key]["description"] = text
        return result


class SpecSection(Section):
    """A section that people write. A null in it stands for the key's default, which for a limit is none."""

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        never_null = {field.alias or name for name, field in cls.model_fields.items() if field.default is not None}
        return {key: value for key, value in data.items() if value is not None or key not in never_null}


class BadValue(ValueError):
    """What a validator raises. `part` is the key or index, inside the value, that is at fault."""

    def __init__(self, cause: str, remedy: str = "", part: str | None = None) -> None:
        super().__init__(f"{cause} {remedy}".rstrip())
        self.cause = cause
        self.remedy = remedy
        self.part = part


def shown(value: object) -> str:
    """A value as a message quotes it: short, and on one line."""
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    text = repr(value)
    return "null" if value is None else text if len(text) <= 60 else text[:57] + "..."


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was most likely meant."""
    by_lower = {name.lower(): name for name in known}
    word = word.lower()
    containing = [name for name in by_lower if (len(word) > 2 and word in name) or name.endswith(f"-{word}")]
    matches = get_close_matches(word, containing, 1, 0) or get_close_matches(word, by_lower, 1, 0.7)
    return by_lower[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    known = list(known)
    match = nearest(word, known)
    return f"Did you mean {match}?" if match else f"Choose from {', '.join(known)}."
