"""Sheets of prices other than OPCOM's: ENTSO-E's download, and a user's own."""

from datetime import UTC, date, timedelta
from decimal import Decimal

import pytest

from terminal.feeds import OpenQuestion, read_price_file
from terminal.market.calendar import load_zone
from terminal.sheets.mapping import Part
from terminal.sheets.options import ImportOptions
from tests.feeds.samples import DAY, RO, ramp
from tests.sheets.support import LONG, SHORT, xlsx

ENTSOE = '"MTU ({0})","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period ({0})","Intraday Price"'


def sheet(header, line, days=(DAY,), minutes=60):
    rows = (
        line(day, interval, price)
        for day in days
        for interval, price in zip(RO.day(day).intervals(minutes), ramp(100), strict=False)
    )
    return "\n".join([header, *rows]).encode()


def read(content, **options):
    return read_price_file(content, RO, ImportOptions(**options))


def whole(day, minutes=60):
    return day, minutes, ramp(RO.day(day).count(minutes))


def days_of(found):
    return [(day.day, day.minutes, day.prices) for day in found.days]


@pytest.mark.parametrize("day", [DAY, SHORT, LONG])
@pytest.mark.parametrize(
    ("name", "zone"), [("CET/CEST", RO.clock), ("UTC", UTC), ("EET/EEST", load_zone("EET"))]
)
def test_entsoes_download_gives_the_first_auction_of_the_markets_zone(day, name, zone):
    def line(_day, interval, price):
        ends = (moment.astimezone(zone) for moment in (interval.start, interval.end))
        marked = " (%Z)" if interval.repeat and zone is not UTC else ""
        period = " - ".join(f"{end:%d/%m/%Y %H:%M:%S{marked}}" for end in ends)
        series = (("RO", 1, price), ("RO", 2, 5), ("HU", 1, 6))
        return "\n".join(
            f'"{period}","BZN|{area}","Sequence {n}","{p}","{period}","7"' for area, n, p in series
        )

    found = read(content := sheet(ENTSOE.format(name), line, [day], 15))
    assert days_of(found) == [whole(day, 15)]
    assert read(content.replace(b'"', b"")) == found
    assert (found.days[0].currency, str(found.days[0].label)) == ("EUR", "ENTSO-E")


@pytest.mark.parametrize("day", [SHORT, LONG])
@pytest.mark.parametrize(
    "hour",
    [lambda i: i.clock_start // 60, lambda i: i.number - 1, lambda i: f"{i.clock_start // 60 + 1}{i.repeat}"],
    ids=["clock", "counted from 0", "3A and 3B"],
)
def test_hours_through_a_clock_change(day, hour):
    days = [day - timedelta(1), day]
    found = read(sheet("date,hour,price", lambda d, i, price: f"{d},{hour(i)},{price}", days))
    assert days_of(found) == list(map(whole, days))


def test_a_history_may_turn_from_hours_to_quarter_hours():
    def line(_day, interval, price):
        return f"{interval.start.isoformat()},{price}"

    days = date(2025, 9, 30), date(2025, 10, 1)
    content = sheet(",0", line, days[:1]) + sheet("", line, days[1:], 15)
    assert days_of(read(content)) == [whole(days[0]), whole(days[1], 15)]


@pytest.mark.parametrize(
    ("header", "written", "currency"),
    [
        ("Data;Ora;Preț [bani/kWh]", lambda price: price / 10, "RON"),
        ("Data;Ora;Price c€/kWh", lambda price: price / 10, "EUR"),
        ("Prețuri PZU EUR\nData;Ora;PIP", str, "EUR"),
        ("Data;Ora;Preț", lambda price: f"{price} €", "EUR"),
        ("Data;Ora;Preț;UM", lambda price: f"{price / 1000};EUR/kWh", "EUR"),
    ],
)
def test_the_sheets_own_unit_and_currency_hold_and_a_different_word_is_told(header, written, currency):
    found = read(sheet(header, lambda d, i, price: f"{d};{i.number};{written(price)}"), currency="RON")
    assert (days_of(found), found.days[0].currency) == ([whole(DAY)], currency)
    assert ["not taken as RON" in str(warning) for warning in found.warnings] == [True] * (currency == "EUR")


@pytest.mark.parametrize(
    ("header", "written", "part", "answer"),
    [
        ("Data;Ora;Preț", lambda price: price / 1000, Part.PRICE_PER, "kWh"),
        ("Data;Ora;Preț A;Preț B", lambda price: f"5;{price}", Part.PRICE_COLUMN, "D"),
        ("Data;Ora;Preț (EUR/MWh);Moneda", lambda price: f"{price};RON", Part.CURRENCY, "RON"),
    ],
)
def test_what_is_open_is_asked(header, written, part, answer):
    content = sheet(header, lambda d, i, price: f"{d};{i.number};{written(price)}")
    with pytest.raises(OpenQuestion) as raised:
        read(content)
    assert (raised.value.question.part, answer in raised.value.question.answers) == (part, True)
    assert days_of(read(content, **{part: answer})) == [whole(DAY)]


@pytest.mark.parametrize("blank", ["", "-", "n/e", "indisponibil"])
def test_a_day_without_prices_spares_the_others(blank):
    days = [DAY, DAY + timedelta(1)]
    found = read(
        sheet("Day,Interval,Price", lambda d, i, p: f"{d},{i.number},{p if d == DAY else blank}", days)
    )
    assert (days_of(found), list(found.left_out)) == ([whole(DAY)], days[1:])


def test_each_worksheet_of_prices_is_read_and_may_be_named_for_its_day():
    rows = [["Ora", "Preț"], *([n, float(price)] for n, price in enumerate(ramp(24), 1))]
    content = xlsx([["Ora", "Consum (MWh)"], [1, Decimal(5)]], **{"04.03.2026": rows, "05.03.2026": rows})
    assert days_of(read(content)) == [whole(DAY), whole(DAY + timedelta(1))]
    assert days_of(read(content, sheet="04.03.2026")) == [whole(DAY)]
