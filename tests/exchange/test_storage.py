from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy.exc import IntegrityError

from terminal.desk.home import Home
from terminal.desk.receipts import verify_trail
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.participants import RevokeCertificate
from terminal.exchange.api.trail import ListAudit, VerifyAudit
from terminal.exchange.embedded.folder import Founding, store_in
from terminal.exchange.storage.database import MIGRATIONS, REVISIONS, Database
from terminal.exchange.storage.schema import metadata
from terminal.market.calendar import ONE_DAY
from tests.support.market import DAY, EIC, PIN, accepted, offer, send


@pytest.fixture(params=["embedded", "postgresql"])
def setting(request):
    return request.param


def edit(market, statements):
    with (
        closing(Database(store_in(market.home.exchange_folder))) as database,
        database.transaction(write=True) as db,
    ):
        for statement in statements.split(";"):
            db.exec_driver_sql(statement)


def test_the_migrations_make_the_declared_schema(market, setting):
    with (
        closing(Database(store_in(market.home.exchange_folder))) as database,
        database.transaction(write=False) as db,
    ):
        assert compare_metadata(MigrationContext.configure(db), metadata) == []
        if setting == "embedded":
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
    ],
)
def test_a_store_that_is_newer_or_not_ours_is_refused_untouched(market, spoil, words):
    market.close()
    spoil(market)
    before = {path: path.read_bytes() for path in market.home.exchange_folder.iterdir()}
    with pytest.raises(UserError, match=words):
        market.home.open_exchange()
    assert {path: path.read_bytes() for path in market.home.exchange_folder.iterdir()} == before


def test_a_damaged_store_is_refused(tmp_path):
    (path := tmp_path / "exchange.db").write_bytes(b"junk" * 999)
    with pytest.raises(UserError, match="cannot be used"):
        Database(path)


@pytest.mark.parametrize("url", ["postgresql://me:secret@localhost/x", "mysql://localhost/x", "nonsense"])
def test_a_url_with_a_password_or_of_another_database_is_refused(url):
    with pytest.raises(UserError) as refusal:
        Database(url)
    assert "secret" not in str(refusal.value)


def test_a_live_exchange_is_backed_up_and_restored(market, tmp_path):
    desk, stolen = market.trader, market.colleague("Ana")
    accepted(desk, offer((1, "1", "1")))
    market.home.back_up(backup := tmp_path / "backup.zip")
    accepted(desk, offer((1, "2", "2")))
    market.operator.call(RevokeCertificate(stolen.signer.certificate.serial, "stolen"))
    undo = market.home.restore(backup)
    assert [(o.version, o.status) for o in desk.call(ListOffers())] == [(1, "active")]
    assert desk.call(VerifyAudit()).broken_at is None
    assert verify_trail(desk).broken_at  # her second receipt shows that the trail was cut back
    with pytest.raises(UserError, match="revoked"):
        stolen.call(ListOffers())
    assert accepted(desk, offer((1, "3", "3"), minutes=30)).version == 1
    market.home.restore(undo)
    assert [o.version for o in desk.call(ListOffers())] == [2, 1]


def test_a_backup_restores_on_a_new_computer_and_into_either_database(
    market, open_market, tmp_path, setting, new_database
):
    accepted(market.trader, offer((1, "1", "1")))
    market.go_to("results")
    market.home.back_up(backup := tmp_path / "backup.zip")
    with pytest.raises(UserError, match="another exchange"):
        open_market().home.restore(backup)
    (cut := tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-200])
    with pytest.raises(UserError, match="not a whole backup"):
        market.home.restore(cut)
    market.home = Home(tmp_path / "new", market.wall)
    market.home.restore(backup, new_database() if setting == "postgresql" else None)
    desk = market.sign_in(market.trader.signer.certificate)
    assert desk.call(ListConfirmations(DAY)) == market.trader.call(ListConfirmations(DAY)) != []
    assert accepted(desk, offer((1, "1", "1"), day=DAY + ONE_DAY)).receipt


def test_only_a_receipt_shows_a_trail_that_was_shortened_with_care(market):
    accepted(market.trader, offer((1, "1", "1")))
    assert verify_trail(market.trader).broken_at is None
    edit(
        market,
        "DELETE FROM audit WHERE number = 9;"
        "UPDATE exchange SET audit_length = 8, audit_head = (SELECT chain FROM audit WHERE number = 8)",
    )
    assert (market.trader.call(VerifyAudit()).broken_at, verify_trail(market.trader).broken_at) == (None, 9)
    market.go_to("close")  # and new entries take its place
    assert verify_trail(market.trader).broken_at == 9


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
    edit(market, "UPDATE exchange SET audit_length = 0")
    with pytest.raises(IntegrityError):
        send(market.trader, offer((1, "1", "1")))
    assert market.trader.call(ListOffers()) == []


@pytest.mark.parametrize(
    ("statement", "broken_at"),
    [
        ("UPDATE audit SET details = replace(details, 'Bloc_Varf', 'Bloc_Vurf')", 3),
        ("UPDATE audit SET details = 'junk', action = 'junk' WHERE number = 4", 4),
        ("UPDATE audit SET \"user\" = 'Someone' WHERE number = 9", 9),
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
