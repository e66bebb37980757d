from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.contracts import parse_until
from terminal.sheets.baskets import read_basket
from terminal.sheets.export.lists import to_xlsx
from terminal.sheets.reading.numbers import AmbiguousMark
from tests.support.intraday import ticket
from tests.support.market import DAY, MD, RO

HEADER = "day,contract,side,price,quantity,restriction,peak,delta,until\n"
ENGLISH = (
    f"{HEADER}2026-06-18,10-11,sell,1500.5,12.5,,5,10,2026-06-18 07:30\n"
    "2026-06-18,22-02,buy,900,1.250,,,,\n2026-06-18,11:00-12:00,buy,800,2,ioc,,,\n"
)
ROMANIAN = (
    "Coșul de mâine\r\n\r\nZi;Contract;Sens;Preț (MDL/MWh);Cantitate (MW);"
    "Restricție;Tranșă;Delta;Valabil până la;Notă\r\n"
    "18.06.2026;10-11;Vânzare;1.500,50;12,5;None;5;10;18.06.2026 07:30;parc\r\n\r\n"
    "18.06.2026;22-02;Cumpărare;900;1,250;AON;;;;\r\n18.06.2026;11:00-12:00;cumparare;800;2;IOC;;;;\r\n"
)
ORDERS = [
    ticket("sell", "1500.5", "12.5", peak="5", delta="10", until=parse_until(MD, MD.day(DAY).start, "07:30")),
    ticket("buy", "900", "1.25", "AON", contract="22-02"),
    ticket("buy", "800", "2", "IOC", contract="11-12"),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [ENGLISH, ROMANIAN])
def test_a_basket_reads_the_same_however_it_was_saved(text, encoding):
    assert read_basket(text.encode(encoding), MD) == ORDERS


def test_a_workbook_is_read_and_a_contract_that_became_a_date_is_named():
    headers, row = HEADER.split(",")[:5], [DAY, "10-11", "buy", Decimal("1.5"), Decimal("1.234")]
    assert read_basket(to_xlsx("B", headers, [row]), MD) == [ticket("buy", "1.5", "1.234")]
    row[1] = date(2026, 10, 11)
    with pytest.raises(UserError, match="B2: The spreadsheet made a date"):
        read_basket(to_xlsx("B", headers, [row]), MD)


def test_romanias_basket_is_in_euros_and_one_in_lei_is_refused():
    def basket(unit):
        return f"day,contract,side,price ({unit}),quantity\n2026-06-18,10-11,buy,500,1".encode()

    assert read_basket(basket("EUR/MWh"), RO)[0].price == 500
    for unit in ("RON/MWh", "lei"):
        with pytest.raises(UserError, match="D1: The prices are in RON, and this market takes EUR"):
            read_basket(basket(unit), RO)


def test_a_number_with_two_readings_waits_for_its_mark():
    content = f"{HEADER}2026-06-18,10-11,buy,900,1.250".encode()
    with pytest.raises(AmbiguousMark, match="E2"):
        read_basket(content, MD)
    assert read_basket(content, MD, ".")[0].quantity == Decimal("1.25")


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (f"{HEADER}x,10-11,buy,1,1\n2026-06-18,10-11,hold,1,1\n2026-06-18,10-11,buy,,1", "(?s)A2.*C3.*D4"),
        (f"{HEADER}2026-06-18,10-11,buy,1,1,GTC", "F2.*not a restriction"),
        (f"{HEADER}2026-06-18,10-11,buy,1,1,,,,07:30", "I2.*not a time"),
        ("day,contract,side,price,quantity,paek\n2026-06-18,10-11,buy,1,9,5", "F1.*paek"),
        ("day,contract,side,price (EUR),quantity\n2026-06-18,10-11,buy,1,9", "D1.*EUR"),
        ("day,contract,side,price,quantity (kW)\n2026-06-18,10-11,buy,1,9", "E1.*kW"),
        ("contract,side,price,quantity\n10-11,buy,1,9", "with the columns"),
        (HEADER, "1 to 100"),
        (HEADER + "2026-06-18,10-11,buy,1,1\n" * 101, "1 to 100"),
    ],
    ids=range(9),
)
def test_a_fault_refuses_the_whole_file_and_names_its_cell(text, why):
    with pytest.raises(UserError, match=why):
        read_basket(text.encode(), MD)
