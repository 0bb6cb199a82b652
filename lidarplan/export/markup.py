"""XML in which any text stays text, and the archives that hold it."""

import io
import zipfile
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from lidarplan.text import decimal, one_line


def add(parent: Element, tag: str, content: str | float | None = None, **attributes: str) -> Element:
    child = ElementTree.SubElement(parent, tag, attributes)
    if content is not None:
        child.text = one_line(content) if isinstance(content, str) else decimal(content)
    return child


def add_all(parent: Element, contents: dict[str, str | float]) -> Element:
    """Adds a child for each key, in order."""
    for tag, content in contents.items():
        add(parent, tag, content)
    return parent


def xml_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'.encode()


def zip_bytes(members: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)  # Dated 1980, so that the bytes repeat.
            member.create_system, member.external_attr = 3, 0o100644 << 16  # A plain Unix file, wherever it is made.
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()
