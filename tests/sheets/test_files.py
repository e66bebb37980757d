"""Every kind of file gives the same steps, and a bad one is refused with its cause."""

import random
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from lxml import etree

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES
from terminal.sheets.reading.files import CellError, read_tables
from tests.sheets.support import (
    LONG,
    RANDOM_SHEETS,
    USUAL,
    WORKBOOKS,
    in_order,
    notes,
    ods,
    placed,
    read,
    refusal,
    triples,
    unzipped,
    xls,
    xlsx,
    zipped,
)
from tests.support.paths import CASES

LIST = (CASES / "sheets" / "list.csv").read_text()
MATRIX = (CASES / "sheets" / "matrix-romanian-excel.csv").read_text(encoding="cp1250")
HEADER = ["Interval", "Price", "Quantity"]


@pytest.fixture(scope="module")
def expected():
    offer = etree.parse(CASES / "offers" / "sell-long-day.xml")
    steps = [
        (int(interval.get("v")), pair.find("{*}Price").get("v"), pair.find("{*}Qty").get("v"))
        for interval in offer.iterfind(".//{*}Interval")
        for pair in interval.getparent().iterfind("{*}Block")
    ]
    assert len(steps) == 78
    return steps


@pytest.mark.parametrize("name", ["list.csv", "matrix-romanian-excel.csv"])
def test_the_case_sheets_give_their_offer(name, expected):
    assert triples(read((CASES / "sheets" / name).read_bytes(), day=LONG)) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_separators(encoding, separator, line_end, expected):
    text = MATRIX.replace(";", separator).replace("\n", line_end)
    assert triples(read(text.encode(encoding), day=LONG)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\n" + MATRIX,
        "sep=^\n" + MATRIX.replace(";", "^"),
        "\n".join(",".join(f'"{cell}"' for cell in line.split(";")) for line in MATRIX.splitlines()),
        "Parc Solar; ofertă; 25.10.2026\n\n" + LIST + "\nTotal,,512.3\nÎntocmit de,Ana,Pop\n",
        LIST.replace(",", " , "),
        LIST.replace(",", "  "),
        LIST.replace("\n", ",,\n\n"),
        LIST.replace("-25", "\N{MINUS SIGN}25").replace("1250", "1\N{NO-BREAK SPACE}250"),
    ],
    ids=range(8),
)
def test_untidy_text(text, expected):
    assert triples(read(text, day=LONG)) == expected


@pytest.mark.parametrize("save", WORKBOOKS)
def test_workbooks_with_numbers_and_with_text(save, expected):
    numbers = [[None, *map(float, line.split(","))] for line in LIST.splitlines()[1:]]
    texts = [[cell or None for cell in line.split(";")] for line in MATRIX.splitlines()]
    reading = read(save([["Ofertă"], [], [None, *HEADER], *numbers]), day=LONG)
    assert triples(reading) == triples(read(save(texts), day=LONG)) == expected
    assert reading.cells[0] == (3, 3)


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize(
    "label",
    [
        lambda n: time(*divmod(15 * n, 60)),
        lambda n: timedelta(minutes=15 * n + 15),
        lambda n: datetime.combine(USUAL, time(*divmod(15 * n, 60))),
    ],
    ids=["times", "ends-to-24:00", "stamps"],
)
def test_time_cells(save, label):
    rows = [["Ora", "MW"], *([label(n), n + 1] for n in range(96))]
    assert placed(read(save(rows), price=Decimal(0))) == in_order(96)


def test_a_stamp_that_drifted_by_milliseconds_keeps_its_interval():
    stamp = datetime.combine(USUAL, time(0, 14, 59, 996_000))
    assert triples(read(xlsx([HEADER, [stamp, 5, 1]]))) == [(2, "5.00", "1.0")]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_binary_noise_is_no_decimal_but_a_real_one_is(save):
    noisy = [HEADER, [1, 0.1 + 0.2, 100.1 - 100], [2, 5, 0.1 + 0.2 - 0.3]]
    assert triples(read(save(noisy))) == [(1, "0.30", "0.1")]
    assert "C2: 1.20001 has too many decimals" in refusal(read(save([HEADER, [1, 5, 1.20001]])))


@pytest.mark.parametrize("save", WORKBOOKS)
def test_an_error_cell_is_not_an_empty_one(save):
    reading = read(save([HEADER, [1, 5, 2], [2, 5, CellError("#DIV/0!")]]))
    assert "C3: Its formula gives the error #DIV/0!" in refusal(reading)


def test_formulas_give_their_saved_results():
    assert triples(read(xlsx([HEADER, [1, ("=2+3", 5), ("=B2*0", 0)], [2, 5, ("=B2/2", 2.5)]]))) == [
        (2, "5.00", "2.5")
    ]


@pytest.mark.parametrize("result", ["", 0])
def test_a_formula_that_was_never_calculated_is_refused(result):
    reading = read(xlsx([HEADER, [1, 5, 2], [2, 5, ("=C2*2", result)]]))
    assert "C3: Its formula was never calculated" in refusal(reading)


