import io
import json
import re
import zipfile
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
import xlsxwriter

from terminal.feeds.archives import MAX_MEMBERS
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.imbalance_files import is_imbalance_file, read_imbalance_file
from terminal.files import MAX_FILE_BYTES
from tests.feeds.samples import DAY, MD, RO, WEB_PAGE, acknowledgement, entsoe, opcom_csv, series
from tests.support.paths import shared

MIDNIGHT = RO.day(DAY).start
QUARTER = timedelta(minutes=15)


def curve(points, start=MIDNIGHT, hours=24, minutes=60, currency="RON", kind="A03"):
    """`points` are a position, an amount and a category each."""
    body = "".join(
        f"<Point><position>{position}</position>"
        + (f"<imbalance_Price.amount>{amount}</imbalance_Price.amount>" if amount is not None else "")
        + (f"<imbalance_Price.category>{category}</imbalance_Price.category>" if category else "")
        + "</Point>\n"
        for position, amount, category in points
    )
    end = start + timedelta(hours=hours)
    return (
        f"<TimeSeries><currency_Unit.name>{currency}</currency_Unit.name><curveType>{kind}</curveType>"
        f"<Period><timeInterval><start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end>"
        f"</timeInterval><resolution>PT{minutes}M</resolution>{body}</Period></TimeSeries>"
    )


def flat(amount, **options):
    return curve([(1, amount, None)], **options)


def balancing(*curves, name="a", revision=1, hour=8, status="A01", zone=RO.zone_eic, kind="A85"):
    return (
        f'<Balancing_MarketDocument xmlns="urn:example"><mRID>{name}</mRID><type>{kind}</type>'
        f"<revisionNumber>{revision}</revisionNumber><docStatus><value>{status}</value></docStatus>"
        f"<createdDateTime>2026-03-05T{hour:02}:00:00Z</createdDateTime>"
        f"<area_Domain.mRID>{zone}</area_Domain.mRID>{''.join(curves)}</Balancing_MarketDocument>"
    ).encode()


