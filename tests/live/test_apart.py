"""What is the company's follows her between exchanges, and nothing else does."""

from contextlib import closing
from dataclasses import replace
from decimal import Decimal

import pytest

from terminal.desk.company_files import Forecast
from terminal.desk.continuous import baskets
from terminal.desk.credentials import change_pin
from terminal.desk.desk import Desk
from terminal.desk.exchange_files import OutsideContract
from terminal.desk.home import Home
from terminal.desk.live.exporting import ExportChoices, judge_export
from terminal.desk.offers.block_definitions import bring_into_line
from terminal.desk.offers.draft import GridForm, Proposal, Provenance, draft_of
from terminal.desk.offers.own_offers import OwnOffer
from terminal.desk.position import position_of
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.day_ahead.offers import (
    DefineBlock,
    DeleteBlockDefinition,
    ListBlockDefinitions,
    ListOffers,
)
from terminal.exchange.api.day_ahead.results import GetResults, ListConfirmations
from terminal.exchange.api.live import AddOutsideTrades, KeepMeterValues, ListRecordedDays
from terminal.exchange.api.money import GetGuarantee, GetSettlementNote, ListRates
from terminal.exchange.api.trail import ListAudit
from terminal.exchange.embedded.folder import Founding
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.contracts import Contract, parse_contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.outside_trade import OutsideTrade
from terminal.market.parties import practice_eic
from terminal.market.products import Product
from terminal.market.terms import Terms
from terminal.market.timetable import Milestone
from tests.support.live import OTHER_EIC
from tests.support.market import DAY, EIC, PIN, RO, TERMS, WallClock, accepted, offer, rules

BIDS, PRODUCT = offer((10, 0, 8)), Product(DAY, DAY)
TICKET = Ticket(parse_contract(RO, DAY, "10-11"), Side.SELL, Decimal(1), Decimal(1))


def of_the_exchange(desk):
    """Every kind of thing that belongs to one exchange."""
    return {
        "offers": desk.call(ListOffers()),
        "results": desk.call(GetResults(DAY)),
        "trades": desk.call(ListConfirmations(DAY)),
        "note": desk.call(GetSettlementNote(DAY)),
        "guarantee": desk.call(GetGuarantee()),
        "rates": desk.call(ListRates()),
        "trail": desk.call(ListAudit()),
        "position": position_of(desk, DAY),
        "basket": baskets.kept(desk),
        "contracts": desk.exchange_files.outside_contracts(),
    }


def differing(one, other):
    return {kind for kind in one if one[kind] != other[kind]}


def rehearse(practice):
    accepted(practice, offer((10, 5000, 3), side="buy"))
    practice.call(AdvanceClock(Milestone.RESULTS, DAY))
    baskets.add(practice, [TICKET])
    practice.exchange_files.keep_outside_contracts([OutsideContract("", Side.SELL, PRODUCT, Decimal(4))])


def test_nothing_of_practice_reaches_the_live_desk(live):
    practice = live.open(live=False)
    before, untouched = of_the_exchange(live.desk), of_the_exchange(practice)
    rehearse(practice)
    assert differing(untouched, of_the_exchange(practice)) == set(before) - {"rates"}  # they are simulated
    assert differing(before, of_the_exchange(live.desk)) == set()
    assert live.judge(BIDS).warnings == ()  # though it crosses the rehearsed buy
    (day,) = live.desk.call(ListRecordedDays(DAY, DAY))
    assert not (day.prices)
    assert not (any(day.sold + day.bought + day.elsewhere))


def test_nothing_of_the_live_desk_reaches_practice_or_another_company(live):
    others = [live.open(live=False), live.add_company()]
    before = [of_the_exchange(desk) for desk in others]
    live.export(BIDS)
    live.desk.call(AddOutsideTrades((OutsideTrade(Contract.of(PRODUCT, RO), Side.SELL, Decimal(4)),)))
    live.desk.call(KeepMeterValues(Side.SELL, {DAY: (Decimal(1),) * 96}))
    live.publish(100)
    changes = [differing(old, of_the_exchange(desk)) for old, desk in zip(before, others, strict=True)]
    assert changes == [set(), {"results"}]  # published prices are everyone's
    assert others[1].call(ListRecordedDays(DAY, DAY))[0].metered == {}


