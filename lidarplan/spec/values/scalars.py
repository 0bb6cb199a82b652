"""Readers of the values that have no unit. A spec's scalars arrive as text, so that YAML guesses no types."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.reader import JsonSchema, Reader
from lidarplan.spec.values.section import BadValue, shown, suggest
from lidarplan.spec.values.units import ANGLE, NUMBER


def folded(word: str) -> str:
    """A name without its letter case and separators, which never tell two choices apart."""
    return re.sub(r"[-–_\s]", "", word).lower()


def any_case_pattern(words: list[str]) -> str:
    """A JSON Schema pattern for all that `folded` makes into one of the words."""
    gap = r"[-–_\s]*"
    spelled = (gap.join(f"[{c}{c.upper()}]" if c.isalpha() else c for c in folded(word)) for word in words)
    return f"^{gap}({'|'.join(spelled)}){gap}$"


@dataclass(frozen=True, eq=False)
class Choice(Reader):
    """One of a Literal's words, in any letter case."""

    literal: Any
    aliases: Mapping[str, str] = field(default_factory=dict)

    def read(self, value: object) -> str:
        words: tuple[str, ...] = get_args(self.literal)
        for spelling, word in [*zip(words, words, strict=True), *self.aliases.items()]:
            if isinstance(value, str) and folded(value) == folded(spelling):
                return word
        raise BadValue(f"Unknown choice: {shown(value)}.", suggest(value if isinstance(value, str) else "", words))

    def written_schema(self) -> JsonSchema:
        words = list(get_args(self.literal))
        other_spellings = {"type": "string", "pattern": any_case_pattern([*words, *self.aliases])}
        return {"title": ", ".join(f"`{word}`" for word in words), "anyOf": [{"enum": words}, other_spellings]}


@dataclass(frozen=True)
class Count(Reader):
    """A whole number."""

    low: int
    high: int

    def read(self, value: object) -> int:
        number = Quantity(NUMBER, self.low, self.high).read(value)
        if not number.is_integer():
            raise BadValue(f"{shown(value)} is not a whole number.", "Write it without a point or separators.")
        return int(number)

    def written_schema(self) -> JsonSchema:
        title = f"whole number, {self.low} to {self.high}"
        return {"title": title, "type": ["integer", "string"], "pattern": "[0-9]"}


class Switch(Reader):
    """True or false, in YAML's spellings."""

    def read(self, value: object) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "on", "false", "no", "off"):
            raise BadValue(f"Expected true or false, not {shown(value)}.")
        return word in ("true", "yes", "on")

    def written_schema(self) -> JsonSchema:
        return {"title": "`true`, `false`", "type": ["boolean", "string"]}


class Words(Reader):
    """Free text, kept on one line."""

    def read(self, value: object) -> str:
        if not isinstance(value, str | int | float):
            raise BadValue(f"Expected text, not {shown(value)}.", "Put text with colons or brackets in single quotes.")
        text = re.sub(r"\s*\n\s*", " ", str(value).strip())
        if not text:
            raise BadValue("The text is empty.", "Write a value, or remove the key.")
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
            raise BadValue(f"{shown(text)} holds a control character.", "Put text with backslashes in single quotes.")
        return text

    def written_schema(self) -> JsonSchema:
        return {"title": "text", "type": ["string", "number", "boolean"]}


class Name(Words):
    """Text that is safe as a part of a file's name."""

    def read(self, value: object) -> str:
        name = super().read(value)
        if re.search(r"[/\\]|^\.+$|^[A-Za-z]:", name) or len(name.encode()) > 150:
            raise BadValue(f"{shown(name)} cannot name a file.", "Write a name of at most 150 bytes, without slashes.")
        return name


@dataclass(frozen=True)
class Coordinate(Reader):
    """A latitude or longitude in decimal degrees, or with its hemisphere as 34°15'36"N."""

    hemispheres: str
    """The letters of the positive and of the negative one."""
    limit: float

    def read(self, value: object) -> float:
        text = str(value).strip().upper()
        match = re.fullmatch(r"([NSEW]?)\s*([0-9][0-9.,°º'′’\"″”:\s]*)([NSEW]?)", text)
        if not match or len(letter := match[1] + match[3]) != 1:
            number, size = Quantity(ANGLE, -self.limit, self.limit).split(value)
            return self._within_limit(number * (size or 1))
        if letter not in self.hemispheres:
            raise BadValue(f"{shown(value)} is not {' or '.join(self.hemispheres)}.", "Are lat and lon swapped?")
        parts = [Quantity(NUMBER, 0, 360).read(n.replace(",", ".")) for n in re.findall(r"[0-9.,]+", match[2])]
        if len(parts) > 3 or any(part >= 60 for part in parts[1:]):
            raise BadValue(f"{shown(value)} is not degrees, minutes and seconds.", "Write decimal degrees.")
        total = sum(part / 60**place for place, part in enumerate(parts))
        return self._within_limit(total if letter == self.hemispheres[0] else -total)

    def _within_limit(self, degrees: float) -> float:
        if self.limit < abs(degrees) <= 180:
            raise BadValue(f"{degrees:.10g} deg can only be a longitude.", "Are lat and lon swapped?")
        return Quantity(ANGLE, -self.limit, self.limit).read(f"{degrees!r} deg")

    def written_schema(self) -> JsonSchema:
        title = f"degrees, negative or with {self.hemispheres[1]} after them for that hemisphere"
        return {"title": title, "type": ["number", "string"], "pattern": "[0-9]"}


@dataclass(frozen=True)
class ListOf(Reader):
    """A list, or one item in its place."""

    item: Reader
    most: int
    least: int = 1
    commas: bool = False
    """Whether `a, b` is two items."""

    def read(self, value: object) -> tuple[Any, ...]:
        if self.commas and isinstance(value, str):
            value = value.split(",")
        items = value if isinstance(value, list | tuple) else [value]
        if not self.least <= len(items) <= self.most:
            raise BadValue(f"The list has {len(items)} items.", f"Write {self.least} to {self.most}.")
        resolved = []
        for index, item in enumerate(items):
            try:
                resolved.append(self.item.read(item))
            except BadValue as error:
                raise BadValue(error.cause, error.remedy, str(index) if items is value else None) from None
        return tuple(dict.fromkeys(resolved))

    def written_schema(self) -> JsonSchema:
        one = self.item.written_schema()
        title = f"one or a list: {one.pop('title')}"
        joined = [{"type": "string", "pattern": ","}] if self.commas else []
        return {"title": title, "anyOf": [one, {"type": "array", "items": one}, *joined]}