def zipped(*documents, pattern="{}.xml", method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for number, document in enumerate(documents):
            archive.writestr(pattern.format(number), document)
    return packed.getvalue()


def report(pairs, start=MIDNIGHT, step=QUARTER, total=None):
    """Each of the `pairs` is a surplus and a deficit price, as JSON text."""
    items = [
        f'{{"timeInterval": {{"from": "{start + n * step:%Y-%m-%dT%H:%M}:00.000Z", '
        f'"to": "{start + (n + 1) * step:%Y-%m-%dT%H:%M}:00.000Z"}}, '
        f'"estimatedPricePositiveImbalance": {surplus}, "estimatedPriceNegativeImbalance": {deficit}}}'
        for n, (surplus, deficit) in enumerate(pairs)
    ]
    return f'{{"itemList": [{", ".join(items)}], "pageInfo": {{"total": {total or len(items)}}}}}'.encode()


def workbook():
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as book:
        book.add_worksheet().write(0, 0, "<Balancing_MarketDocument>")
    return packed.getvalue()


def one_day(content):
    (day,) = read_imbalance_file(content, RO)
    return day


def test_entsoes_own_reply_gives_a_whole_day_and_the_start_of_the_next():
    content = shared("data/imbalance/entsoe-ro-2026-08-19.zip").read_bytes()
    assert is_imbalance_file(content)
    whole, part = read_imbalance_file(content, RO)
    assert (whole.day, whole.minutes, whole.currency, whole.is_whole) == (date(2026, 8, 19), 15, "RON", True)
    assert whole.issued == datetime(2026, 8, 20, 6, 53, 31, tzinfo=UTC)
    assert [price is None for price in part.deficit] == [False] * 34 + [True] * 62
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        text = archive.read(archive.namelist()[0]).decode()
    points = re.findall(r"<position>(\d+)<.*?amount>([^<]+)<.*?category>(A0[45])<", text, re.DOTALL)
    sides = {"A04": whole.surplus + part.surplus, "A05": whole.deficit + part.deficit}
    assert len(points) == text.count("<Point>")
    assert all(sides[category][int(n) - 1] == Decimal(amount) for n, amount, category in points)


@pytest.mark.parametrize(
    "content",
    [
        balancing(flat(1)),
        b"<?xml version='1.0'?><!-- <saved> -->" + balancing(flat(1)),
        balancing(flat(1)).decode().encode("utf-16"),
        zipped(balancing(flat(1))),
        zipped(acknowledgement()),
        report([(1, 2)]),
        b"\xef\xbb\xbf" + report([]),
    ],
    ids=["bare", "comment", "utf-16", "zip", "zipped no data", "json", "empty json"],
)
def test_imbalance_files_are_recognised(content):
    assert is_imbalance_file(content)


def test_other_files_are_not():
    prices = entsoe(series({1: 5}))
    others = [b"", b"\0\1\2" * 9, b"PK\x03\x04", b'{"itemList": [{"x": 1}]}', WEB_PAGE, opcom_csv()]
    others += [workbook(), prices, zipped(prices), acknowledgement()]
    assert [content for content in others if is_imbalance_file(content)] == []


def test_each_side_repeats_its_own_last_point():
    surplus, deficit = [(1, "-1.234", "A04"), (3, 20, "A04")], [(1, 7, "A05"), (24, 9, "A05")]
    for curves in ([curve(deficit), curve(surplus)], [curve(surplus + deficit)]):
        day = one_day(balancing(*curves))
        assert day.surplus == (Decimal("-1.234"),) * 2 + (20,) * 22
        assert day.deficit == (7,) * 23 + (9,)


def test_a_price_without_a_category_serves_both_sides():
    day = one_day(balancing(curve([(1, 5, None), (2, 6, "A04"), (2, 8, "A05"), (3, 0, None)])))
    assert (day.surplus[:4], day.deficit[:4]) == ((5, 6, 0, 0), (5, 8, 0, 0))


def test_no_price_is_made_up():
    assert one_day(balancing(curve([(1, 5, "A04")]))).deficit == (None,) * 24
    gapped = [(2, 5, None), (4, None, None), (6, 7, None)]
    assert one_day(balancing(curve(gapped, hours=7))).surplus[:8] == (None, 5, 5, None, None, 7, 7, None)
    assert one_day(balancing(curve(gapped, kind="A01"))).surplus[:4] == (None, 5, None, None)


@pytest.mark.parametrize(("day", "count"), [(date(2026, 3, 29), 92), (date(2026, 10, 25), 100)])
def test_a_clock_change_day_has_its_own_length(day, count):
    start, numbers = RO.day(day).start, range(1, count + 2)
    document = balancing(curve([(n, n, None) for n in numbers], start, (count + 1) / 4, 15))
    for content in (document, report(zip(numbers, numbers, strict=True), start)):
        changing, following = read_imbalance_file(content, RO)
        assert (changing.day, changing.deficit) == (day, tuple(range(1, count + 1)))
        assert following.deficit[:2] == (count + 1, None)


def test_days_are_cut_on_the_markets_clock():
    first, second = read_imbalance_file(balancing(flat(5, currency="MDL"), zone=MD.zone_eic), MD)
    assert (first.surplus, second.surplus) == ((None,) + (5,) * 23, (5,) + (None,) * 23)


def test_the_finest_resolution_comes_first_and_the_days_are_in_order():
    content = balancing(flat(3, start=MIDNIGHT + timedelta(1)), flat(1), flat(2, hours=1, minutes=15))
    first, second = read_imbalance_file(content, RO)
    assert (first.surplus, second.surplus) == ((2,) * 4 + (1,) * 92, (3,) * 96)


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        ({"hour": 9}, {"revision": 2}),
        ({"revision": 3}, {"name": "b", "hour": 9}),
        ({"hour": 9}, {"name": "b", "status": "A02"}),
    ],
    ids=["revision", "date", "final"],
)
def test_the_newer_document_wins_wherever_it_has_a_price(older, newer):
    documents = [balancing(flat(1), **older), balancing(flat(2, hours=2), **newer)]
    for order in (documents, documents[::-1]):
        assert one_day(zipped(*order)).surplus == (2, 2) + (1,) * 22


def test_only_standing_documents_of_this_zone_count():
    content = zipped(
        balancing(flat(1, hours=1)),
        balancing(flat(2), name="b"),
        balancing(name="b", revision=2, status="A13"),
        balancing(flat(3, currency="HUF"), name="c", zone="10YHU-MAVIR----U"),
        acknowledgement(),
    )
    assert one_day(content).surplus[:2] == (1, None)


def test_what_a_file_manager_adds_to_a_zip_is_passed_over():
    packed = io.BytesIO(zipped(balancing(flat(1)), pattern="prices/{}.XML"))
    with zipfile.ZipFile(packed, "a") as archive:
        archive.writestr("__MACOSX/prices/._0.XML", b"\0\5\26\7")
        archive.writestr("notes.txt", b"March")
    assert one_day(packed.getvalue()).is_whole


