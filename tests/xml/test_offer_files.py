from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.files import MAX_FILE_BYTES
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.terms import guarantee_value
from terminal.xml.offer_reader import read_offer
from terminal.xml.offer_writer import write_offer
from tests.support.market import DAY, EIC, LONG_DAY, MD, RO, SHORT_DAY, TERMS, offer, rules
from tests.support.paths import CASES
from tests.support.seeds import cases

NOW = datetime(2026, 6, 1, tzinfo=UTC)
BIDS = offer(
    (3, "10.5", "1"),
    (3, "20", "2"),
    blocks=[("B1", "Bloc_Baza", "5", "1"), ("Seară", "Bloc_Varf", "6", "1", "B1")],
)
TEXT = write_offer(BIDS, RO, sender=EIC, version=4, created=NOW).decode()


def case(name):
    return read_offer((CASES / "offers" / name).read_bytes(), RO)


def faults(content):
    return read_offer(content if isinstance(content, bytes) else content.encode(), RO).check(TERMS)


def test_the_long_day():
    document = case("sell-long-day.xml")
    bids = document.offer
    assert (document.check(TERMS), document.warnings) == ([], ())
    assert (bids.day, len(bids.steps), guarantee_value(bids, TERMS)) == (LONG_DAY, 78, Decimal("2862.50"))
    assert [TERMS.period(bids, block) for block in bids.blocks] == [range(1, 101), range(37, 85)]


def test_the_untidy_file_is_valid_with_one_warning():
    document = case("buy-hourly-untidy.xml")
    assert (document.check(TERMS), rules(document.warnings)) == ([], ["party"])
    assert guarantee_value(document.offer, TERMS) == 42325


def test_five_faults_come_at_once_with_their_lines():
    found = [(problem.rule, problem.line) for problem in case("sell-five-faults.xml").check(TERMS)]
    assert found == [
        ("not-monotone", 20),
        ("price-scale", 30),
        ("decimals", 40),
        ("bad-interval", 49),
        ("block-quantity", 60),
    ]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("UTF-8", "UTF-16").encode(),
        TEXT.replace("UTF-8", "windows-1250").encode("cp1250"),
        TEXT.replace("UTF-8", "windows-1250").encode(),
        TEXT.replace("\n", "\r\n").encode(),
        ("\n  " + TEXT).encode(),
        TEXT.partition("\n")[2].encode(),
        TEXT.replace("<Block>", "<!-- a pair --><Block>").encode(),
        TEXT.replace('v="10.50"', "v=' 10.500 '").encode(),
        TEXT.replace("</", "</o:")
        .replace("  <", "  <o:")
        .replace("<o:/", "</")
        .replace("<Energy", "<o:Energy")
        .replace("xmlns=", "xmlns:o=")
        .encode(),
        TEXT.replace("<EnergyOfferMessage", '<!DOCTYPE x SYSTEM "absent.dtd"><EnergyOfferMessage').encode(),
        TEXT.replace(
            "2026-06-17T22:00Z/2026-06-18T22:00Z", "2026-06-18T00:00:00+02:00/2026-06-18T22:00:00Z"
        ).encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    document = read_offer(content, RO)
    assert (document.offer, document.version, document.problems) == (BIDS, 4, ())


def test_pos_orders_the_pairs():
    swapped = TEXT.replace('Pos v="2"', 'Pos v="0"')
    assert rules(faults(swapped)) == ["not-monotone"]


@pytest.mark.parametrize(
    ("old", "new", "rule", "words"),
    [
        ('v="10.50"', 'v="10,50"', "malformed", "with a point"),
        ('v="10.50"', 'v="NaN"', "malformed", "plain number"),
        ('v="10.50"', 'v="1e2"', "malformed", "plain number"),
        ('<Qty v="2.0"/>', "", "malformed", "Qty is missing"),
        ('Pos v="2"', 'Pos v="1"', "malformed", "used twice"),
        ("<LinkedOffer", "<LinkedOfer", "malformed", "does not belong"),
        ('v="X02"', 'v="X03"', "malformed", "X01 to buy"),
        ('MessageVersion v="4"', 'MessageVersion v="0"', "malformed", "from 1"),
        ('v="RON"', 'v="EUR"', "malformed", "another market"),
        ("10YRO-TEL------P", "10Y1001A1001A990", "malformed", "another market"),
        ("2026-06-17T22:00Z/", "2026-06-17T23:00Z/", "bad-day", "write 2026-06-17T22:00Z/2026-06-18T22:00Z"),
        ("2026-06-17T22:00Z/", "", "bad-day", "in UTC"),
        ("2026-06-17T22:00Z/2026", "0001-01-01T00:00+05:00/9999", "bad-day", "in UTC"),
        ('v="PT60M"', 'v="PT5M"', "resolution", "no 5-minute"),
        ('v="SHB"', 'v="SQB"', "resolution", "Use SHB"),
        ('Interval v="3"', 'Interval v="-3"', "bad-interval", "1 to 24"),
    ],
)
def test_one_slip_gives_one_message_with_its_line(old, new, rule, words):
    assert old in TEXT
    (problem,) = faults(TEXT.replace(old, new))
    assert (problem.rule, words in str(problem.message), bool(problem.line)) == (rule, True, True)


