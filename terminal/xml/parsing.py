"""The one way in for XML: any usual encoding, within limits, with entities, DTDs and the network off."""

import codecs
import re

from lxml import etree

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.market.problems import Problem, Rule
from terminal.text import Message, excerpt, msg

Element = etree._Element

MAX_DEPTH = 32

_STARTS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']((?:windows|cp|iso|latin)[\w-]{1,12})""", re.I)
_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")


class UnreadableXml(UserError):
    def __init__(self, rule: Rule, message: Message, line: int | None = None) -> None:
        super().__init__(message)
        self.problem = Problem(rule, message, line=line)


def parse_xml(content: bytes) -> Element:
    if len(content) > MAX_FILE_BYTES:
        raise UnreadableXml(
            Rule.TOO_LARGE, msg("The file is over the limit of {limit} MB.", limit=MAX_FILE_MB)
        )
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        text = msg("This is a workbook or an archive, not XML. Import a workbook as a sheet.")
        raise UnreadableXml(Rule.MALFORMED, text)
    root = _parse(_decode(content))
    if root.xpath(f"boolean({'/*' * (MAX_DEPTH + 1)})"):
        raise _too_deep()
    return root


def _parse(text: str) -> Element:
    if not text.strip():
        raise UnreadableXml(Rule.MALFORMED, msg("The file is empty."))
    # libxml2 expands entities inside attributes whatever it is told, so their declarations are refused.
    if (found := text.find("<!ENTITY")) >= 0:
        message = msg("The file declares XML entities, which are not allowed. Remove its DOCTYPE.")
        raise UnreadableXml(Rule.MALFORMED, message, text.count("\n", 0, found) + 1)
    if declaration := _DECLARATION.match(text):
        # The text is decoded already. Its line breaks stay, so that line numbers hold.
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg and "Excessive" in error.msg:
            raise _too_deep() from error
        message = msg("This is not well-formed XML: {cause}.", cause=excerpt(error.msg, 160))
        raise UnreadableXml(Rule.MALFORMED, message, error.lineno) from error


def _decode(content: bytes) -> str:
    """The bytes outrank the declaration, which editors leave as it was when they save in another encoding."""
    encodings = [name for start, name in _STARTS if content.startswith(start)][:1] or ["utf-8-sig"]
    if declared := _DECLARED.match(content[:200]):
        encodings.append(declared[1].decode())
    line = None
    for encoding in encodings:
        try:
            return content.decode(encoding).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
        except LookupError:
            pass
    message = msg("The file has characters that do not fit its encoding. Save it again as UTF-8.")
    raise UnreadableXml(Rule.MALFORMED, message, line)


def _too_deep() -> UnreadableXml:
    return UnreadableXml(Rule.TOO_LARGE, msg("The file is nested over {limit} levels deep.", limit=MAX_DEPTH))


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