def test_transelectricas_numbers_stay_exact_and_its_blanks_stay_blank():
    day = one_day(
        report([("0.1", "1234.56789012345678901"), ("null", '"N/A"'), ('"-1.234"', "1.5E2"), (0, 0)])
    )
    assert day.surplus[:5] == (Decimal("0.1"), None, Decimal("-1.234"), 0, None)
    assert day.deficit[:5] == (Decimal("1234.56789012345678901"), None, 150, 0, None)
    assert (day.minutes, day.currency, day.source, day.issued) == (15, "RON", "Transelectrica", None)


def test_transelectricas_prices_are_not_moldovas():
    with pytest.raises(FeedError, match="Romanian market"):
        read_imbalance_file(report([(1, 2)]), MD)


def twice(content):
    return json.dumps(
        {"itemList": json.loads(content)["itemList"] + json.loads(report([(3, 4)]))["itemList"]}
    )


UNREADABLE = {
    "of the area 10YHU": balancing(flat(1), zone="10YHU-MAVIR----U"),
    "in HUF": balancing(flat(1, currency="HUF")),
    "mix currencies": zipped(balancing(flat(1)), balancing(flat(1, currency="EUR"), name="b")),
    "type A86": balancing(flat(1), kind="A86"),
    "category “A08”": balancing(curve([(1, 5, "A08")])),
    "take turns": balancing(curve([(1, 5, "A04"), (2, 6, "A05")])),
    "past the end": balancing(curve([(25, 5, "A04")])),
    r"1\.xml: .* two prices": zipped(balancing(flat(1)), balancing(flat(2), name="b")),
    r"1\.xml: .*well-formed": zipped(balancing(flat(1)), balancing(flat(1))[:-9]),
    "entities": zipped(b'<!DOCTYPE a [<!ENTITY b "c">]>' + balancing(flat(1))),
    "zip is damaged": zipped(balancing(flat(1)))[:-30],
    "unusual way": zipped(balancing(flat(1)), method=zipfile.ZIP_BZIP2),
    "not a file of imbalance prices": opcom_csv(),
    "cut short": report([(1, 2)])[:-9],
    "JSON is damaged": report([(1, 2)]) + b" " * 4000 + b"\1" * 9,
    "not Transelectrica's report": b'{"itemList": [{"x": 1}]}',
    "Item 2: “NaN”": report([(1, 2), ("NaN", 2)]),
    "“1,234” is not a price": report([('"1,234"', 2)]),
    "“1e999999999” is not a price": report([("1e999999999", 2)]),
    "“bool” is not a price": report([("true", 2)]),
    "Item 2: .* two prices": twice(report([(1, 2)])).encode(),
    "given twice": report([('1, "estimatedPricePositiveImbalance": 3', 2)]),
    "no timeInterval": report([(1, 2)]).replace(b'"to"', b'"until"'),
    "lasts 5 minutes": report([(1, 2)], step=timedelta(minutes=5)),
    "whole number": report([(1, 2)], start=MIDNIGHT + timedelta(minutes=5)),
}


@pytest.mark.parametrize("words", UNREADABLE)
def test_a_faulty_file_is_refused_with_its_cause(words):
    with pytest.raises(FeedError, match=words) as caught:
        read_imbalance_file(UNREADABLE[words], RO)
    assert caught.value.cause is Cause.UNREADABLE


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", Cause.EMPTY),
        (lambda: WEB_PAGE, Cause.WEB_PAGE),
        (acknowledgement, Cause.NO_DATA),
        (lambda: zipped(acknowledgement()), Cause.NO_DATA),
        (lambda: zipped(acknowledgement("The area is not valid")), Cause.BAD_QUERY),
        (lambda: report([]), Cause.NO_DATA),
        (lambda: report([("null", '"N/A"')]), Cause.NO_DATA),
        (lambda: zipped(*[b" " * (MAX_FILE_BYTES // 2 + 1)] * 2), Cause.TOO_LARGE),
        (lambda: zipped(*[b""] * (MAX_MEMBERS + 1)), Cause.TOO_LARGE),
        (lambda: balancing(flat(1, hours=24 * 365 * 6, minutes=15)), Cause.TOO_LARGE),
        (lambda: balancing("<a>" * 40 + "</a>" * 40), Cause.TOO_LARGE),
        (lambda: b'{"itemList": ' + b"[" * 100_000, Cause.TOO_LARGE),
    ],
)
def test_a_file_without_prices_or_past_a_limit_says_so(make, cause):
    with pytest.raises(FeedError) as caught:
        read_imbalance_file(make(), RO)
    assert caught.value.cause is cause
