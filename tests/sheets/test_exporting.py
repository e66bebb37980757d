import csv
import io
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.market.offer import Block, Offer, OfferKey, Side, Step
from terminal.market.problems import Rule
from terminal.sheets.export.lists import to_clipboard, to_csv, to_xlsx
from terminal.sheets.export.offer_workbook import blank_template, offer_workbook
from terminal.sheets.reading.files import read_tables
from terminal.shipped import load_profile
from tests.sheets.support import LONG, RANDOM_SHEETS, SHORT, USUAL, read, refusal, triples, unzipped, xlsx

RO = load_profile("ro")
BLOCKS = (
    Block("007", "Bloc_Baza", Decimal("-1.20"), Decimal("10.0")),
    Block("=1+1", "Vârf", Decimal("1200.00"), Decimal("0.1"), parent="007"),
)
RISKY = ["=1+1", "+40 721", "-2+3", "@SUM(A1)", " =1", "\t=1", "{=1}", "https://example.invalid", "<r>&</r>"]


@st.composite
def offers(draw):
    profile = load_profile(draw(st.sampled_from(["ro", "md"])))
    day, side = draw(st.sampled_from([SHORT, USUAL, LONG])), draw(st.sampled_from(Side))
    minutes = draw(st.sampled_from(profile.resolutions))
    steps = []
    for interval in sorted(
        draw(st.sets(st.integers(1, profile.day(day).count(minutes)), min_size=1, max_size=4))
    ):
        cents = draw(st.sets(st.integers(-255_000, 7_500_000), min_size=1, max_size=32))
        for price in sorted(cents, reverse=side is Side.BUY):
            quantity = draw(st.integers(1, 999_990)) * profile.quantity_tick
            steps.append(Step(interval, Decimal(price).scaleb(-2), quantity))
    return profile, Offer(day, side, minutes, tuple(steps), draw(st.sampled_from([(), BLOCKS])))


def read_back(offer, profile):
    content = offer_workbook(offer, profile)
    reading = read(content, day=offer.day, side=offer.side, minutes=offer.minutes, market=profile.code)
    assert reading.findings.problems == []
    return Offer(offer.day, offer.side, offer.minutes, reading.steps, reading.blocks)


@given(offers())
@settings(max_examples=2 * RANDOM_SHEETS, deadline=None)
def test_an_export_imports_back_unchanged(drawn):
    profile, offer = drawn
    assert read_back(offer, profile) == offer


@pytest.mark.parametrize(("intervals", "pairs"), [(100, 32), (96, 1), (0, 0)])
def test_a_full_day_a_day_that_looks_short_and_blocks_alone(intervals, pairs):
    steps = tuple(Step(n + 1, Decimal(p + n), Decimal("0.1")) for n in range(intervals) for p in range(pairs))
    offer = Offer(LONG, Side.SELL, 15, steps, BLOCKS)
    assert read_back(offer, RO) == offer


@pytest.mark.parametrize(
    ("into", "rule"),
    [
        ({"day": date(2026, 6, 11)}, Rule.BAD_DAY),
        ({"side": Side.BUY}, Rule.MALFORMED),
        ({"minutes": 15}, Rule.RESOLUTION),
        ({"market": "md"}, Rule.MALFORMED),
    ],
)
def test_an_export_for_another_offer_is_noticed(into, rule):
    content = offer_workbook(Offer(USUAL, Side.SELL, 60, (Step(1, Decimal(5), Decimal(1)),)), RO)
    reading = read(content, **{"minutes": 60} | into)
    assert "A1: The workbook was made for Sell 2026-06-10, 60 min" in refusal(reading)
    assert reading.findings.problems[0].rule is rule


def test_an_export_can_be_reused_on_purpose():
    content = offer_workbook(Offer(USUAL, Side.SELL, 15, (Step(1, Decimal(5), Decimal(1)),)), RO)
    reading = read(content, day=date(2026, 6, 11), other_offer=True)
    assert triples(reading) == [(1, "5.00", "1.0")]
    assert [(w.rule, "was made for" in str(w.message)) for w in reading.findings.warnings] == [
        (Rule.WRONG_DAY, True)
    ]
    assert "numbered 1 to 96" in refusal(read(content, day=LONG, other_offer=True))


def test_a_template_can_be_filled_in():
    template = blank_template(OfferKey(LONG, Side.SELL, 15), RO)
    assert "no bids" in refusal(read(template, day=LONG))
    steps, blocks = ([list(row) for row in table.rows] for table in read_tables(template))
    assert (len(steps), steps[14][1]) == (102, "02:00–02:15 B")
    steps[14][2:4] = [250, "1,5"]
    assert triples(read(xlsx(steps, Blocks=blocks), day=LONG)) == [(13, "250.00", "1.5")]
    faulty = read(xlsx(steps, Blocks=[*blocks, ["b", "Bloc_Baza", "x", 5]]), day=LONG)
    assert "Sheet “Blocks”. Cell C3: “x” is not a number" in refusal(faulty)


def test_a_list_keeps_its_types_in_a_workbook():
    row = (7, Decimal("-1.50"), USUAL, datetime.combine(USUAL, time(12, 5)), None, "0012", 10**17)
    content = to_xlsx("Trades: a/b " + "x" * 40, list("abcdefg"), [row])
    assert read_tables(content)[0].rows[1] == (*row[:-1], str(10**17))
    assert b'formatCode="0.000"' in unzipped(to_xlsx("", ["a"], [[Decimal("1.200")]]))["xl/styles.xml"]


def test_text_is_never_a_formula_or_a_link_in_a_workbook():
    content = to_xlsx("List", ["=A1"], [[text] for text in RISKY])
    sheet = unzipped(content)["xl/worksheets/sheet1.xml"]
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet
    assert [row[0] for row in read_tables(content)[0].rows[1:]] == [text.strip() for text in RISKY]


def test_text_is_never_a_formula_in_csv_but_negative_numbers_stay_numbers():
    content = to_csv(["=A1", "Preț"], [[text, Decimal("-1.50")] for text in [*RISKY[:5], "a;=1"]])
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["'=A1", *(f"'{text}" for text in RISKY[:5]), "a;'=1"]
    assert [row[1] for row in rows] == ["Preț", *["-1.50"] * 6]


def test_the_clipboard():
    rows = [["=1", Decimal("-1.50"), -2, None, USUAL], [None], ["a\tb.c"]]
    assert to_clipboard(rows) == '\'=1\t-1.50\t-2\t\t2026-06-10\n\n"a\tb.c"\n'
    assert to_clipboard([[Decimal("1.200"), "a.b"]], decimal=",") == "1,200\ta.b\n"
