import gzip
import json
from decimal import Decimal

import pytest

from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book_json import clearing_json, read_book
from tests.matching.day_ahead.books import shared_tool
from tests.support.paths import CASES, shared


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("books/*.json"), *CASES.glob("networks/*.json")]), ids=lambda path: path.stem
)
def test_a_case_book_gives_its_expected_answer(path):
    expected = json.loads(path.read_bytes())["expected"]
    result = clearing_json(clear(read_book(path.read_bytes())))
    assert {name: result["accepted"].get(name, "0.0") for name in expected["accepted"]} == expected[
        "accepted"
    ]
    for key in ("prices", "net_positions", "shadow_prices"):
        assert result.get(key) == expected.get(key, result.get(key))
    assert result["optimal"]


@pytest.mark.parametrize(
    ("name", "count", "blocks"),
    [
        ("books/jepx-20250504", 48, []),
        ("books/gme-20250401", 132, []),
        ("network/omie-20250621", 40, ["b1", "b3", "b11"]),
    ],
)
def test_a_real_day_gives_every_published_price_and_block(name, count, blocks):
    content = shared(f"data/{name}.json.gz").read_bytes()
    book = read_book(content)
    result = clearing_json(clear(book))
    prices = result["prices"]
    assert [block.id for block in book.blocks if block.id in result["accepted"]] == blocks
    assert result["optimal"]
    published = json.loads(gzip.decompress(content))["published"]
    known = {(zone, t): price for zone, row in published.items() for t, price in enumerate(row) if price}
    assert len(known) == count
    assert {(zone, t): prices[zone][t] for zone, t in known} == known


@pytest.mark.parametrize(
    ("size", "seed", "known"),
    [
        ("national", 1, "715106677.61"),
        ("national", 3, "632302137.62"),
        ("national", 5, "657059100.87"),
        ("coupled", 2, "1068100505.92"),
    ],
)
def test_a_full_size_book_reaches_the_known_welfare_without_the_exception(size, seed, known):
    document = shared_tool("make_book").make_book(size, seed)
    result = clear(read_book(json.dumps(document).encode()))
    judge = shared_tool("judge_result").Judge(document, clearing_json(result))
    assert result.welfare >= Decimal(known)
    assert result.optimal or size != "national"
    assert (judge.faults(), judge.paradoxically_rejected_steps()) == ([], [])
