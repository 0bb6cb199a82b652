"""A spec file's text, however an editor saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from lidarplan.errors import InputError, Place

MAX_BYTES = 256 * 1024
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path, doubts: list[InputError]) -> str:
    """`doubts` gets the lines whose encoding was guessed."""
    place = Place(str(path))
    try:
        if not path.is_file():  # Opening a pipe or a device could wait for ever.
            cause = "This is not a file." if path.exists() else "There is no such file."
            raise InputError(cause, "Give the path of a YAML file.", place=place)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read the file: {error.strerror}.", place=place) from error
    if len(data) > MAX_BYTES:
        remedy = "A spec names its area and DEM by their paths."
        raise InputError(f"The file is larger than {MAX_BYTES // 1024} kB.", remedy, place=place)
    try:
        return data.decode(_encoding(data))
    except UnicodeDecodeError:
        if b"\0" in data:
            raise InputError("The file is not text.", "Give a YAML file, saved as UTF-8.", place=place) from None
    return "\n".join(_guess(line, Place(str(path), number), doubts) for number, line in enumerate(data.splitlines(), 1))


def _guess(line: bytes, place: Place, doubts: list[InputError]) -> str:
    """Line by line, because a file that two editors have saved may be UTF-8 in part."""
    with suppress(UnicodeDecodeError):
        return line.decode("utf-8-sig")
    text = line.decode("cp1252", errors="replace")
    # Nothing marks a code page. The guess matters only outside comments, and for more than the units' signs.
    if doubtful := re.search(r"[^\x00-\x7f°µ²\xa0]+", text.partition("#")[0]):
        cause = f"The line is not UTF-8. It was read as Windows-1252, which gives {doubtful[0]!r}."
        doubts.append(InputError(cause, "If that is wrong, save the file as UTF-8.", place=place))
    return text


def tidy(text: str, file: str) -> str:
    """Makes plain spaces of those that web pages and word processors leave behind. Refuses indentation by tabs."""
    text = re.sub("[\u200b\u2060\ufeff]|\x1a\\Z", "", re.sub(r"\r+\n|\r", "\n", text))
    text = re.sub("[\xa0\u2000-\u200a\u202f\u3000]", " ", text)
    for number, line in enumerate(text.split("\n"), 1):
        content = line.lstrip()
        if "\t" in line[: len(line) - len(content)] and content[:1] not in ("", "#") and text.lstrip()[0] != "{":
            place = Place(file, number, line.index("\t") + 1)
            raise InputError("The line is indented with a tab, which YAML forbids.", "Use spaces.", place=place)
    return text.replace("\t", " ")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # UTF-16 without a mark: a spec starts with an ASCII character.
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
