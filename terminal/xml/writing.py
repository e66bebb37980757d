"""Building blocks for the documents that the terminal writes. lxml does all the escaping."""

from datetime import UTC, datetime

from lxml import etree

from terminal.market.calendar import DeliveryDay
from terminal.xml.parsing import Element


def new_document(name: str, namespace: str | None = None, **attributes: str) -> Element:
    if namespace is None:
        return etree.Element(name, attributes)
    return etree.Element(f"{{{namespace}}}{name}", attributes, nsmap={None: namespace})


def add(parent: Element, name: str, text: object = None, **attributes: str) -> Element:
    """A child in its parent's namespace."""
    namespace, brace, _ = str(parent.tag).rpartition("}")
    child = etree.SubElement(parent, f"{namespace}{brace}{name}", attributes)
    if text is not None:
        child.text = str(text)
    return child


def add_values(parent: Element, **values: object) -> None:
    """Children in the ETSO style, `<Name v="value"/>`, in the order given."""
    for name, value in values.items():
        add(parent, name, v=str(value))


def add_codes(parent: Element, **codes: str) -> None:
    """Like `add_values`, for EICs."""
    for name, code in codes.items():
        add(parent, name, v=code, codingScheme="A01")


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def time_span(day: DeliveryDay) -> str:
    return f"{day.start:%Y-%m-%dT%H:%MZ}/{day.end:%Y-%m-%dT%H:%MZ}"


def serialise(root: Element, comment: str = "") -> bytes:
    if comment:
        root.addprevious(etree.Comment(f" {comment} "))
    body = etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=False, pretty_print=True)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + body
