"""What each release stored still opens, whole."""

import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, NullPool, create_engine, select, text

from terminal.auth.certificates import read_certificate
from terminal.desk.home import Home
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, SetIntradayTerms
from terminal.exchange.api.imbalance.settlement import GetSystemMonth
from terminal.exchange.embedded.folder import DATABASE_URL, STORE
from terminal.exchange.embedded.imbalance.system_month import get_system_month
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import MIGRATIONS
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from tests.releases.folders import FOLDERS, contents
from tests.releases.folders.trading import NOW

SAVED = sorted(Path(__file__).parent.glob("*/*.zip"))


def as_far_as(expected, found):
    """`found`, less the keys that were added since."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: as_far_as(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return [as_far_as(*pair) for pair in zip(expected, found, strict=True)]
    return found


def move_unchanged(folder, url):
    """Puts the store into PostgreSQL as its release would have left it there, at the same revision."""
    stored, engines = MetaData(), (f"sqlite:///{folder / STORE}", url.replace("://", "+psycopg://", 1))
    source, target = (create_engine(engine, poolclass=NullPool) for engine in engines)
    with source.connect() as old, target.begin() as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(MIGRATIONS))
        command.upgrade(config, old.scalar(text("SELECT version_num FROM alembic_version")))
        stored.reflect(old)
        for table in stored.sorted_tables:
            if table.name != "alembic_version" and (rows := old.execute(table.select()).mappings().all()):
                new.execute(table.insert(), list(map(dict, rows)))
    (folder / STORE).unlink()
    (folder / DATABASE_URL).write_text(url)


def test_the_second_releases_folders_have_rows_in_every_table(tmp_path):
    filled, tables = set(), set()
    for name in FOLDERS:
        with zipfile.ZipFile(Path(__file__).parent / "0.2.0" / f"{name}.zip") as archive:
            archive.extractall(tmp_path / name)
    for store in tmp_path.rglob(STORE):
        with closing(sqlite3.connect(store)) as db:
            names = {name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
            filled |= {name for name in names if db.execute(f"SELECT 1 FROM {name}").fetchone()}
            tables |= names
    assert tables - filled == set()


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}-{path.stem}")
@pytest.mark.parametrize("store", ["sqlite", "postgresql"])
def test_a_saved_folder_reads_as_it_did(path, store, tmp_path, new_database):
    with zipfile.ZipFile(path) as archive:
        assert not [name for name in archive.namelist() if ".p12" in name]
        archive.extractall(tmp_path)
    for found in list(tmp_path.rglob(STORE)) if store == "postgresql" else ():
        move_unchanged(found.parent, new_database())
    expected = json.loads((tmp_path / "expected.json").read_text())
    assert expected["VerifyAudit"][0]["broken_at"] is None
    found = contents(path.stem, tmp_path)
    if path.match("0.1.0/ro.zip"):  # the intraday market has come since, and holds none of the guarantee
        share, found["GetGuarantee"][0]["intraday"] = found["GetGuarantee"][0]["intraday"], None
        assert {Decimal(share[name]) for name in ("percent", "allotted", "bought", "active_buys")} == {0}
    assert as_far_as(expected, found) == expected


def test_an_exchange_of_the_first_release_gets_romanias_intraday_market(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "0.1.0" / "ro.zip") as archive:
        archive.extractall(tmp_path)
    with closing(Home(tmp_path, lambda: NOW).open_exchange()) as exchange:
        with exchange._work(write=False) as work:
            of_traders = (
                select(t.certificates.c.der).filter_by(role="trader").order_by(t.certificates.c.holder)
            )
            buyer, *_, seller = map(read_certificate, work.db.scalars(of_traders))

        def call(certificate, request):
            return exchange.handle(certificate, request, NOW)

        quarter = call(buyer, GetBoard(market="intraday")).quotes[-1].contract
        call(buyer, SetIntradayTerms(Decimal(1)))
        for trader, side in ((seller, Side.SELL), (buyer, Side.BUY)):
            (placed,) = call(trader, EnterOrders((Ticket(quarter, side, Decimal(100), Decimal(1)),)))
        assert (placed.order.status, placed.trades[0].home_value) == ("filled", 125)
        assert call(buyer, GetBoard()).quotes[0].contract.market == "bilateral"


def test_a_moldovan_exchange_of_the_first_release_gets_a_tso_who_settles_its_trades(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "0.1.0" / "md.zip") as archive:
        archive.extractall(tmp_path)
    with closing(Home(tmp_path, lambda: NOW + timedelta(days=2)).open_exchange()) as exchange:
        exchange.run_due_gates()
        with exchange._work(write=False) as work:
            month = get_system_month(work.as_tso(), GetSystemMonth(NOW.date()))
    assert sum(brp.deficit for brp in month.brps) == sum(brp.surplus for brp in month.brps) > 0
