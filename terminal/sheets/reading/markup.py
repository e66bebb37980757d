"""Streaming the XML inside spreadsheets, with entities, DTDs and the network off."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from terminal.files import MAX_FILE_BYTES
from terminal.sheets.reading.survey import too_large

if TYPE_CHECKING:
    from lxml.etree import _Element

Element: TypeAlias = "_Element"

MAX_DEPTH = 32


def elements(content: bytes, *names: str) -> Iterator[Element]:
    """Each element with one of these local names, as it closes. It is emptied afterwards, to save memory.

    Raises `ValueError` for anything but plain, well-formed XML.
    """
    from lxml import etree

    if len(content) > MAX_FILE_BYTES:
        raise too_large(MAX_FILE_BYTES)
    events = etree.iterparse(
        io.BytesIO(content),
        ("start", "end"),
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    depth = 0
    try:
        for event, element in events:
            if event == "start":
                depth += 1
                if depth > MAX_DEPTH or (depth == 1 and element.getroottree().docinfo.doctype):
                    raise ValueError("nested too deep, or has a DTD")
                continue
            depth -= 1
            if local_name(element) in names:
                yield element
                element.clear()
    except etree.LxmlError as error:
        raise ValueError("not well-formed") from error


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By local name: the strict and the transitional formats differ only in their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def all_text(element: Element) -> str:
    return "".join(element.itertext())
