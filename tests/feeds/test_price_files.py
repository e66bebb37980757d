from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.feeds import Cause, FeedError, read_price_file, read_rates
from terminal.sheets.export.lists import to_csv, to_xlsx
from terminal.sheets.options import ImportOptions
from terminal.xml.clearing_prices import write_clearing_prices
from tests.feeds import samples
from tests.feeds.samples import DAY, MD, RO, as_csv, entsoe, opcom_csv, opcom_rows, opcom_xml, ramp, series
from tests.sheets.support import RANDOM_SHEETS

LONG_DAY, SHORT_DAY = date(2026, 10, 25), date(2026, 3, 29)


def only_day(content, profile=RO, currency=None):
    (day,) = read_price_file(content, profile, ImportOptions(currency=currency)).days
    return day


def refusal(content, profile=RO):
    with pytest.raises(FeedError) as caught:
        read_price_file(content, profile)
    return caught.value


@pytest.mark.parametrize(("language", "currency"), [("ro", "RON"), ("en", "EUR")])
def test_the_language_decides_the_date_order_and_the_currency(language, currency):
    day = only_day(opcom_csv(language=language))
    assert (day.day, day.minutes, day.prices, day.currency) == (DAY, 15, ramp(96), currency)
    assert str(day.label) == "OPCOM"


@pytest.mark.parametrize(
    ("day", "count", "minutes"), [(LONG_DAY, 100, 15), (LONG_DAY, 25, 60), (SHORT_DAY, 92, 15), (DAY, 48, 30)]
)
def test_the_count_tells_a_resolution_that_is_not_stated(day, count, minutes):
    for content in (opcom_csv(day, count, resolution=None), opcom_xml(day, count)):
        assert (only_day(content).minutes, only_day(content).prices) == (minutes, ramp(count))


def test_the_callers_currency_serves_only_where_the_file_names_none():
    assert only_day(opcom_xml()).currency is None
    assert only_day(opcom_xml(), currency="lei").currency == "RON"
    assert only_day(opcom_csv(language="en"), currency="RON").currency == "EUR"


def with_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def as_numbers(rows):
    return [
        [Decimal(cell) if cell[-1:].isdigit() and " " not in cell else cell for cell in row] for row in rows
    ]


