"""XML in which any text stays text."""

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