def test_the_one_visible_sheet_with_a_header_is_read():
    bids, old = [HEADER, [1, 5, 2]], [HEADER, [1, 9, 9]]
    reading = read(xlsx(bids, hidden=["Old"], Old=old, Help=[["Ask Ana"]], Empty=[]))
    assert triples(reading) == [(1, "5.00", "2.0")]
    assert "“Old”, “Help”." in notes(reading)


def test_among_several_sheets_of_bids_the_user_chooses():
    content = xlsx([HEADER, [1, 5, 2]], Tomorrow=[HEADER, [1, 9, 9]])
    assert "“Bids”, “Tomorrow”. Choose one" in refusal(read(content))
    assert triples(read(content, sheet="tomorrow")) == [(1, "9.00", "9.0")]
    assert "no sheet “Gone”" in refusal(read(content, sheet="Gone"))
    assert read(content).findings.signatures == read(content, sheet="Tomorrow").findings.signatures


def sheet_changed(old, new):
    parts = unzipped(xlsx([HEADER, [1, 5, 2]]))
    assert old in parts["xl/worksheets/sheet1.xml"]
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(old, new, 1)
    return zipped(parts)


REPEATED = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
    'office:value="1" table:number-columns-repeated="1000"/></table:table-row>'
)
REFUSED = {
    "empty": (lambda: b"\n;;\n", "is empty"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a spreadsheet"),
    "offer file": ((CASES / "offers" / "sell-long-day.xml").read_bytes, "not a spreadsheet"),
    "other archive": (lambda: zipped({"word/document.xml": "<a/>"}), "not a spreadsheet"),
    "large": (lambda: b"1" * (MAX_FILE_BYTES + 1), "over 20 MB"),
    "large unpacked": (lambda: zipped({"xl/workbook.xml": b" " * (4 * MAX_FILE_BYTES + 1)}), "over 80 MB"),
    "large markup": (lambda: sheet_changed(b"<row", b" " * MAX_FILE_BYTES + b"<row"), "over 20 MB"),
    "far cell": (lambda: sheet_changed(b'r="C2"', b'r="XFD1048576"'), "XFD1048576"),
    "far xls cell": (lambda: xls([[1], *[[]] * 65534, [None] * 255 + [1]]), "IV65536"),
    "repeated cells": (lambda: ods([HEADER], REPEATED), "too large"),
    "endless lines": (lambda: b"1\n" * 1_000_000, "too large"),
    "open quote": (lambda: b'interval;MW;note\n1;2;"sunny\n2;3;\n', "Row 2 has a cell that never ends"),
    "cut xlsx": (lambda: xlsx([HEADER])[:-90], "damaged"),
    "cut xls": (lambda: xls([HEADER])[:900], "damaged"),
    "DTD": (lambda: sheet_changed(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "1">]><worksheet'), "damaged"),
    "deep": (lambda: sheet_changed(b"<sheetData>", b"<a>" * 40 + b"</a>" * 40 + b"<sheetData>"), "damaged"),
}


@pytest.mark.parametrize(("make", "cause"), REFUSED.values(), ids=REFUSED)
def test_files_that_are_refused(make, cause):
    with pytest.raises(UserError, match=cause):
        read_tables(make())


def test_a_long_workbook_hides_neither_an_error_nor_a_far_cell():
    rows = [[number, 1.5, "text", ("=1+1", 2)] for number in range(5000)]
    rows[4000][1], rows[4001][3] = CellError("#REF!"), ("=B1", "")
    rows[4002].append(7)
    parts = unzipped(xlsx(rows))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    (table,) = read_tables(zipped(parts))
    assert (len(table.rows), table.rows[4999]) == (5000, (4999, Decimal("1.5"), "text", 2, None))
    assert (table.rows[4000][1], table.rows[4001][3]) == (CellError("#REF!"), CellError("=?"))
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(b'"B4500"', b'"ZZ4500"')
    with pytest.raises(UserError, match="too large"):
        read_tables(zipped(parts))


@pytest.mark.parametrize("save", [*WORKBOOKS, lambda _: MATRIX.encode()])
def test_damage_gives_steps_or_a_refusal_and_nothing_else(save):
    sound, chance = (
        save([HEADER, [time(1), 5, 2.5], [time(1, 15), "6", CellError("#REF!")]]),
        random.Random(1),
    )
    refused = 0
    for _ in range(5 * RANDOM_SHEETS):
        damaged = bytearray(sound)
        for _ in range(3):
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        try:
            reading = read(bytes(damaged), day=LONG)
        except UserError:
            refused += 1
        else:
            assert bool(reading.steps) != bool(reading.findings.problems)
            refused += bool(reading.findings.problems)
    assert refused


def test_a_sheet_of_far_more_than_a_day_is_refused():
    assert "far more than a day" in refusal(read("Interval" + ";1" * 1000 + "\n" + "1;1\n" * 400))
