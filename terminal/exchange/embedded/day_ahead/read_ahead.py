"""Reading an offer's file needs no store, so it is done while the command before it is being written."""

from collections.abc import Iterator
from contextlib import contextmanager

from terminal.exchange.embedded.memory import Memory
from terminal.exchange.embedded.work import Work
from terminal.market.profile import MarketProfile
from terminal.xml.offer_document import OfferDocument
from terminal.xml.offer_reader import read_offer


@contextmanager
def reading_ahead(memory: Memory, document: bytes, profile: MarketProfile) -> Iterator[None]:
    memory.offers_read[document] = read_offer(document, profile)
    try:
        yield
    finally:
        memory.offers_read.pop(document, None)  # the same file may have come twice at once


def offer_in(work: Work, document: bytes) -> OfferDocument:
    return work.memory.offers_read.get(document) or read_offer(document, work.profile)
