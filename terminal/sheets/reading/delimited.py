"""CSV, TSV and pasted text: the encoding, the separator and the cells."""

import codecs
import csv
import io
import re

from terminal.errors import UserError
from terminal.sheets.reading.cells import Cell, Worksheet, check_extent, padded, text_cell
from terminal.text import msg

_MARKS = (  # UTF-32 first: its little-endian mark begins like UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_SAMPLE = 64_000
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t]*(?:[\r\n]|$)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_STARTS_WITH_DIGIT = re.compile(r"\W*[0-9]")
_SWALLOWED_ROW = re.compile(r"[\r\n][0-9][^\r\n]{0,40}[;,|\t] ?-?[0-9]")


def decode(content: bytes) -> str:
    text = content.decode(_encoding(content), errors="replace").lstrip("\ufeff").rstrip("\0\x1a")
    if len(_BINARY.findall(text, 0, _SAMPLE)) > 2 or text.startswith("%PDF"):
        raise UserError(msg("This is not a spreadsheet. Save it as xlsx, xls, ods or CSV."))
    return text.removeprefix(codecs.BOM_UTF8.decode("cp1250"))


def is_in_a_code_page(content: bytes) -> bool:
    """Whether the text is not Unicode, so that its letters beyond ASCII are a guess."""
    return _encoding(content) == "cp1250"


def _encoding(content: bytes) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    head = content[:200]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) * 2 > len(half):
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        return "cp1250"  # digits and separators are the same in every such code page
    return "utf-8"


def read_text(text: str, *, spaces_separate: bool = True) -> Worksheet:
    if declared := _DECLARED.match(text):
        # Excel hides this line, so the rows are numbered without it.
        return _split(text[declared.end() :].removeprefix("\n"), declared[1])
    separator = _separator(text)
    return _split(text, separator if spaces_separate or separator != " " else ",")


def read_pasted(text: str) -> Worksheet:
    """Spreadsheets copy with tabs, so a comma separates only under a header: `1,5` alone is one cell."""
    text = text.rstrip("\0")
    sample = _QUOTED.sub("", text[:_SAMPLE])
    is_csv = "\t" not in sample and (";" in sample or re.search(r"[^\W\d][)\]]?,", sample))
    return read_text(text) if is_csv else _split(text, "\t")


def _separator(text: str) -> str:
    """Judged on the rows of figures, since titles are prose. A comma is last: it may be a decimal mark."""
    lines = _QUOTED.sub(_masked, text[:_SAMPLE]).splitlines()
    lines = [line.strip(" ") for line in lines if _STARTS_WITH_DIGIT.match(line)] or lines
    counts = {mark: sum(mark in line for line in lines) for mark in ";\t|,"}
    if 2 * sum(line.count("|") for line in lines) < sum(line.count(",") for line in lines):
        counts["|"] = 0  # as in ENTSO-E's BZN|RO
    best = max(";\t|", key=counts.__getitem__)
    if counts[best] and counts[best] * 2 >= counts[","]:
        return best
    return "," if counts[","] or " " not in "".join(lines) else " "


def _masked(quoted: re.Match[str]) -> str:
    return "0" if _STARTS_WITH_DIGIT.match(quoted[0]) else "x"


def _split(text: str, separator: str) -> Worksheet:
    rows: list[list[Cell]] = []
    width = 1
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for fields in reader:
            width = max(width, len(fields))
            check_extent(len(rows) + 1, width)
            if reader.line_num > len(rows) + 1 and any(map(_SWALLOWED_ROW.search, fields)):
                raise csv.Error
            rows.append([text_cell(field) for field in fields] or [None])
    except csv.Error:
        raise UserError(
            msg(
                "Row {row} has a cell that never ends. Close or remove its quotation mark.",
                row=len(rows) + 1,
            )
        ) from None
    return Worksheet("", padded(rows))
