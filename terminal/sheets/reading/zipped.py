"""xlsx and ods: unpacking them within the size limit, and surveying their sheets."""

import io
import re
import zipfile
from itertools import product

from terminal.errors import UserError
from terminal.sheets.reading.cells import UNCALCULATED, CellError, Position, column_name
from terminal.sheets.reading.markup import Element, all_text, attributes, elements, local_name
from terminal.sheets.reading.survey import (
    MAX_CHARACTERS,
    MAX_UNPACKED_BYTES,
    SheetSurvey,
    check_total,
    too_large,
)
from terminal.text import msg

Parts = dict[str, bytes]

_MAX_PARTS = 5000
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_LONG_SHEET = 500_000  # bytes
_SAMPLE = 100_000
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,2}[0-9]{1,7})"[^<>/]*>')
_UNNUMBERED_ROW = re.compile(rb'row(?: (?!r=")|[\t\r\n/])|<row>|:row>')


def unpack(content: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if len(members) > _MAX_PARTS or sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise too_large()
        parts = {}
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("a compression that cannot be read in bounded pieces")
            with archive.open(member) as part:
                parts[member.filename.replace("\\", "/")] = part.read(member.file_size + 1)
    return parts


def repack(parts: Parts) -> bytes:
    """An archive of exactly what was surveyed, in case the original lies about its sizes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return packed.getvalue()


def survey(parts: Parts) -> list[SheetSurvey]:
    parts = {name.lower(): part for name, part in parts.items()}
    if "xl/workbook.xml" in parts:
        return _survey_xlsx(parts)
    if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        return _survey_ods(parts["content.xml"])
    raise UserError(msg("This is not a spreadsheet. Save it as xlsx, xls, ods or CSV."))


def _survey_xlsx(parts: Parts) -> list[SheetSurvey]:
    links = map(attributes, elements(parts["xl/_rels/workbook.xml.rels"], "Relationship"))
    targets = {link["Id"]: link["Target"].lower().removeprefix("/").removeprefix("xl/") for link in links}
    book = [attributes(element) for element in elements(parts["xl/workbook.xml"], "sheet", "calcPr")]
    never_calculated = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book)
    lengths = [len(all_text(text)) for text in elements(parts.get("xl/sharedstrings.xml", b"<sst/>"), "si")]
    # pop: two sheets that share a part would be read twice, and so escape the size limit.
    sheets = (parts.pop(f"xl/{targets[entry['id']]}") for entry in book if "id" in entry)
    return [_survey_xlsx_sheet(sheet, lengths, never_calculated) for sheet in sheets]


def _survey_xlsx_sheet(content: bytes, text_lengths: list[int], never_calculated: bool) -> SheetSurvey:
    sheet = SheetSurvey()
    if len(content) > _LONG_SHEET:
        content = _without_plain_rows(content, sheet, max(text_lengths, default=0), never_calculated)
    results: dict[Position, str] = {}
    row = -1
    for element in elements(content, "row"):
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            position = _position(cell.get("r")) or (row, column + 1)
            column = position[1]
            if not (inside := {local_name(child): child.text or "" for child in cell}):
                continue
            sheet.reach(*position)
            kind, value = cell.get("t"), inside.get("v", "")
            if kind == "e":
                sheet.errors[position] = CellError(value or "#N/A")
            elif kind == "s" and value:
                sheet.characters += text_lengths[int(value)]
            elif "f" in inside and (value or kind not in ("str", "inlineStr")):
                results[position] = value
    # Programs that write formulas without calculating them leave no result, or a zero in every one.
    blanks = ("", "0") if never_calculated and set(results.values()) <= {"", "0"} else ("",)
    sheet.errors.update({position: UNCALCULATED for position, value in results.items() if value in blanks})
    return sheet


def _without_plain_rows(
    content: bytes, sheet: SheetSurvey, longest_text: int, never_calculated: bool
) -> bytes:
    """Surveys by one pattern the rows that can hide nothing, and gives the rest, for the slower parser.

    A plain row has a value, is no wider than the sheet's first rows, and has no error or empty result.
    """
    filled = (_position(found.decode()) for found in _FILLED_CELL.findall(content, 0, _SAMPLE))
    width = max((position[1] + 1 for position in filled if position), default=0)
    characters = longest_text * content.count(b't="s"') if longest_text else 0
    if not width or characters > MAX_CHARACTERS // 4:
        return content
    names = [column_name(column) for column in range(width)]
    starts = dict.fromkeys(name[:-1] for name in names)
    columns = "|".join(f"{s}[A-{max(name[-1] for name in names if name[:-1] == s)}]" for s in starts)
    formula = "" if never_calculated else r"|<f[^<>]*+(?:(?<=/)>|>[^<]*+</f>)<v>[^<]++</v>"
    value = rf"(?:<v>[^<]*+</v>|<is><t[^<>/]*+>[^<]*+</t></is>{formula})"
    about = r'(?: s="[0-9]++"| t="(?:[nsbd]|str|inlineStr)")*+'
    cell, empty = rf'<c r="(?:{columns})\1"{about}>{value}</c>', rf'<c r="[A-Z0-9]++"{about} ?/>'
    row = rf'<row r="([0-9]{{1,7}})"[^<>]*+>(?:{empty})*+{cell}(?:{cell}|{empty})*+</row>'
    pieces = re.split(row.encode(), content)
    rest = b"".join(pieces[::2])
    if len(pieces) == 1 or _UNNUMBERED_ROW.search(rest):  # such a row's place depends on those before it
        return content
    sheet.reach(max(map(int, pieces[1::2])) - 1, width - 1)
    sheet.characters += characters
    return rest


def _position(reference: str | None) -> Position | None:
    if reference is None:
        return None
    if not (match := _ADDRESS.fullmatch(reference.upper())):
        raise ValueError("not a cell's address")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _survey_ods(content: bytes) -> list[SheetSurvey]:
    sheets = [SheetSurvey()]
    row = 0
    for element in elements(content, "table-row", "table"):
        if local_name(element) == "table":
            check_total(sheets)
            sheets.append(SheetSurvey())
            row = 0
        else:
            rows = _repeated(row, attributes(element).get("number-rows-repeated"))
            _survey_ods_row(element, rows, sheets[-1])
            row = rows.stop
    return sheets[:-1]


def _survey_ods_row(row: Element, rows: range, sheet: SheetSurvey) -> None:
    columns = range(0)
    for cell in row:
        about = attributes(cell)
        columns = _repeated(columns.stop, about.get("number-columns-repeated"))
        if not about.keys() & {"value-type", "value", "formula", "string-value"} and not len(cell):
            continue  # empty cells are repeated to the very edge of the sheet
        sheet.reach(rows[-1], columns[-1])
        text = "".join(map(all_text, cell.iterfind("{*}p")))
        spaces = sum(int(attributes(run).get("c", 1)) for run in cell.iterfind(".//{*}s"))
        length = len(text) + len(about.get("string-value", "")) + abs(spaces)
        sheet.characters += length * len(rows) * len(columns)
        if "error" in cell.values() or (
            "formula" in about and text.startswith(("#", "Err:")) and text.strip("#")
        ):
            sheet.errors.update(dict.fromkeys(product(rows, columns), CellError(text or "#N/A")))
        elif "formula" in about and "value-type" not in about and not len(cell):
            sheet.errors.update(dict.fromkeys(product(rows, columns), UNCALCULATED))


def _repeated(start: int, count: str | None) -> range:
    if not 0 < (times := int(count or 1)) <= 1 << 24:
        raise ValueError("not a count of rows or columns")
    return range(start, start + times)