def test_an_interval_given_twice():
    two = write_offer(offer((1, "5", "1"), (2, "6", "1")), RO, sender=EIC, version=1, created=NOW)
    assert rules(faults(two.replace(b'Interval v="2"', b'Interval v="1"'))) == ["bad-interval"]


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (b"", "malformed"),
        (b"interval,price\n1,2", "malformed"),
        (b"PK\x03\x04workbook", "malformed"),
        (TEXT[:-40], "malformed"),
        (TEXT.encode("cp1250"), "malformed"),
        (TEXT.replace("http://eterra", "http://other"), "malformed"),
        ("<a>" * 33 + "</a>" * 33, "too-large"),
        ("<a>" * 5000 + "</a>" * 5000, "too-large"),
        (TEXT + " " * MAX_FILE_BYTES, "too-large"),
        (TEXT.replace("<Block>", "<Block/>" * 100_000 + "<Block>", 1), "too-large"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_what_is_no_offer_is_refused(content, rule):
    assert rules(faults(content)) == [rule]


def test_entities_are_never_expanded(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    declared = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{secret.as_uri()}">]><EnergyOfferMessage'
    (problem,) = faults(TEXT.replace("<EnergyOfferMessage", declared).replace("Bloc_Baza", "&e;"))
    assert "entities" in str(problem.message)


def test_the_older_codes_are_an_option():
    older = write_offer(BIDS, RO, sender=EIC, version=1, created=NOW, older_codes=True)
    assert (b'"PT1H"' in older, b'"BLB"' in older, "PT1H" in TEXT) == (True, True, False)
    assert read_offer(older, RO).offer == BIDS


@st.composite
def offers(draw):
    profile = draw(st.sampled_from([RO, MD]))
    day, minutes = (
        draw(st.sampled_from([SHORT_DAY, DAY, LONG_DAY])),
        draw(st.sampled_from(profile.resolutions)),
    )
    prices, quantities = (
        st.decimals(-2550, 20400, places=2),
        st.decimals(0, 400, places=profile.quantity_decimals),
    )
    names = st.text("ab<>&\"'ș =", min_size=1, max_size=9).map(str.strip).filter(bool)
    steps = draw(st.lists(st.builds(Step, st.integers(1, 23), prices, quantities), max_size=12))
    blocks = draw(st.lists(st.builds(Block, names, names, prices, quantities, st.none() | names), max_size=3))
    steps.sort(key=lambda step: step.interval)
    return profile, Offer(day, draw(st.sampled_from(Side)), minutes, tuple(steps), tuple(blocks))


@settings(derandomize=True, deadline=None, max_examples=cases(25))
@given(offers())
def test_any_offer_reads_back_as_it_was_written(drawn):
    profile, bids = drawn
    assert read_offer(write_offer(bids, profile, sender=EIC, version=1, created=NOW), profile).offer == bids


@settings(derandomize=True, deadline=None, max_examples=cases(125))
@given(st.data())
def test_a_mangled_file_gets_messages_and_never_a_crash(data):
    parts = TEXT.split('"')
    for _ in range(data.draw(st.integers(1, 4))):
        odd = st.sampled_from(
            ["", "0", "-1", "9" * 15, "9" * 99, "0." + "1" * 20, "B1", "PT0M", "BLB15", "SHB", *parts]
        )
        parts[data.draw(st.integers(0, len(parts) - 1))] = data.draw(odd | st.text(max_size=5))
    document = read_offer('"'.join(parts).encode(errors="replace"), RO)
    problems = document.check(TERMS)
    assert all(str(problem.message) for problem in problems)
    assert problems or (document.offer and document.version)


def test_one_fault_neither_invents_nor_hides_another():
    assert rules(faults(TEXT.replace('v="5.00"', 'v="5,00"'))) == ["malformed"]
    assert rules(faults(TEXT.replace("PT60M", "PT5M").replace('v="2.0"', 'v="-2.0"'))) == [
        "bad-quantity",
        "resolution",
    ]
    two = write_offer(offer((1, "5", "1"), (2, "99999", "1")), RO, sender=EIC, version=1, created=NOW)
    assert rules(faults(two.replace(b'Interval v="2"', b'Interval v="1"'))) == ["bad-interval", "price-scale"]
