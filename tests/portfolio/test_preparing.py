"""Prepare tomorrow, from the forecasts to the files."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from terminal.analysis.battery.ratings import LimitPrices
from terminal.desk.home import Home
from terminal.desk.offers.assessment import assess
from terminal.desk.portfolio.by_hand import give_forecasts, leave_out, set_start_charge
from terminal.desk.portfolio.drafting import OnEdit
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.origins import origin_of
from terminal.desk.portfolio.preparing import PrepareChoices, prepare_all
from terminal.desk.portfolio.sending import send_reviewed
from terminal.desk.position import position_of
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.market.offer import OfferKey, Side
from terminal.market.terms import Terms
from terminal.sheets.series import DaySeries
from terminal.xml.offer_reader import read_offer
from tests.support.live import OTHER_EIC, Live, moment
from tests.support.market import DAY, EIC, LONG_DAY, RO, TERMS, Market, offer
from tests.support.portfolio import add_asset, contract, deliver, publish_history, sheet, sunny

EVE, NEXT = DAY - timedelta(1), DAY + timedelta(1)
SELL = OfferKey(DAY, Side.SELL, 15)


def prepare(live, desk=None, day=None, **choices):
    return prepare_all(live.switchboard, desk or live.desk, PrepareChoices(day or live.day, **choices))


def send(live, prepared, folder, desk=None, day=None, **choices):
    choices = PrepareChoices(day or live.day, **choices)
    return send_reviewed(live.switchboard, desk or live.desk, prepared, choices, folder)


def texts(problems):
    return " | ".join(str(problem.message) for problem in problems)


def pairs(bids, interval):
    return [(str(step.price), str(step.quantity)) for step in bids.curves().get(interval, [])]


def wind_park(live, folder, megawatts=5, desk=None, **more):
    park = add_asset(desk or live.desk, folder.name, "wind", folder=folder, **more)
    blows(live, park, megawatts)
    return park


def blows(live, park, megawatts, time="07:00"):
    values = [megawatts] * live.profile.day(live.day).count(15)
    deliver(park, sheet(values, live.day), moment(live.day - timedelta(1), time, live.market))


def edit_by_hand(live, text="4.4"):
    file = live.desk.files.draft(SELL)
    file.save(file.load().with_texts({(1, 1): text}))


def test_all_her_companies_go_from_forecasts_to_lawful_recorded_files(live, tmp_path):
    other = live.add_company()
    south = add_asset(live.desk, "South", bids=["70@0", "30@150"], folder=tmp_path / "s")
    north = add_asset(live.desk, "North", folder=tmp_path / "n")
    add_asset(live.desk, "Store", "battery", 4)
    wind_park(live, tmp_path / "Hill", desk=other)
    deliver(south, sheet(sunny(8)), moment(EVE, "07:00"))
    deliver(north, sheet(sunny(5, minutes=60)), moment(EVE, "07:00"))
    publish_history(live.home, EVE)
    contract(live.desk, 1)

    solar, wind = prepared = prepare(live)
    assert (texts(solar.problems), texts(wind.problems), texts(wind.warnings)) == ("", "", "")
    assert "sold more by contract than you produce" in str(solar.notes[0])
    assert [one.made_from for one in solar.offers] == ["2 solar parks, 1 battery", "1 battery, contracts"]
    assert live.desk.call(ListOffers()) == []
    results = send(live, prepared, tmp_path / "out")
    files = {path.name: read_offer(path.read_bytes(), RO) for r in results for path in r.sent.values()}
    assert list(files) == [
        f"{n}_{DAY}_{s}_15min_v1.xml" for n, s in (("Solar", "sell"), ("Solar", "buy"), ("Wind", "sell"))
    ]
    assert [(file.sender, file.check(TERMS)) for file in files.values()] == [
        (EIC, []),
        (EIC, []),
        (OTHER_EIC, []),
    ]
    sell, buy, _ = (file.offer for file in files.values())
    assert (sunny(8)[36], sunny(5, minutes=60)[9]) == (5.46, 3.76)
    assert pairs(sell, 37) == [("0.00", "6.6"), ("150.00", "1.6")]
    assert (pairs(buy, 1), pairs(sell, 1)) == ([("20400.00", "1.0")], [])
    assert assess(live.desk.files.draft(SELL).load(), TERMS).offer == sell
    row = origin_of(live.desk.files, sell, TERMS).row(37)
    assert sum(source.side.sign * source.megawatts for source in row) == Decimal("8.22")
    assert {"South gives 1.638 MW at 150", "Contracts take 1.0 MW"} < set(map(str, row))
    assert position_of(live.desk, DAY).lines[36].forecast == Decimal("9.2")
    assert [company.to_send for company in prepare(live)] == [[], []]


def test_a_company_without_a_forecast_is_held_back_alone(live, tmp_path):
    wind_park(live, tmp_path / "Hill")
    late = add_asset(live.desk, "Late", folder=tmp_path / "late")
    wind_park(live, tmp_path / "Coast", desk=live.add_company())
    solar, wind = prepare(live)
    assert texts(solar.problems).startswith("Late: There is no forecast for 2026-06-18.")
    assert (live.desk.files.draft_keys(), len(wind.to_send)) == ([], 1)
    leave_out(live.desk.files.portfolio, late, DAY)
    solar, _ = prepare(live)
    assert (len(solar.to_send), texts(solar.warnings)) == (1, "Late: You have left it out of this day.")


def test_a_draft_edited_by_hand_is_kept_or_replaced_only_on_her_word(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill")
    prepare(live)
    blows(live, park, 6, "07:30")
    assert prepare(live)[0].edited == ()
    edit_by_hand(live)
    hers = live.desk.files.draft(SELL).load()
    blows(live, park, 7, "08:00")
    assert (prepare(live)[0].edited, live.desk.files.draft(SELL).load()) == ((SELL,), hers)
    (kept,) = prepare(live, other_edits=OnEdit.KEEP)
    assert (pairs(kept.offers[0].offer, 1), live.desk.files.draft(SELL).load()) == ([("0.00", "4.4")], hers)
    assert "newer forecast or setting for Hill" in texts(kept.warnings)
    send(live, [kept], tmp_path, other_edits=OnEdit.KEEP)
    live.desk.files.draft(SELL).delete()  # as the editor does once it is exported
    assert prepare(live)[0].edited == (SELL,)
    (replaced,) = prepare(live, edits={(EIC, Side.SELL): OnEdit.REPLACE})
    assert (pairs(replaced.offers[0].offer, 1), replaced.offers[0].version) == ([("0.00", "7.0")], 2)
    edit_by_hand(live, "4,4,")
    assert "cannot be read" in texts(prepare(live, other_edits=OnEdit.KEEP)[0].problems)


def test_she_is_asked_about_her_own_sent_offer_though_a_prepared_draft_is_there(live, tmp_path):
    wind_park(live, tmp_path / "Hill")
    prepare(live)
    live.record(hers := replace(offer((1, 0, 2)), minutes=15))
    assert (live.desk.files.draft_keys(), prepare(live)[0].edited) == ([SELL], (SELL,))
    (kept,) = prepare(live, other_edits=OnEdit.KEEP)
    assert (kept.offers[0].offer, kept.to_send) == (hers, [])
    send(live, prepare(live, other_edits=OnEdit.REPLACE), tmp_path, other_edits=OnEdit.REPLACE)
    (after,) = prepare(live)
    assert (after.edited, after.offers[0].version) == ((), 2)


def test_nothing_goes_out_that_she_has_not_seen(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill")
    for change in (
        lambda: blows(live, park, 6, "08:00"),
        lambda: contract(live.desk, 1),
        lambda: live.go_to(EVE, "12:00"),
    ):
        seen = prepare(live)
        change()
        assert "has changed since you looked" in str(send(live, seen, tmp_path / "out")[0].failure)
    assert (live.desk.call(ListOffers()), (tmp_path / "out").exists()) == ([], False)


def test_an_export_from_the_editor_knows_what_has_changed_since(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill")
    contract(live.desk, 1)
    practice = live.open(live=False)
    prepare(live, practice)
    rehearsed = assess(live.desk.files.draft(SELL).load(), TERMS).offer
    assert "prepared with other contracts" in texts(live.judge(rehearsed).warnings)
    blows(live, park, 6, "08:00")
    look_in_folders(live.desk.files.portfolio, RO, DAY, live.wall.now)
    assert "newer forecast or setting for Hill" in texts(live.judge(rehearsed).warnings)


def test_offers_that_are_left_standing_are_named(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill", 1)
    contract(live.desk, 3)
    send(live, prepare(live), tmp_path)
    live.record(offer((1, 0, 2)))
    blows(live, park, 5, "08:00")
    (company,) = prepare(live)
    assert "Buy 2026-06-18, 15 min has no bids now, but version 1 still stands" in texts(company.warnings)
    assert "Sell 2026-06-18, 60 min will trade on top" in texts(company.warnings)
    assert live.desk.files.draft_keys() == [SELL]


def test_without_a_rate_any_price_is_one_that_is_lawful_at_every_rate(tmp_path):
    with Live(tmp_path / "home", day=LONG_DAY, rate=None) as live:
        wind_park(live, tmp_path / "Hill", bids=["100@any"])
        (company,) = prepare(live)
        assert [(w.rule, company.problems) for w in company.warnings] == [("no-rate", [])]
        assert {step.price for step in company.offers[0].offer.steps} == {-2700}
        (company,) = prepared = prepare(live, rate=Decimal(5))
        (sent,) = send(live, prepared, tmp_path, rate=Decimal(5))
        file = read_offer(sent.sent[Side.SELL].read_bytes(), RO)
        assert (file.check(Terms.standard(RO, LONG_DAY, Decimal(5))), pairs(file.offer, 100)) == (
            [],
            [("-3000.00", "5.0")],
        )


def test_moldova_is_bid_by_the_hour_in_kilowatts(tmp_path):
    with Live(tmp_path / "home", "md") as live:
        park = add_asset(live.desk, "Hill", "wind", folder=tmp_path / "hill")
        deliver(park, sheet([1.0001, 1, 1, 1.0022] * 24), moment(EVE, "07:00", "md"))
        (company,) = prepare(live)
        assert (company.problems, company.offers[0].offer.minutes) == ([], 60)
        assert pairs(company.offers[0].offer, 24) == [("0.00", "1.001")]


def test_a_price_off_the_scale_names_its_asset_and_many_prices_are_merged(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill", bids=["100@-30000"])
    assert texts(prepare(live)[0].problems).startswith("Hill: The price -30000.00 is off the scale")
    live.desk.files.portfolio.remove_asset(park.id)
    for first in (0, 20):
        wind_park(
            live,
            tmp_path / f"Park{first}",
            10 - first / 10,
            bids=[f"5@{n}" for n in range(first, first + 20)],
        )
    (company,) = prepare(live)
    assert (company.problems, len(pairs(company.offers[0].offer, 1))) == ([], 32)
    assert "there were over 32 prices" in texts(company.warnings)


def test_on_a_practice_exchange_the_offers_are_submitted(live, tmp_path):
    wind_park(live, tmp_path / "Hill")
    wind_park(live, tmp_path / "Coast", desk=live.add_company())
    practice = live.open(live=False)
    results = send(live, prepare(live, practice), None, practice)
    assert [(result.failure, list(result.sent)) for result in results] == [(None, [Side.SELL])] * 2
    assert (len(practice.call(ListOffers())), live.desk.call(ListOffers())) == (1, [])


def test_a_battery_starts_with_what_a_lone_leg_left_in_it(live, tmp_path):
    store = add_asset(live.desk, "Store", "battery", 4, limits=LimitPrices(sell=Decimal(1000)))
    assert "no earlier prices" in texts(prepare(live)[0].problems)
    publish_history(live.home, EVE - timedelta(5))
    assert "price forecast is stale" in texts(prepare(live)[0].warnings)
    publish_history(live.home, DAY)
    send(live, prepare(live), tmp_path)
    live.go_to(DAY, "09:00")
    live.rate(NEXT)
    live.publish(400)  # it has bought, and sold nothing
    assert "traded alone on 2026-06-18, so it is taken to start with" in texts(
        prepare(live, day=NEXT)[0].warnings
    )
    assert live.desk.files.portfolio.preparations(NEXT)[0].assets[0].planned_on.battery.start > 7.9
    set_start_charge(live.desk, store, NEXT, Decimal(2))
    prepare(live, day=NEXT)
    assert live.desk.files.portfolio.preparations(NEXT)[0].assets[0].planned_on.battery.start == 2


def test_the_live_desks_backup_holds_the_portfolio(live, tmp_path):
    park = wind_park(live, tmp_path / "Hill")
    prepare(live)
    files = live.desk.files.portfolio
    live.home.back_up(tmp_path / "saved.zip", live=True)
    (fresh := Home(tmp_path / "new", live.wall)).restore(tmp_path / "saved.zip", live=True)
    assert len(list(fresh.path.glob("desks/*/portfolio/**/*.json"))) == 3
    files.save_asset(replace(park, name="Renamed"), EVE)
    undo = live.home.restore(tmp_path / "saved.zip", live=True)
    assert files.read().assets == (park,)
    live.home.restore(undo, live=True)
    assert files.read().assets[0].name == "Renamed"


def test_a_damaged_list_of_assets_stops_the_offers_every_time(live, tmp_path):
    wind_park(live, tmp_path / "Hill")
    next(live.home.path.glob("desks/*/portfolio/assets.json")).write_text("{")
    for _ in range(2):
        assert "is damaged" in texts(prepare(live)[0].problems)


def test_a_battery_is_planned_on_her_own_prices_on_a_long_day(open_live, tmp_path):
    live = open_live(day=LONG_DAY)
    store = add_asset(live.desk, "Store", "battery", 4, folder=tmp_path / "prices")
    publish_history(live.home, LONG_DAY - timedelta(2))
    assert "There is no forecast" in texts(prepare(live)[0].problems)  # ours does not stand in for hers
    prices = sheet([500] * 2 + [-50] * 2 + [500] * 20 + [2000], LONG_DAY, "Price (lei/MWh)")
    deliver(store, prices, moment(LONG_DAY - timedelta(1), "07:00"))
    sell, buy = (one.offer for one in prepare(live)[0].to_send)
    assert (pairs(sell, 100), pairs(buy, 16)) == ([("-3060.00", "4.0")], [("20400.00", "4.0")])
    assert not sell.curves().keys() & buy.curves().keys()


def test_on_a_served_exchange_an_offer_that_awaits_approval_is_not_sent_again(tmp_path):
    with Market(tmp_path / "home", served=True) as market:
        market.update(market.trader, needs_approval=True)
        desk, choices = market.trader, PrepareChoices(DAY)
        give_forecasts(desk, add_asset(desk, "Mill", "plant"), [DaySeries(DAY, 60, (Decimal(3),) * 24)])
        switchboard = Switchboard.around(desk)
        (sent,) = send_reviewed(switchboard, desk, prepare_all(switchboard, desk, choices), choices, None)
        assert (sent.failure, [offer.status for offer in desk.call(ListOffers())]) == (None, ["pending"])
        assert prepare_all(switchboard, desk, choices)[0].to_send == []
