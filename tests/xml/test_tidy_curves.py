"""The quick ways to read and check an offer give exactly what the thorough ones give."""

import random
import re
from datetime import UTC, datetime

import pytest

from terminal.market import validation
from terminal.xml import offer_reader
from terminal.xml.offer_writer import write_offer
from terminal.xml.tidy_curves import STAND_IN
from tests.support.market import EIC, RO, TERMS, offer

BIDS = offer(
    *((interval, f"{10 * n - 15}", "1.5") for interval in (1, 2, 3) for n in range(interval + 1)),
    blocks=[("b", "Bloc_Baza", "5", "1")],
)
FILE = write_offer(BIDS, RO, sender=EIC, version=1, created=datetime(2026, 6, 1, tzinfo=UTC))
RUN = re.search(rb"<Block>.*?</Block>\s*<Block>.*?</Block>", FILE, re.S)[0]
VALUES = b'0 -0.00 -00 007 1 2 3 +5 .5 5. 1.234 -15.0 1e3 99999 1,5 &#49; " X01 SHB BLB60'.split()
INSERTS = [b"<!--", b"-->", b"<![CDATA[", b"]]>", b"\r", b"\r\n", b"<Block/>", b"\xff", RUN]


def outcome(content):
    document = offer_reader.read_offer(content, RO)
    return repr(document.offer), document.header_lines, document.warnings, document.check(TERMS)


def thorough_outcome(content):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(offer_reader, "_read_quickly", lambda *_: None)
        patch.setattr(validation, "_is_sound", lambda *_: False)
        return outcome(content)


@pytest.mark.parametrize("content", [FILE, FILE.replace(b"\n", b"\r\n"), re.sub(rb">\s+<", b"><", FILE)])
def test_a_usual_file_is_read_the_quick_way(content):
    assert offer_reader._read_quickly(content, RO).offer == BIDS


@pytest.mark.parametrize(
    "stand_in", [b"<!--%s-->", b"<![CDATA[%s]]>", b'<!--%%s--><Block %s="0"/>' % STAND_IN.encode()]
)
def test_pairs_that_are_no_elements_never_become_bids(stand_in):
    content = FILE.replace(RUN, stand_in % RUN)
    assert 1 not in offer_reader.read_offer(content, RO).offer.curves()
    assert outcome(content) == thorough_outcome(content)


def test_spoilt_files_come_out_the_same_either_way():
    chance, faults = random.Random(1), set()
    values, gaps = ([found.span(1) for found in re.finditer(x, FILE)] for x in (rb' v="(.*?)"', rb">()"))
    for _ in range(600):
        edits = [(chance.choice(values), chance.choice(VALUES)) for _ in range(chance.randint(0, 2))]
        edits += [(chance.choice(gaps), chance.choice(INSERTS)) for _ in range(chance.randint(0, 2))]
        content = FILE
        for (start, end), text in sorted(edits, reverse=True):
            content = content[:start] + text + content[end:]
        found = outcome(content)
        assert found == thorough_outcome(content), content
        faults.update(problem.rule for problem in found[-1])
    assert faults >= {"malformed", "decimals", "bad-quantity", "price-scale", "not-monotone", "bad-interval"}
