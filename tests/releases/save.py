"""Saves data folders that hold a little of everything: `python -m tests.releases.save 0.1.0`.

Every later release must open them. They have made-up companies, and no private key.
"""

import json
import sys
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from terminal.desk.company_files import Forecast
from terminal.desk.continuous import baskets
from terminal.desk.exchange_files import OutsideContract
from terminal.desk.offers.draft import draft_of
from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import library_of
from terminal.exchange.api.bilateral import auctions, schedules
from terminal.exchange.api.continuous import orders
from terminal.exchange.api.day_ahead.offers import DefineBlock, GetBiddingPosition
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.objections import FileObjection
from terminal.feeds.rates import Rate
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.prices import DayPrices
from terminal.market.products import Product
from terminal.sheets.options import ImportOptions
from tests.releases.reading import NOW, contents
from tests.support.intraday import entered, ticket, with_share
from tests.support.market import LONG_DAY, Market, accepted, offer, send

DECEMBER = Product(date(2026, 12, 1), date(2026, 12, 31))


def trade_day_ahead(market, bob):
    ana = market.trader
    ana.call(DefineBlock(BlockDefinition("Early", ClockSpan(0, 120))))
    sale = offer((1, "100", "5"), (4, "120.5", "2.5"), day=LONG_DAY, blocks=[("B", "Early", "50", "1")])
    for bids in (sale, sale):
        accepted(ana, bids)
    send(ana, offer((99, "1", "1"), day=LONG_DAY))
    accepted(bob, offer(*((hour, "300", "4") for hour in range(1, 5)), side="buy", day=LONG_DAY))
    ana.files.draft(sale.key).save(draft_of(sale, ana.call(GetBiddingPosition(sale.key)).terms))
    ana.files.save_template("Însorit", sale)
    market.go_to("results")
    ana.call(FileObjection(ana.call(ListConfirmations(LONG_DAY))[0].id, "Prețul"))


def trade_in_moldova(market, bob):
    ana = with_share(market.trader)
    contract = ana.call(schedules.RegisterAgreement("C-1", Side.SELL, bob.eic, LONG_DAY, LONG_DAY))
    for desk in (ana, bob):
        desk.call(schedules.NotifyQuantities(contract, LONG_DAY, (Decimal("1.5"),) * 25))
    trade_day_ahead(market, bob)
    market.wall.now = market.at("19:00")
    entered(bob, "sell", "900", "12", day=LONG_DAY, peak="5", delta="10")
    entered(ana, "buy", "905", "7", day=LONG_DAY)
    baskets.add(ana, [ticket("sell", "950", "2", day=LONG_DAY)])


def trade_in_romania(market, bob):
    ana, terms = market.trader, auctions.TenderTerms(DECEMBER, Side.SELL, Decimal(5), partial=True)
    trade_day_ahead(market, bob)
    for tender in (1, 2):
        ana.call(auctions.PublishTender(terms, Decimal(400)))
        bob.call(auctions.RespondToTender(tender, Decimal(420), Decimal(3)))
    market.operator.call(auctions.MoveSession(1))
    for desk, side in ((bob, Side.BUY), (ana, Side.SELL)):
        desk.call(auctions.SignDeal(1))
        desk.call(
            orders.EnterOrders(
                (Ticket(Contract.of(DECEMBER, market.profile), side, Decimal(410), Decimal(1)),)
            )
        )
    bob.call(auctions.RefuseDeal(2, "Too dear"))


def fill_the_desk(market):
    files, profile = market.trader.files, market.profile
    count = profile.day(LONG_DAY).count(profile.base_minutes)
    files.forecast(LONG_DAY, Side.SELL).save(Forecast((Decimal("2.5"),) * count))
    market.trader.exchange_files.keep_outside_contracts(
        [OutsideContract("Shop", Side.SELL, DECEMBER, Decimal(1))]
    )
    with files.changing_habits() as habits:
        habits.import_options["sell/sheet"] = ImportOptions(decimal=",", price=Decimal(0))
    market.home.save_preferences(Preferences("ro", local_time=True))
    library = library_of(market.home)
    library.add([DayPrices(LONG_DAY, 60, (Decimal(500),) * 25, profile.currency, "Made up", True)], profile)
    library.add_rates([Rate(date(2026, 10, 23), "RON", Decimal("5.1"), "Made up")])


def save(name):
    target = Path(__file__).parent / name
    target.mkdir()
    for code, trade in (("ro", trade_in_romania), ("md", trade_in_moldova)):
        with TemporaryDirectory() as scratch:
            folder = Path(scratch) / "home"
            with Market(folder, code, LONG_DAY, practice=False, rate="5", guarantee="8000000") as market:
                trade(market, market.newcomer("Buyer"))
                fill_the_desk(market)
                market.wall.now = NOW
                market.trader.call(ListConfirmations(LONG_DAY))  # runs what has fallen due
            with zipfile.ZipFile(target / f"{code}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for path in sorted(path for path in folder.rglob("*") if path.suffix in (".db", ".json")):
                    archive.write(path, path.relative_to(folder))
                archive.writestr("expected.json", json.dumps(contents(folder, code), indent=1))


if __name__ == "__main__":
    save(sys.argv[1])
