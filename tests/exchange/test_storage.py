import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.offers import ListOffers
from terminal.exchange.api.trail import ListAudit, VerifyAudit
from terminal.exchange.embedded.folder import STORE, Founding
from terminal.exchange.storage.database import MIGRATIONS, REVISIONS, Database
from terminal.exchange.storage.tables import metadata
from tests.support.market import EIC, PIN, accepted, offer, send


def edit(market, statement):
    with closing(sqlite3.connect(market.home.exchange_folder / STORE)) as connection:
        connection.executescript(statement)


def test_the_migrations_make_the_declared_schema(tmp_path):
    with (
        closing(Database(tmp_path / "new.db", create=True)) as database,
        database.transaction(write=False) as db,
    ):
        assert compare_metadata(MigrationContext.configure(db), metadata) == []
        assert [
            db.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")
        ] == ["wal", 2]
    assert [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()][::-1] == list(
        REVISIONS
    )


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda market: edit(market, "UPDATE alembic_version SET version_num = '9999'"), "newer release"),
        (lambda market: edit(market, "DROP TABLE alembic_version"), "not an exchange's store"),
        (lambda market: (market.home.exchange_folder / STORE).write_bytes(b"junk" * 999), "cannot be used"),
    ],
)
def test_a_store_that_is_newer_or_not_ours_is_refused_untouched(market, spoil, words):
    market.close()
    spoil(market)
    before = {path: path.read_bytes() for path in market.home.exchange_folder.iterdir()}
    with pytest.raises(UserError, match=words):
        market.home.open_exchange()
    assert {path: path.read_bytes() for path in market.home.exchange_folder.iterdir()} == before


def test_an_exchange_is_never_founded_over_another(market):
    with pytest.raises(UserError, match="already an exchange"):
        market.home.found_exchange(Founding("md", "Other", EIC, PIN))
    assert len(market.home.wallet.certificates()) == 2


@pytest.mark.parametrize(
    "founding", [Founding("ro", " ", EIC, PIN), Founding("ro", "A", "X", PIN), Founding("ro", "A", EIC, "1")]
)
def test_a_refused_founding_leaves_no_file(tmp_path, founding):
    with pytest.raises(UserError):
        Home(tmp_path).found_exchange(founding)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_an_offer_and_its_audit_entry_commit_together(market):
    edit(market, "CREATE TRIGGER broken BEFORE INSERT ON audit BEGIN SELECT no_such_function(); END")
    with pytest.raises(UserError, match="Nothing was changed"):
        send(market.trader, offer((1, "1", "1")))
    assert market.trader.call(ListOffers()) == []


@pytest.mark.parametrize(
    ("statement", "broken_at"),
    [
        ("UPDATE audit SET details = replace(details, 'Bloc_Varf', 'Bloc_Vurf')", 3),
        ("UPDATE audit SET details = 'junk', action = 'junk' WHERE number = 4", 4),
        ("UPDATE audit SET user = 'Someone' WHERE number = 9", 9),
        ("UPDATE audit SET audience = -1 WHERE number = 9", 9),
        ("UPDATE audit SET time = '2020-01-01 00:00:00' WHERE number = 2", 2),
        ("DELETE FROM audit WHERE number = 5", 5),
        ("DELETE FROM audit WHERE number = 9", 9),
        (
            "UPDATE audit SET number = -number WHERE number IN (2, 3);"
            "UPDATE audit SET number = 5 + number WHERE number < 0",
            2,
        ),
    ],
)
def test_tampering_with_the_trail_is_found(market, statement, broken_at):
    accepted(market.trader, offer((1, "1", "1")))
    assert (market.trader.call(VerifyAudit()).entries, market.trader.call(VerifyAudit()).broken_at) == (
        9,
        None,
    )
    edit(market, statement)
    assert market.trader.call(VerifyAudit()).broken_at == broken_at
    assert all(str(entry.message) for entry in market.trader.call(ListAudit()))


def test_the_trail_is_read_a_page_at_a_time(market):
    first = market.operator.call(ListAudit(limit=3))
    second = market.operator.call(ListAudit(limit=3, before=first[-1].number))
    assert [entry.number for entry in first + second] == [8, 7, 6, 5, 4, 3]
