"""A live desk of two companies, after a day that was prepared from a portfolio, traded and metered."""

from decimal import Decimal
from pathlib import Path

from terminal.desk.company_files import CompanyFiles
from terminal.desk.home import Home
from terminal.desk.portfolio.meters import keep_asset_meter
from terminal.desk.portfolio.preparing import PrepareChoices, prepare_all
from terminal.desk.portfolio.sending import send_reviewed
from terminal.desk.prices.sources import books_of, library_of
from terminal.exchange.api import live, money, position, trail
from terminal.exchange.api.day_ahead import offers, results
from terminal.market.calendar import ONE_DAY
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import Side
from terminal.sheets.series import DaySeries
from tests.releases.folders.reading import answers
from tests.support import portfolio
from tests.support.live import Live, moment
from tests.support.market import DAY, EIC, RO
from tests.support.order_books import keep_book

EVE = DAY - ONE_DAY
NOW = moment(DAY + ONE_DAY, "09:00")


def fill(folder):
    with Live(folder, capacity=20, guarantee=10**6) as scene:
        desk, choices = scene.desk, PrepareChoices(DAY)
        scene.add_company()
        # The folder is named from the working one, so that no path of this computer is saved.
        park = portfolio.add_asset(desk, "South", bids=["70@0", "30@150"], folder=Path("forecasts"))
        portfolio.add_asset(desk, "Store", "battery", 4)
        portfolio.deliver(park, portfolio.sheet(portfolio.sunny(8)), moment(EVE, "07:00"))
        portfolio.publish_history(scene.home, EVE)
        portfolio.contract(desk, 1)
        send_reviewed(scene.switchboard, desk, prepare_all(scene.switchboard, desk, choices), choices, Path())
        sale = next(version for version in desk.call(offers.ListOffers()) if version.key.side is Side.SELL)
        desk.call(live.MarkOffer(sale.id, offers.PortalState.UPLOADED))

        scene.go_to(EVE, "13:10")
        scene.publish(portfolio.DEAR_EVENING)
        desk.call(live.CorrectFill(live.Correction(sale.id, "steps", 0, Decimal(0))))
        keep_book(scene.home, DAY)

        scene.wall.now = NOW
        metered = tuple(Decimal(str(megawatts)) for megawatts in portfolio.sunny(7.5))
        keep_asset_meter(desk, park, Side.SELL, [DaySeries(DAY, 15, metered)])
        desk.call(live.KeepMeterValues(Side.BUY, {EVE: (Decimal("0.25"),) * 96}))
        surplus, deficit = ((Decimal(price),) * 96 for price in (100, 1500))
        library_of(scene.home).add_imbalance(
            [ImbalancePrices(DAY, 15, surplus, deficit, "RON", "Made up")], RO
        )


def requests():
    yield from (live.ListCompanies(), offers.ListOffers(), offers.GetOffer(1), results.ListConfirmations(DAY))
    yield from (live.ListCorrections(DAY), live.ListOutsideTrades(EVE, DAY), live.ListMeteredDays(EVE, DAY))
    yield from (position.GetPosition(DAY), money.GetGuarantee(), trail.ListAudit(), trail.VerifyAudit())


def contents(folder):
    home = Home(folder, lambda: NOW)
    company = CompanyFiles(home.companies.folder("ro", EIC))
    files = company.portfolio
    assets = files.read().assets
    return answers(home, requests(), live=True) | {
        "portfolio": files.read(),
        "forecasts": [files.day(asset.id, DAY) for asset in assets],
        "forms": files.accepted_forms(),
        "preparations": files.preparations(DAY),
        "meters": [files.meter(asset.id, DAY).read() for asset in assets],
        "drafts": [company.draft(key).read() for key in company.draft_keys()],
        "imbalance prices": library_of(home).imbalance(DAY, RO),
        "order book": books_of(home).get(DAY, RO),
    }
