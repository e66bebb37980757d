from contextlib import closing

import pytest

from terminal.exchange.embedded.folder import store_in
from terminal.exchange.storage import database
from terminal.exchange.storage.database import Database, StorageError


@pytest.mark.parametrize("setting", ["embedded"])
def test_no_other_writer_starts_until_a_commit_and_its_checkpoint_are_over(market, monkeypatch):
    monkeypatch.setattr(database, "_LOCK_WAIT_SECONDS", 0.01)
    store, refusals = store_in(market.home.exchange_folder), []

    def write_elsewhere():
        try:
            with other.transaction(write=True):
                refusals.append(None)
        except StorageError as error:
            refusals.append("locked" in str(error))

    with closing(Database(store)) as one, closing(Database(store)) as other:
        one.after_commit.append(write_elsewhere)  # SQLite's own lock is free by then
        with one.transaction(write=True):
            pass
        write_elsewhere()
    assert refusals == [True, None]
