import gzip
import json
import re
from decimal import Decimal

import pytest

from terminal.matching.day_ahead import book_json
from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import BrokenBook
from terminal.matching.day_ahead.book_json import clearing_json, read_book
from tests.matching.day_ahead.books import book, buy, constraint, document, link, region, sell

BOOK = book(
    sell("Cernavodă", "10.1", "0.07"),
    buy("need", 8, 200, zone="HU"),
    blocks=[sell("elder", 50, 30, (1, 2)), sell("younger", 1, -20, (1, 2), parent="elder")],
    links=[link("RO", "HU", 5, 0)],
)
TEXT = json.dumps(document(BOOK), ensure_ascii=False)
ABSENT = object()


RICH = book(
    sell("plant", 9, 10),
    blocks=[sell("shaped", [1, 0, "2.5"], 30, (1, 3), group="g")],
    flow_based=region(["RO", "HU"], constraint("c1", "60.05", (1, 3), RO=-0.00184), constraint("c2", 0)),
)


def changed(path, value, of=BOOK):
    """The book's file with one value replaced or left out."""
    root = entry = document(of)
    *way, key = [int(part) if part.isdigit() else part for part in path.split(".")]
    for part in way:
        entry = entry[part]
    if value is ABSENT:
        del entry[key]
    else:
        entry[key] = value
    return json.dumps(root).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_any_unicode_encoding_reads_the_same_packed_or_not(encoding, pack):
    assert read_book(pack(TEXT.encode(encoding))) == BOOK


def test_json_numbers_are_read_exactly():
    assert read_book(re.sub(r'"(-?[0-9.]+)"', r"\1", TEXT).encode()) == BOOK


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("comment", {"any": ["thing"]}),
        ("steps.0.owner", "X"),
        ("steps.0.parent", ABSENT),
        ("steps.0.side", " Sell"),
        ("steps.0.price", " 0.0700 "),
        ("steps.0.first", "1"),
        ("blocks.0.parent", ""),
        ("intervals", 2.0),
    ],
)
def test_harmless_untidiness_changes_nothing(path, value):
    assert read_book(changed(path, value)) == BOOK


