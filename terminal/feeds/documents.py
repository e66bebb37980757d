"""Telling what a file or a reply is, from its content alone, and reading the fields of an XML one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from terminal.errors import UserError
from terminal.feeds.faults import Cause, FeedError
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.market.problems import Rule
from terminal.sheets.reading.delimited import decode, read_text
from terminal.sheets.reading.files import Worksheet, read_tables
from terminal.sheets.reading.workbooks import is_workbook
from terminal.text import msg
from terminal.xml.parsing import Element, UnreadableXml, local_name, parse_xml

_HEAD = 4000  # characters in which markup shows what it is
_OPENING = 200_000
_WEB_PAGE = re.compile(r"<(?:!doctype\s+)?html\b|\A<(?:head|body|script|title|meta|div|h1|br|p)\b", re.I)
_XML_WORKBOOK = "urn:schemas-microsoft-com:office:spreadsheet"


def open_document(content: bytes) -> Element | None:
    """The root of an XML document; None for anything that a spreadsheet saves, which is not read yet."""
    if len(content) > MAX_FILE_BYTES:
        raise FeedError(msg("The file is over the limit of {limit} MB.", limit=MAX_FILE_MB), Cause.TOO_LARGE)
    try:
        is_xml = not is_workbook(content) and _is_xml(content)
        return parse_xml(content) if is_xml else None
    except FeedError:
        raise
    except UnreadableXml as error:
        cause = Cause.TOO_LARGE if error.problem.rule is Rule.TOO_LARGE else Cause.UNREADABLE
        raise FeedError(error.problem.located, cause) from error
    except UserError as error:
        raise FeedError(error.message) from error


def open_sheets(content: bytes) -> list[Worksheet]:
    try:
        return read_tables(content)
    except UserError as error:
        raise FeedError(error.message) from error


def opening_rows(content: bytes) -> Worksheet | None:
    """The top of a long text file, by which to judge it before the whole is split into cells."""
    if len(content) <= _OPENING or is_workbook(content):
        return None
    text = decode(content).lstrip()[:_OPENING]
    with suppress(UserError):
        return None if text.startswith("<") else read_text(text)
    return None


def _is_xml(content: bytes) -> bool:
    """Raises for text that is neither XML nor a sheet."""
    try:
        text = decode(content).lstrip()
    except UserError:
        raise FeedError(
            msg("The file is not text or a workbook. Choose an XML, CSV or Excel file.")
        ) from None
    if not text.strip(' \t\r\n,;"'):
        raise FeedError(
            msg("The file or reply is empty, as it is for a day that is not published yet."), Cause.EMPTY
        )
    if not text.startswith("<"):
        return False
    if _WEB_PAGE.search(text, 0, _HEAD):
        raise FeedError(
            msg("This is a web page (HTML), not data. Check the address, or download the file itself."),
            Cause.WEB_PAGE,
        )
    return _XML_WORKBOOK not in text[:_HEAD]


def children(parent: Element, name: str) -> list[Element]:
    """In any namespace: publishers change theirs from one year to the next."""
    return [child for child in parent if local_name(child) == name]


def text_of(parent: Element, name: str) -> str:
    """What a child holds, as text or as `v="…"`; empty if there is no such child."""
    found = children(parent, name)
    if len(found) > 1:
        raise FeedError(msg("<{name}> is given twice. Keep one.", name=name))
    return found[0].get("v", found[0].text or "").strip() if found else ""


@contextmanager
def located(element: Element) -> Iterator[None]:
    """Puts the element's line before a fault that is found while reading it."""
    try:
        yield
    except FeedError as error:
        text = msg("Line {line}: {fault}", line=element.sourceline, fault=error.message)
        raise FeedError(text, error.cause) from None
