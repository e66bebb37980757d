"""A month on a practice exchange, whose TSO is simulated."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.exchange.api.clock import GetOverview, LetTimePass, ResetRehearsal
from terminal.exchange.api.continuous.orders import SetIntradayTerms
from terminal.exchange.api.documents import ListDocuments, ListInvoices
from terminal.exchange.api.imbalance.metering import EnterMeterValues, GetMeterValues, ListMeterPoints
from terminal.exchange.api.imbalance.notifications import ListNotifications, SendNotification
from terminal.exchange.api.imbalance.responsibility import AskForGroup, ListBrps, ListMemberships
from terminal.exchange.api.imbalance.settlement import GetImbalance, GetSystemMonth
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import FileObjection, ListObjections
from terminal.market.calendar import ONE_DAY
from tests.support.imbalance import by_hour, flat
from tests.support.intraday import entered
from tests.support.market import accepted, offer

pytestmark = pytest.mark.usefixtures("idle_days_passed_over")

SUNNY = {9: "2", 10: "4", 11: "6", 12: "7", 13: "7", 14: "6", 15: "4", 16: "2"}
DAY, JULY = date(2026, 6, 28), date(2026, 7, 1)


def sell_the_sun(market):
    accepted(market.trader, offer(*((hour, "0", megawatts) for hour, megawatts in SUNNY.items()), day=DAY))
    market.go_to("notifications")
    market.trader.call(LetTimePass(4 * 60))  # intraday trading opens


@pytest.mark.parametrize("setting", ["embedded"])
def test_from_an_offer_through_an_intraday_correction_to_a_paid_invoice(open_market):
    market = open_market("md", DAY)
    desk, tso = market.trader, market.colleague("TSO", "tso", None)
    assert "balance" in desk.call(GetOverview()).entitlements
    sell_the_sun(market)
    (notification,) = desk.call(ListNotifications(DAY))
    assert (notification.version, notification.production) == (0, by_hour(SUNNY))
    outlook = notification.simulated_outlook
    assert all(
        abs(new - old) <= old * Decimal("0.3") for new, old in zip(outlook, by_hour(SUNNY), strict=True)
    )
    gap = outlook[11] - 7
    side, price = ("sell", "0") if gap > 0 else ("buy", "75000")
    desk.call(SetIntradayTerms(Decimal(50)))
    entered(desk, side, price, str(abs(gap)), contract="11-12", day=DAY)
    assert desk.call(ListNotifications(DAY))[0].simulated_outlook == outlook

    market.go_to("open", JULY + ONE_DAY)
    note = desk.call(GetImbalance(DAY))
    hours = {hour.hour: hour for hour in note.hours if hour.day == DAY}
    assert (len(note.hours), note.document.reference, hours[12].sold) == (720, "IMB-2026-06", outlook[11])
    assert all(abs(hours[n].metered - outlook[n - 1]) <= outlook[n - 1] * Decimal("0.051") for n in SUNNY)
    assert {hour.day for hour in note.hours if hour.imbalance} == {DAY}
    assert note.document.amount == note.debts + note.credits + note.redistribution != 0
    assert "reconstruction" in str(note.caveat)
    system = tso.call(GetSystemMonth(DAY))
    assert {hour.unexplained for hour in system.hours} == {0}
    assert system.additional_cost + sum(brp.redistribution for brp in system.brps) == system.retained == 0

    desk.call(FileObjection("IMB-2026-06", "Too dear", "28 June", "The price"))
    tso.call(EnterMeterValues(f"{desk.eic}/P", {DAY: by_hour({12: 1}, otherwise=None)}))
    tso.call(LetTimePass(24 * 60))  # overnight, the simulated TSO issues the correction
    note = desk.call(GetImbalance(DAY))
    assert (note.document.version, tso.call(GetOverview()).runs_the_exchange) == (2, True)
    with pytest.raises(Refusal):
        tso.call(ResetRehearsal(market.at("08:00")))
    market.go_to("open", date(2026, 7, 23))
    assert desk.call(ListObjections())[0].status == "rejected"
    invoice = next(each for each in desk.call(ListInvoices()) if each.kind == "imbalance-note")
    assert (invoice.total, invoice.outstanding, invoice.interest) == (note.document.total, 0, 0)

    desk.call(ResetRehearsal(market.at("08:00")))
    assert (desk.call(ListDocuments()), desk.call(ListInvoices())) == ([], [])
    assert {summary.energy for summary in desk.call(ListMeterPoints(DAY))} == {0}


@pytest.mark.parametrize("setting", ["served", "postgresql"])
def test_meters_follow_her_newest_forecast_and_give_way_to_her_own_readings(open_market):
    market = open_market("md", DAY)
    desk, point = market.trader, f"{market.trader.eic}/P"
    desk.call(AskForGroup(desk.eic, "", DAY))
    assert desk.call(ListMemberships())[0].status == "approved"
    sell_the_sun(market)
    desk.call(SendNotification(DAY, by_hour({12: "3"}), flat(0)))
    market.go_to("open", DAY + 2 * ONE_DAY)
    assert desk.call(ListBrps())[0].leader == "Simulated supplier (MD)"
    values = {value.hour: value for value in desk.call(GetMeterValues(point, DAY)) if value.day == DAY}
    assert {value.quality for value in values.values()} == {"simulated"}
    assert (values[11].energy, abs(values[12].energy - 3) <= Decimal("0.15")) == (0, True)
    desk.call(EnterMeterValues(point, {DAY: by_hour({12: "6.5"}, otherwise=None)}))
    so_far = desk.call(GetImbalance(DAY))
    (noon,) = (hour for hour in so_far.hours if (hour.day, hour.hour) == (DAY, 12))
    assert (so_far.document, noon.imbalance, noon.group_amount) == (None, Decimal("-0.5"), None)
