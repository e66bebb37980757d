import re
from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.feeds.book_library import BookLibrary
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.published_books import read_published_book
from terminal.market.offer import Side
from terminal.market.published_book import PublishedBlock
from tests.feeds.published_books import DEMAND, SUPPLY, block, curve, element, field, order_book
from tests.feeds.samples import DAY, MD, RO, WEB_PAGE

BLOCKS = [
    block("7", "S", "-19.017", {2: "4.0", 3: "6.5"}, field("ExclusiveGroup", 3), kind="C04"),
    block(
        "8",
        "B",
        95,
        {5: 2},
        element("LinkedOrders", field("LinkedOrderIdentification", 7)),
        minutes=15,
        accepted=0,
        kind="C02",
        rejection=1,
    ),
]
CONTENT = order_book(
    supply=[curve(SUPPLY), curve([(0, 0), (40, 100)], 60)],
    demand=[curve(DEMAND), curve([(5, 4000), (5, 70), (15, 50)], 30)],
    blocks=BLOCKS,
)


@pytest.fixture(scope="module")
def book():
    return read_published_book(CONTENT, RO)


def test_curves_of_every_resolution_are_placed_by_quarter_hour(book):
    covering = [(c.side, c.first, c.last) for c in book.curves if c.first <= 7 <= c.last]
    assert covering == [(Side.SELL, 7, 7), (Side.SELL, 5, 8), (Side.BUY, 7, 7), (Side.BUY, 7, 8)]
    assert (book.day, book.curves[0].points) == (DAY, SUPPLY)


def test_blocks_keep_their_profiles_ties_and_outcomes(book):
    profile = dict.fromkeys(range(5, 9), 4) | dict.fromkeys(range(9, 13), Decimal("6.5"))
    assert book.blocks == (
        PublishedBlock("7", Side.SELL, Decimal("-19.017"), profile, 1, 1, group="3"),
        PublishedBlock("8", Side.BUY, 95, {5: 2}, 1, 0, rejection=1, linked=("7",)),
    )


def test_a_quarter_hour_adds_up_steps_and_sloping_lines_of_all_resolutions(book):
    quarter = book.in_quarter(5)
    assert quarter.supply.points == (
        (0, 0),
        (4, 10),
        (104, 10),
        (132, 80),
        (152, 80),
        (160, 100),
        (160, 120),
        (190, 120),
    )
    assert quarter.demand.points == ((0, 4000), (95, 4000), (95, 70), (100, 60), (120, 60), (125, 50))
    assert [block.id for block in quarter.blocks] == ["7", "8"]
    assert quarter.net_import(Decimal(55)) == Decimal("122.5") - 122 - 4


@pytest.mark.parametrize(("day", "count"), [(date(2026, 3, 29), 92), (date(2026, 10, 25), 100)])
def test_a_day_on_which_the_clock_changes(day, count):
    assert read_published_book(order_book(day=day), RO).curves[-1].last == count


def test_points_go_by_their_numbers_and_amounts_are_not_rounded():
    written = order_book(supply=[curve([("0.12345678901", "1.9E-4"), (0, "1.9E-4")], 60)])
    swapped = re.sub(rb'(1\.9E-4"/>\n<SeqNr v=")1', rb"\g<1>3", written)
    assert read_published_book(swapped, RO).curves[0].points == (
        (0, Decimal("0.00019")),
        (Decimal("0.12345678901"), Decimal("0.00019")),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("AggregatedOrderDocument", "Other", "not OPCOM's order book"),
        (
            'DocumentTimeInterval v="2026-03-03T23',
            'DocumentTimeInterval v="2026-03-03T22',
            "not exactly one delivery day",
        ),
        ('<TimeInterval v="2026-03-03T23', '<TimeInterval v="2026-03-02T23', "not a run of whole intervals"),
        ('v="EUR"', 'v="RON"', "<Currency> is “RON”, not EUR"),
        (RO.zone_eic, "10YHU-MAVIR----U", "<ClusterName>"),
        ("PT30M", "PT5M", "The resolution “PT5M”"),
        ('<Pos v="96"/>', '<Pos v="97"/>', "has 96 intervals, and no 97"),
        ('<Pos v="96"/>', '<Pos v="95"/>', "quarter-hour 95 is given twice"),
        ('<Qty v="120"/>', '<Qty v="99"/>', "Line 11: Point 5 is out of order"),
        ('<PriceAmount v="60"/>', '<PriceAmount v="4001"/>', "Point 3 is out of order"),
        ('<SeqNr v="2"/>', '<SeqNr v="1"/>', "Point 1 is out of order"),
        ('<Qty v="120"/>', '<Qty v="1,5"/>', "Line 33: <Qty> is “1,5”, not a number"),
        ('<Qty v="120"/>', '<Qty v="-1"/>', "not a number from 0"),
        ('<Qty v="120"/>', "", "one each of"),
        ('<Qty v="120"/>', '<Qty v="120"/><Qty v="121"/>', "one each of"),
        ("Point>", "Dot>", "<Dot> does not fit"),
        ("BlockOrder>", "ComplexOrder>", "<ComplexOrder> does not fit"),
        ("DemandCurve>", "SupplyCurve>", "out of order"),
        ("C04", "C88", "<OrderType> is “C88”"),
        ('<BuySell v="B"/>', "", "<BuySell>"),
        ('<OrderIdentification v="8"/>', '<OrderIdentification v="7"/>', "Block 7 is given twice"),
        ("Ratio>0<", "Ratio>1.5<", "<ActualAcceptanceRatio> is “1.5”"),
        ("?>\n", '?>\n<!DOCTYPE a [<!ENTITY e "x">]>', "declares XML entities"),
        ("</ns2:AggregatedOrderDocument>", "", "not well-formed"),
    ],
)
def test_what_does_not_fit_the_layout_is_refused(old, new, message):
    assert old.encode() in CONTENT
    with pytest.raises(FeedError, match=re.escape(message)):
        read_published_book(CONTENT.replace(old.encode(), new.encode()), RO)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", Cause.EMPTY),
        (WEB_PAGE, Cause.WEB_PAGE),
        (b"interval,price\n1,2", Cause.UNREADABLE),
        (re.sub(rb'(?s)<Interval>\n<Pos v="9"/>.*?</Interval>', b"", order_book()), Cause.INCOMPLETE),
    ],
    ids=["empty", "web page", "sheet", "gap"],
)
def test_a_reply_without_a_whole_book_says_why(content, cause):
    with pytest.raises(FeedError) as refusal:
        read_published_book(content, RO)
    assert refusal.value.cause is cause


def test_the_book_is_romanias_alone():
    with pytest.raises(FeedError, match="Choose the Romanian market"):
        read_published_book(CONTENT, MD)


def test_a_book_is_kept_exactly_and_compactly(book, tmp_path):
    BookLibrary(tmp_path).add(book, RO)
    library = BookLibrary(tmp_path)
    assert (library.days(RO), library.get(DAY, RO), library.get(date(2026, 1, 1), RO)) == ([DAY], book, None)
    assert (tmp_path / "books" / "ro" / f"{DAY}.json").stat().st_size < len(CONTENT) / 20


@pytest.mark.parametrize("damage", [lambda kept: kept[:-40], lambda kept: kept[:-42] + b'"}'])
def test_a_damaged_book_says_what_to_do(book, tmp_path, damage):
    BookLibrary(tmp_path).add(book, RO)
    (path,) = tmp_path.rglob("*.json")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UserError, match="is damaged"):
        BookLibrary(tmp_path).get(DAY, RO)