def test_a_practice_basket_does_not_turn_up_on_a_served_exchange(open_market):
    served = open_market(served=True)
    served.home.found_exchange(Founding("ro", "Solar", EIC, PIN))
    own = next(c for c in served.home.wallet.certificates() if not served.home.wallet.address(c))
    with closing(Desk.sign_in(served.home, own, PIN)) as practice:
        rehearse(practice)
        assert baskets.kept(practice).tickets == (TICKET,)
    assert baskets.kept(served.trader).tickets == ()
    assert served.trader.exchange_files.outside_contracts() == []


def test_the_companys_own_things_follow_her(live):
    practice, evening = live.open(live=False), BlockDefinition("Dusk", ClockSpan.parse("17:00-22:00"))
    practice.files.draft(BIDS.key).save(draft_of(BIDS, TERMS))
    practice.files.save_template("Sunny", BIDS)
    practice.files.forecast(DAY, Side.SELL).save(Forecast((Decimal(1),) * 96))
    practice.call(DefineBlock(evening))
    bring_into_line(practice)

    def private(desk):
        return [stored for stored in desk.call(ListBlockDefinitions()) if not stored.definition.system]

    def hers(desk):
        files = desk.files
        names = [stored.definition.name for stored in private(desk)]
        return files.draft_keys(), len(files.templates()), bool(files.forecast(DAY, Side.SELL).load()), names

    real = live.open()
    assert hers(real) == ([BIDS.key], 1, True, ["Dusk"])
    assert hers(live.add_company()) == hers(live.open(live=False, company=OTHER_EIC)) == ([], 0, False, [])
    real.call(DeleteBlockDefinition(private(real)[0].id))
    bring_into_line(real)
    assert private(live.open(live=False)) == []


def test_a_draft_from_simulated_trades_says_so_at_export(live):
    assert rules(live.judge(Proposal(BIDS, Provenance(from_simulation=True))).warnings) == ["simulated"]


def test_her_files_follow_from_a_made_up_code_to_the_real_one(tmp_path, live):
    home = Home(tmp_path / "old", WallClock(live.wall.now))
    home.found_exchange(founding := Founding("ro", "Solar", practice_eic("Solar"), PIN))
    switchboard = Switchboard(home)
    with closing(switchboard.sign_in(home.wallet.certificates()[0], PIN).desk) as practice:
        practice.files.save_template("Sunny", BIDS)
        baskets.add(practice, [TICKET])
    switchboard.found_live_desk(replace(founding, eic=EIC))
    for is_live, tickets in ((True, ()), (False, (TICKET,))):
        with closing(switchboard.open(live=is_live, company=EIC).desk) as desk:
            assert (len(desk.files.templates()), baskets.kept(desk).tickets) == (1, tickets)
            assert desk.eic == (EIC if is_live else founding.eic)


@pytest.mark.parametrize("from_live", [True, False])
def test_one_pin_opens_both_also_after_it_is_changed(live, from_live):
    certificate = live.switchboard.certificate(from_live)
    change_pin(live.home, certificate, PIN, "13579")
    switchboard = Switchboard(live.home)
    switchboard.sign_in(certificate, "13579").desk.close()
    assert switchboard.is_unlocked(True)
    assert switchboard.is_unlocked(False)


@pytest.mark.parametrize(
    ("side", "old_end", "real_end"), [("sell", "-2550", "-3180"), ("buy", "20400", "21200")]
)
def test_a_price_taker_in_a_draft_of_the_first_release_stays_one(market, side, old_end, real_end):
    bids = offer((1, old_end, 1), side=side)
    market.trader.files.draft(bids.key).save(draft_of(bids, Terms.standard(RO, DAY), GridForm.PAIRS))
    (switchboard := Switchboard(market.home)).found_live_desk(Founding("ro", "Solar", EIC, PIN))
    with closing(switchboard.open(live=True).desk) as desk:
        export = judge_export(desk, OwnOffer(bids.key).proposal(desk), ExportChoices(rate=Decimal("5.3")))
    assert export.offer == offer((1, real_end, 1), side=side)


def test_a_practice_version_without_its_draft_says_so_at_export(live):
    accepted(practice := live.open(live=False), BIDS)
    proposal = OwnOffer(BIDS.key, practice.call(ListOffers())[0].id).proposal(practice)
    assert rules(live.judge(proposal).warnings) == ["simulated"]
