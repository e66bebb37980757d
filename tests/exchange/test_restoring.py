import sqlite3
from contextlib import closing

import pytest

from terminal.desk import credentials
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import CancelOrder, ListOrders
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.participants import ListParticipants, RevokeCertificate, SetStanding, Standing
from terminal.exchange.api.trail import VerifyAudit
from terminal.exchange.embedded.folder import STORE, store_in
from terminal.exchange.storage.database import Database
from tests.support.intraday import entered, place, with_share
from tests.support.market import DAY, EIC, PIN, accepted, offer, told

SELL = offer((1, "1", "1"))
sqlite_only = pytest.mark.parametrize("setting", ["embedded"])


@pytest.fixture(params=["embedded", "postgresql"])
def setting(request):
    return request.param


@pytest.fixture
def backup(market, tmp_path):
    accepted(market.trader, SELL)
    market.home.back_up(path := tmp_path / "a.zip")
    return path


def test_the_register_never_goes_back_in_time(market, backup, tmp_path):
    eve, wind = market.colleague("Eve"), market.newcomer("Wind")
    market.home.back_up(later := tmp_path / "b.zip")
    market.operator.call(RevokeCertificate(eve.signer.certificate.serial, "stolen"))
    market.operator.call(SetStanding(EIC, Standing.SUSPENDED, "debts"))
    market.operator.call(SetStanding(wind.eic, Standing.REVOKED, "fraud"))
    operator = market.sign_in(credentials.renew(market.operator, PIN))
    for source in (backup, later):
        market.home.restore(source)
        assert [p.standing for p in operator.call(ListParticipants()) if not p.simulated] == [
            "suspended",
            "revoked",
        ]
        assert [o.status for o in operator.call(ListOffers())] == ["cancelled"]
        assert [p.registration.name for p in wind.call(ListParticipants())] == ["Wind"]
        assert operator.call(VerifyAudit()).broken_at is None
        for revoked in (eve, market.operator):
            with pytest.raises(UserError, match="revoked"):
                revoked.call(ListOffers())


@sqlite_only
@pytest.mark.parametrize("content", [b"", b"junk" * 999], ids=["empty", "junk"])
def test_a_ruined_store_is_set_aside_and_the_keys_keep_their_pin(market, backup, content):
    certificate, store = market.trader.signer.certificate, market.home.exchange_folder / STORE
    credentials.change_pin(market.home, certificate, PIN, "newer")
    market.close()
    store.write_bytes(content)
    assert (market.home.restore(backup) / STORE).read_bytes() == content
    credentials.change_pin(market.home, certificate, "newer", PIN)
    assert len(market.sign_in(certificate).call(ListOffers())) == 1


@sqlite_only
def test_a_damaged_store_is_named_and_gives_up_its_register(market, backup, open_market, tmp_path):
    certificate, store = market.trader.signer.certificate, market.home.exchange_folder / STORE
    market.operator.call(RevokeCertificate(certificate.serial, "stolen"))
    market.close()
    with closing(sqlite3.connect(store)) as db:
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'offers'").fetchone()
        (size,) = db.execute("PRAGMA page_size").fetchone()
    with store.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    with pytest.raises(UserError) as refusal:
        market.home.back_up(tmp_path / "b.zip")
    assert str(store) in str(refusal.value)
    open_market().home.back_up(foreign := tmp_path / "foreign.zip")
    with pytest.raises(UserError, match="another exchange"):
        market.home.restore(foreign)
    with pytest.raises(UserError, match="is named like"):
        market.home.restore(backup, "nonsense")
    assert (store.exists(), list(market.home.path.glob("damaged*"))) == (True, [])
    market.home.restore(backup)
    with pytest.raises(UserError, match="revoked"):
        market.sign_in(certificate)


@pytest.mark.parametrize("setting", ["postgresql"])
def test_an_emptied_database_is_restored_into(market, backup):
    location = store_in(market.home.exchange_folder)
    with closing(Database(location)) as store, store.transaction(write=True) as db:
        db.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    market.home.restore(backup)
    assert store_in(market.home.exchange_folder) == location
    assert len(market.sign_in(market.trader.signer.certificate).call(ListOffers())) == 1


@sqlite_only
def test_another_database_is_refused_over_a_sound_exchange(market, backup):
    with pytest.raises(UserError, match="new data folder"):
        market.home.restore(backup, "postgresql:///other")
    assert list(market.home.path.glob("*.zip")) == []


@sqlite_only
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("foo=1", "foo"),
        ("port=x", "is named like"),
        ("options=-crole%3Dpg_monitor", "permission denied|no schema"),
        ("options=-csearch_path%3Dabsent", "no schema"),
    ],
)
def test_a_database_that_cannot_be_set_up_says_why(new_database, setting, options, words):
    url = new_database()
    with closing(Database(url, create=True)) as store, store.transaction(write=True) as db:
        db.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")  # open to its owner alone
    with pytest.raises(UserError, match=words):
        Database(f"{url}{'&' if '?' in url else '?'}{options}", create=True)


@sqlite_only
def test_a_database_in_another_encoding_is_refused(new_database, setting):
    import psycopg

    with psycopg.connect(new_database(), autocommit=True) as admin:
        url = new_database()
        with psycopg.connect(url) as fresh:
            name = fresh.info.dbname
        admin.execute(f"DROP DATABASE {name}")
        admin.execute(f"CREATE DATABASE {name} ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
    with pytest.raises(UserError, match="UTF8"):
        Database(url, create=True)


def test_a_restore_revives_no_order_and_gives_no_number_twice(open_market, tmp_path):
    market = open_market("md", practice=False)
    market.wall.now, ana, bob = market.at("19:00"), market.trader, with_share(market.newcomer("Bob"))
    old = entered(ana, "sell", "100", "1")
    market.home.back_up(backup := tmp_path / "a.zip")
    ana.call(CancelOrder(old.id))
    entered(ana, "sell", "200", "1")
    lost = place(bob, "buy", "200", "1")
    market.home.restore(backup)
    assert [order.status for order in ana.call(ListOrders(DAY))] == ["hibernated"]
    assert "restored from a backup" in told(ana, "order-stopped")[-1]
    resting = place(bob, "buy", "200", "1")
    assert (resting.trades, resting.order.id) == ((), lost.order.id + 1)
    assert place(ana, "sell", "200", "1").trades[0].number == lost.trades[0].number + 1
