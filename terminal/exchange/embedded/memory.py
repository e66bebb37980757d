"""What a process keeps of its store between transactions. All of it can be read from the store again."""

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from terminal.errors import UserError
from terminal.exchange.embedded.continuous.open_books import OpenBooks
from terminal.xml.condensed_offer import CondensedOffer

LOOK_AHEAD = timedelta(seconds=1)  # for how long it is remembered that nothing is due

Facts = dict[Hashable, Any]


class Memory:
    def __init__(self) -> None:
        self.books: OpenBooks | None = None  # only for whoever is within `guarding_books`
        self.condensed: dict[bytes, CondensedOffer] = {}  # offers that await their turn, by their files
        self._books_lock = threading.RLock()
        self._facts: tuple[str, Facts] = ("", {})

    def facts(self, edition: str) -> Facts:
        """What has been looked up in this edition of the store. Orders and trades make no new edition."""
        known = self._facts
        if known[0] != edition:
            known = self._facts = edition, {}
        return known[1]

    def carry_facts(self, facts: Facts, edition: str, changed_company: int) -> None:
        """Into a new edition that differs only for one company. Facts that name its id are left behind."""
        kept = {
            key: fact
            for key, fact in facts.copy().items()  # readers may still be adding to them
            if not (isinstance(key, tuple) and changed_company in key)
        }
        self._facts = edition, kept

    def forget_books(self) -> None:
        self.books = None

    @contextmanager
    def guarding_books(self) -> Iterator[None]:
        """A writer holds it to its end, so nobody sees an order that is not yet committed."""
        with self._books_lock:
            try:
                yield
            except UserError:
                raise
            except BaseException:  # a defect may have left a change half made
                self.forget_books()
                raise