@pytest.mark.parametrize("key", ["blocks", "links"])
@pytest.mark.parametrize("value", [ABSENT, None])
def test_blocks_and_links_are_optional(key, value):
    assert getattr(read_book(changed(key, value)), key) == ()


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("blocks.0.id", "need", "Order need: its id is used twice"),
        ("blocks.0.parent", "younger", "Order elder: its parents form a cycle"),
        ("blocks.1.parent", "younger", "Order younger: its parents form a cycle"),
        ("blocks.1.parent", "need", "Order younger: its parent need is not a block"),
        ("steps.1.parent", "elder", "Order need: it is a step"),
        ("steps.1.zone", "XX", "Order need: the zone XX is not among"),
        ("steps.1.price", "4000.01", "Order need: the price 4000.01 is off the scale"),
        ("blocks.1.price", "-500.01", "Order younger: the price -500.01 is off the scale"),
        ("steps.1.price", "1.005", "Order need: the price 1.005 is off the scale"),
        ("steps.1.price", 1e-300, "Order need: the price 1E-300 is off the scale"),
        ("steps.1.price", "1,5", 'Order need: “price” must be a number like 12.5, not "1,5"'),
        ("steps.1.price", "NaN", "Order need: “price” must be a number"),
        ("steps.1.price", float("inf"), "Order need: “price” must be a number"),
        ("steps.1.price", True, "Order need: “price” must be a number"),
        ("steps.1.price", ABSENT, "Order need: “price” is missing"),
        ("steps.1.quantity", "0.0", "Order need: 0.0 MW is not a multiple of 0.1 from 0.1"),
        ("steps.1.quantity", "0.25", "Order need: 0.25 MW"),
        ("steps.1.quantity", 1e300, "Order need: 1E+300 MW"),
        ("steps.1.side", "bid", "Order need: “side” must be buy or sell"),
        ("steps.1.first", 0, "Order need: the book has the intervals 1 to 2, and no 0"),
        ("steps.1.last", 10**30, "Order need: the book has the intervals 1 to 2"),
        ("steps.1.first", 2, "Order need: its last interval is before its first"),
        ("steps.1.first", 1.5, "Order need: “first” must be a whole number"),
        ("steps.1.id", ABSENT, "Entry 2 of “steps”: “id” is missing"),
        ("steps.1.id", "\ud800", "Entry 2 of “steps”: “id” must be a name"),
        ("steps.1", [], "Entry 2 of “steps”: it must be a JSON object"),
        ("steps", {}, "“steps” must be a list"),
        ("links.0.to", "XX", "Link from RO to XX: the zone XX"),
        ("links.0.to", "RO", "two different zones"),
        ("links.0.capacity", ["1.0"], "a capacity for each interval (2), and has 1"),
        ("links.0.capacity.1", "-1.0", "Link from RO to HU: -1.0 MW"),
        ("links.0.from", ABSENT, "Entry 1 of “links”: “from” is missing"),
        ("zones", ["RO", "HU", "RO"], "RO is listed twice"),
        ("zones", [str(number) for number in range(65)], "1 to 64 zones"),
        ("intervals", 10**12, "1 to 400 intervals"),
        ("minutes", 0, "1 to 1440 minutes"),
        ("price_max", "-600", "starts above its end"),
        ("price_max", 1e99, "within ±10000000"),
        ("quantity_tick", "0", "quantity tick"),
    ],
)
def test_a_broken_book_is_refused_with_the_place_of_the_fault(path, value, message):
    with pytest.raises(BrokenBook, match=re.escape(message)):
        read_book(changed(path, value))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("blocks.0.quantity", "2.5"),
        ("blocks.0.quantities.0", 1),
        ("steps.0.group", ""),
        ("flow_based.constraints.0.ptdf.RO", -1.84e-3),
        ("flow_based.constraints.0.name", "a line"),
    ],
)
def test_profiles_groups_and_a_region_are_read_exactly(path, value):
    assert read_book(changed(path, value, RICH)) == RICH
    assert hash(read_book(changed(path, value, RICH))) == hash(RICH)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            "blocks.0.quantities",
            ["1.0"],
            "Order shaped: it needs a quantity for each of its intervals (3), and has 1",
        ),
        ("blocks.0.quantities", [0, 0, 0], "Order shaped: all of its quantities are zero"),
        ("blocks.0.quantities", [], "Order shaped: “quantity” is missing"),
        ("blocks.0.quantities", "1.0", "Order shaped: “quantities” must be a list"),
        ("blocks.0.quantities.1", "-0.1", "Order shaped: -0.1 MW"),
        ("blocks.0.group", 7, "Order shaped: “group” must be a name"),
        ("steps.0.group", "g", "Order plant: it is a step"),
        ("steps.0.quantities", ["9.0"], "Order plant: it is a step"),
        ("flow_based", [], "The flow-based region: it must be a JSON object"),
        ("flow_based.zones", ["RO", "XX"], "The flow-based region: the zone XX is not among"),
        ("flow_based.zones", ["RO", "RO"], "The flow-based region: the zone RO is listed twice"),
        ("flow_based.zones", [], "it has constraints but no zones"),
        ("flow_based.zones", ["HU"], "Constraint c1: the zone RO is not in the flow-based region"),
        ("flow_based.constraints", [{}] * 100_001, "more than 100000 intervals"),
        ("flow_based.constraints.1.id", "c1", "Constraint c1: its id is used twice"),
        ("flow_based.constraints.1.id", ABSENT, "Entry 2 of “constraints”: “id” is missing"),
        ("flow_based.constraints.1.ram", "-0.1", "Constraint c2: the margin -0.1 MW is not from 0"),
        ("flow_based.constraints.1.first", 2, "Constraint c2: its last interval is before its first"),
        ("flow_based.constraints.1.last", 4, "Constraint c2: the book has the intervals 1 to 3, and no 4"),
        ("flow_based.constraints.1.ptdf", [], "Constraint c2: “ptdf” must be a JSON object"),
        (
            "flow_based.constraints.1.ptdf.HU",
            "18.4",
            "Constraint c2: the factor 18.4 for HU is not from −1 to 1",
        ),
        ("flow_based.constraints.1.ptdf.HU", "0,5", "Constraint c2: “ptdf” must be a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_profile_group_or_region_is_refused_with_its_name(path, value, message):
    with pytest.raises(BrokenBook, match=re.escape(message)):
        read_book(changed(path, value, RICH))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b"[]", "must be a JSON object"),
        (b'{\n"steps": [,]}', "line 2, column 11"),
        (TEXT.encode("cp1250"), "Save it as UTF-8"),
        (gzip.compress(TEXT.encode())[:-20], "damaged or cut short"),
        (b'{"zones":' + b"[" * 200_000, "nested too deeply"),
        (b'{"intervals": ' + b"9" * 5000 + b"}", "absurdly long number"),
        (b'{"intervals": 1e' + b"9" * 30 + b"}", "absurdly long number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_refused_with_the_cause(content, message):
    with pytest.raises(BrokenBook, match=message) as refusal:
        read_book(content)
    assert len(str(refusal.value)) < 200


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_for_the_unpacked_book(monkeypatch, pack):
    monkeypatch.setattr(book_json, "MAX_BOOK_BYTES", 5000)
    with pytest.raises(BrokenBook, match="larger than"):
        read_book(pack(TEXT.encode() + b" " * 5000))


def test_a_book_worth_more_than_64_bits_can_count_is_refused():
    giants = [buy(str(number), 10**9, 10**7) for number in range(3)]
    with pytest.raises(BrokenBook, match="too large to clear exactly"):
        book(*giants, price_max=Decimal(10**7))


def test_a_result_is_written_with_decimal_strings():
    written = json.loads(json.dumps(clearing_json(clear(BOOK))))
    assert isinstance(written.pop("seconds"), float)
    assert written == {
        "prices": {"RO": ["0.07", "1750.00"], "HU": ["200.00", "1750.00"]},
        "accepted": {"Cernavodă": "5.0", "need": "5.0"},
        "flows": [["5.0", "0.0"]],
        "rejections": {"elder": 1, "younger": 2},
        "welfare": "999.65",
        "bound": "999.65",
        "optimal": True,
    }