SAVED = {
    "utf-16": lambda rows: as_csv(rows, "\t").decode().encode("utf-16"),
    "decimal commas": lambda rows: as_csv(with_commas(rows), ";").replace(b'"', b""),
    "thousands": lambda rows: as_csv(with_commas(rows), ";").replace(b"1414,75", b"1.414,75"),
    "diacritics": lambda rows: as_csv(rows).decode().replace("Pret de In", "Preţ de În").encode("cp1250"),
    "workbook": lambda rows: to_xlsx("PZU", ["Saved 01/02/2020"], as_numbers(rows)),
    "one column": lambda rows: to_xlsx("PZU", [], [[line] for line in as_csv(rows).decode().split("\r\n")]),
    "sorted by price": lambda rows: as_csv(rows[:7] + rows[:6:-1]),
    "units and total": lambda rows: as_csv([*rows[:7], ["-", "-", "lei"], *rows[7:], ["Total", "4656", "1"]]),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_file_reads_the_same_however_it_was_saved(save):
    assert only_day(save(opcom_rows())) == only_day(opcom_csv())


def test_joined_files_give_their_days_in_order():
    content = opcom_csv(SHORT_DAY, 92) + b"\r\n" + opcom_csv()
    assert [(day.day, day.prices) for day in read_price_file(content, RO).days] == [
        (DAY, ramp(96)),
        (SHORT_DAY, ramp(92)),
    ]


REFUSED = {
    "empty": (b" \r\n", Cause.EMPTY, "empty"),
    "web page": (samples.WEB_PAGE, Cause.WEB_PAGE, "HTML"),
    "acknowledgement": (samples.acknowledgement(), Cause.NO_DATA, "No matching data"),
    "header only": (opcom_csv(count=0), Cause.NO_DATA, "no data"),
    "no details": (b"<resultset/>", Cause.NO_DATA, "no data"),
    "long day cut": (opcom_csv(LONG_DAY, 96), Cause.INCOMPLETE, "numbered 1 to 96, but 2026-10-25 has 100"),
    "24 quarters": (opcom_csv(count=24), Cause.INCOMPLETE, "25–96"),
    "too many": (opcom_csv(SHORT_DAY, 96), Cause.INCOMPLETE, "has 92 intervals"),
    "cut in a price": (opcom_csv().rpartition(b"4.75")[0], Cause.INCOMPLETE, "cut short"),
    "dash": (opcom_csv().replace(b"-10.25", b"-"), Cause.INCOMPLETE, "no price for 1."),
    "not a number": (opcom_xml().replace(b"-10.25", b"NaN"), Cause.UNREADABLE, "Line 2"),
    "two prices": (
        as_csv([*opcom_rows(), ["Romania", "1", "9", "1", "PT15M"]]),
        Cause.UNREADABLE,
        "two prices",
    ),
    "bare commas": (
        as_csv(with_commas(opcom_rows())).replace(b'"', b""),
        Cause.UNREADABLE,
        "F8: “0” stands in",
    ),
    "no title": (as_csv(opcom_rows()[1:]), Cause.UNREADABLE, "which day"),
    "ambiguous day": (b"day,interval,price\n03/04/2026,1,5", Cause.UNREADABLE, "2026-04-03 or 2026-03-04"),
    "ambiguous price": (b"day;interval;price\n2026-03-04;1;1,234", Cause.UNREADABLE, "ambiguous"),
    "rates": (samples.bnm("04.03.2026", "20.1"), Cause.UNREADABLE, "exchange rates"),
    "other table": (b"name,age\nAna,3", Cause.UNREADABLE, "not a price file"),
    "binary": (bytes(range(256)), Cause.UNREADABLE, "not text"),
    "entities": (b'<!DOCTYPE a [<!ENTITY b "c">]><resultset/>', Cause.UNREADABLE, "entities"),
    "load document": (entsoe(series({1: 5}), kind="A65"), Cause.UNREADABLE, "A65"),
    "no first point": (entsoe(series({2: 5})), Cause.INCOMPLETE, "no price for 1"),
    "past the end": (entsoe(series({1: 5, 25: 6})), Cause.UNREADABLE, "Point 25"),
    "intraday only": (entsoe(series({1: 5}, contract="A07")), Cause.NO_DATA, "day-ahead"),
    "rival series": (entsoe(series({1: 5}), series({1: 6})), Cause.UNREADABLE, "two prices"),
    "two zones": (entsoe(series({1: 5}, zone="A"), series({1: 6}, zone="B")), Cause.UNREADABLE, "zones"),
    "decades": (entsoe(series({1: 5}, end="2099-01-01T00:00Z")), Cause.TOO_LARGE, "years"),
}


@pytest.mark.parametrize(("content", "cause", "words"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_its_cause(content, cause, words):
    error = refusal(content)
    assert error.cause is cause
    assert words in str(error)


def test_opcom_prices_are_not_laid_on_moldovas_clock():
    assert "Romanian market" in str(refusal(opcom_csv(), MD))


def test_a_missing_point_repeats_the_one_before_to_the_end_of_its_period():
    assert only_day(entsoe(series({1: 5, 4: -7}))).prices == (5,) * 3 + (-7,) * 21


def test_the_finest_series_of_the_first_day_ahead_auction_wins():
    day = only_day(
        entsoe(
            series({1: 1}),
            series({1: 2}, minutes=30, sequence=1),
            series({1: 3}, minutes=15, sequence=2),
            series({1: 4}, minutes=15, contract="A07"),
            series({1: 5}, minutes=15, zone="10YHU-MAVIR----U"),
        )
    )
    assert (day.prices, day.other_zone) == ((2,) * 48, None)


def test_a_whole_coarse_series_beats_a_partial_fine_one():
    assert only_day(entsoe(series({1: 1}), series({9: 2}, minutes=15))).prices == (1,) * 24


def test_a_day_on_which_the_resolution_changes_is_whole():
    noon = "2026-03-04T11:00Z"
    day = only_day(entsoe(series({1: 1}, end=noon), series({1: 2}, start=noon, minutes=15)))
    assert day.prices == (1,) * 48 + (2,) * 48


def test_days_are_cut_on_the_markets_clock_and_partial_ones_are_named():
    found = read_price_file(entsoe(series({1: 1, 25: 2}, end="2026-03-05T23:00Z")), MD)
    (day,) = found.days
    assert (day.day, day.prices) == (date(2026, 3, 5), (1,) + (2,) * 23)
    assert str(day.label) == f"ENTSO-E, another bidding zone ({RO.zone_eic})"
    assert list(found.left_out) == [DAY, date(2026, 3, 6)]


@pytest.mark.parametrize("source", ["simulated", "exchange"])
def test_our_own_files_keep_their_simulated_mark(source):
    prices, created = ramp(100), datetime(2026, 10, 24, tzinfo=UTC)
    xml = write_clearing_prices(RO, LONG_DAY, prices, prices, version=1, created=created, source=source)
    csv = to_csv(
        ["day", "interval", "start_utc", "price", "currency", "volume_mw", "source"],
        [
            [LONG_DAY, i.number, f"{i.start:%Y-%m-%dT%H:%MZ}", price, "RON", Decimal(1), source]
            for i, price in zip(RO.day(LONG_DAY).intervals(15), prices, strict=True)
        ],
    )
    day = only_day(xml)
    assert only_day(csv) == day
    assert (day.day, day.prices, day.simulated) == (LONG_DAY, prices, source == "simulated")
    assert "another market" in str(refusal(csv, MD))


WHOLE = [
    opcom_csv(count=24, resolution=None),
    opcom_xml(count=24),
    entsoe(series({1: 5})),
    samples.bnr({DAY: 5}),
]


@settings(max_examples=10 * RANDOM_SHEETS, deadline=None)
@given(st.sampled_from(WHOLE), st.data())
def test_a_damaged_file_gives_whole_days_or_a_message(content, data):
    start = data.draw(st.integers(0, len(content)))
    patch = data.draw(st.binary(max_size=4) | st.text('0123456789-.,;"<>/\n', max_size=8).map(str.encode))
    damaged = content[:start] + patch + content[start + data.draw(st.integers(0, 8)) :]
    try:
        if b"Cube" in content:
            assert all(rate.rate > 0 for rate in read_rates(damaged))
        else:
            assert all(
                len(d.prices) == RO.day(d.day).count(d.minutes) for d in read_price_file(damaged, RO).days
            )
    except FeedError as error:
        assert str(error)  # noqa: PT017
