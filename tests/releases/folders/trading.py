"""An exchange of each country after a day of trading, with a trader's files beside it."""

from datetime import UTC, date, datetime
from decimal import Decimal

from terminal.desk import receipts
from terminal.desk.company_files import CompanyFiles, Forecast
from terminal.desk.continuous import baskets, signed_orders
from terminal.desk.exchange_files import ExchangeFiles, OutsideContract
from terminal.desk.home import Home
from terminal.desk.offers.draft import draft_of
from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import library_of
from terminal.exchange.api import money, objections, participants, trail
from terminal.exchange.api.bilateral import auctions, schedules
from terminal.exchange.api.continuous import orders
from terminal.exchange.api.day_ahead import capacities, gates, offers, results
from terminal.exchange.api.day_ahead.offers import DefineBlock, GetBiddingPosition
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.objections import FileObjection
from terminal.feeds.rates import Rate
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.contracts import Contract
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.prices import DayPrices
from terminal.market.products import Product
from terminal.market.settlement import Segment
from terminal.market.timetable import Milestone
from terminal.sheets.options import ImportOptions
from terminal.shipped import load_profile
from tests.releases.folders.reading import answers
from tests.support.intraday import entered, ticket, with_share
from tests.support.market import EIC, LONG_DAY, Market, accepted, offer, send

NOW = datetime(2026, 10, 26, 6, tzinfo=UTC)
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
    signed_orders.send(ana, orders.EnterOrders((ticket("buy", "905", "7", day=LONG_DAY),)))
    baskets.add(ana, [ticket("sell", "950", "2", day=LONG_DAY)])


def set_the_borders(market):
    line = NetworkConstraint("Arad", 1, 100, Decimal(5), {"RO": Decimal("0.5")})
    market.operator.call(capacities.SetConstraints(LONG_DAY, FlowDomain(("RO", "HU"), (line,))))
    market.operator.call(capacities.SetCapacity(LONG_DAY, "RO", "BG", (Decimal(50),) * 100))
    market.operator.call(gates.MoveGate(LONG_DAY, Milestone.CLOSE, market.at("12:15")))


def trade_in_romania(market, bob):
    ana, terms = market.trader, auctions.TenderTerms(DECEMBER, Side.SELL, Decimal(5), partial=True)
    set_the_borders(market)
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


def fill(code, folder):
    trade = {"ro": trade_in_romania, "md": trade_in_moldova}[code]
    with Market(folder, code, LONG_DAY, practice=False, rate="5", guarantee="8000000") as market:
        trade(market, market.newcomer("Buyer"))
        fill_the_desk(market)
        market.wall.now = NOW
        market.trader.call(ListConfirmations(LONG_DAY))  # runs what has fallen due


def requests(market):
    yield from (offers.ListOffers(), offers.GetOffer(1), offers.ListBlockDefinitions(), money.GetGuarantee())
    yield from (
        results.GetResults(LONG_DAY),
        results.ListConfirmations(LONG_DAY, True),
        objections.ListObjections(),
    )
    yield from (
        money.GetSettlementNote(LONG_DAY, None, segment) for segment in (Segment.DAY_AHEAD, Segment.INTRADAY)
    )
    yield from (participants.ListParticipants(), participants.ListCertificates())
    yield from (trail.ListAudit(), trail.ListLog(), trail.VerifyAudit())
    yield from (gates.GetTimetable(LONG_DAY), money.ListRates())
    if market == "md":
        yield from (
            orders.ListOrders(LONG_DAY),
            orders.ListTrades(LONG_DAY),
            schedules.GetSchedules(LONG_DAY),
        )
    else:
        yield from (orders.ListOrders(), orders.ListTrades(), auctions.ListPenalties())
        yield from (auctions.ListTenders(FIRST_DAY, LAST_DAY), auctions.ListDeals(FIRST_DAY, LAST_DAY))
        yield from (capacities.ListCapacities(LONG_DAY), capacities.GetConstraints(LONG_DAY))


def contents(market, folder):
    home = Home(folder, lambda: NOW)
    found = answers(home, requests(market))
    files = CompanyFiles(folder / "desks" / f"{market}-{EIC}")
    library = library_of(home)
    own = ExchangeFiles(folder / "own")
    own.adopt(folder / "desks" / f"{market}-{EIC}")  # as signing in does, for which the keys are not saved
    return found | {
        "drafts": [files.draft(key).read() for key in files.draft_keys()],
        "templates": files.templates(),
        "habits": files.habits(),
        "basket": own.basket().read(),
        "forecast": files.forecast(LONG_DAY, Side.SELL).read(),
        "outside contracts": own.outside_contracts(),
        "receipts": [receipts.read_receipt(path).verified() for path in files.receipt_files()],
        "preferences": home.preferences(),
        "certificates": [(c, home.wallet.venue(c)) for c in home.wallet.certificates()],
        "prices": library.between(LONG_DAY, LONG_DAY, load_profile(market), None, simulated=True),
        "rates": library.rates("RON"),
    }
