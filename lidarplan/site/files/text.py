"""Bytes to text and to XML, as editors and spreadsheets save them."""

import codecs
import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lidarplan.errors import InputError

_FREE_TEXT = re.compile(
    r"(<((?:\w+:)?(?:name|description|desc|cmt|value|text|[sS]nippet|SimpleData|address))(?: [^<>]*)?(?<!/)>)"
    r"((?:(?!<(?:\w+:)?(?:coordinates|pos|Placemark|wpt|trkpt|rtept)).)*?)(</\2>)",
    re.DOTALL,
)
"""An element of prose. One whose end is missing must not swallow a shape."""


def decode(data: bytes) -> str:
    """Unicode where it is marked or valid, else the encoding that XML declares, else Windows-1252.

    A wrong code page can garble a name, but not a number.
    """
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    if data.startswith(codecs.BOM_UTF8):
        return data.decode("utf-8-sig", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    try:
        return data.decode(declared[1].decode() if declared else "cp1252")
    except (LookupError, UnicodeError):
        return data.decode("cp1252", "replace")


def parse_xml(text: str) -> Element:
    """The tree, with no namespace prefixes in its tags: many files use prefixes that they never declare."""
    try:
        return _tree(text)
    except expat.ExpatError as error:
        try:
            return _tree(_with_prose_mended(text))
        except expat.ExpatError:
            raise InputError(f"it is not valid XML: {error}.", "Mend it, or export it again.") from error


def _with_prose_mended(text: str) -> str:
    """Names and descriptions often hold a bare & or <, HTML or control characters, none of which moves a vertex."""
    text = re.sub(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
    text = re.sub(r"&(?!(amp|lt|gt|quot|apos);)", "&amp;", text)

    def as_plain_text(found: re.Match[str]) -> str:
        prose = re.sub(r"<!\[CDATA\[|]]>", "", found[3])
        return found[1] + prose.replace("<", "&lt;") + found[4]

    return _FREE_TEXT.sub(as_plain_text, text)


def _tree(text: str) -> Element:
    def refuse_entity(*_: object) -> None:
        raise InputError("it defines XML entities, which can point to other files.", "Remove its DOCTYPE.")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(text.strip(), True)
    return builder.close()
