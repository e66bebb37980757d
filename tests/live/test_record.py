"""Exporting is recording, and every warning uses that record."""

from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.live.exporting import export_name, record_file, save_export
from terminal.desk.live.history import record_files
from terminal.desk.live.month import month_of
from terminal.desk.live.morning import morning_of
from terminal.desk.live.reminders import near_the_gate
from terminal.desk.live.results import take_published
from terminal.desk.offers.draft import Proposal, Provenance, draft_of
from terminal.desk.prices.sources import library_of
from terminal.desk.today.bidding import bidding_of
from terminal.errors import UserError
from terminal.exchange.api.clock import AdvanceClock, GetOverview
from terminal.exchange.api.day_ahead.offers import CancelOffers, ListOffers, PortalState
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import ChangeCompany, Company, ListCompanies, MarkDebt, MarkOffer
from terminal.exchange.api.money import GetGuarantee
from terminal.exchange.api.trail import VerifyAudit
from terminal.feeds import Rate
from terminal.market.banking import rate_day
from terminal.market.terms import Terms
from terminal.xml.offer_reader import read_offer
from tests.support.live import OTHER_EIC, moment
from tests.support.market import DAY, EIC, RO, offer, rules, told

TOMORROW, EVE = DAY + timedelta(1), DAY - timedelta(1)


def solar(peak, day=DAY):
    return offer(*((hour, 0, peak) for hour in range(9, 17)), day=day)


def states(desk):
    return [(o.version, o.status.value, o.portal.value) for o in reversed(desk.call(ListOffers()))]


def test_an_export_is_a_kept_numbered_version(live):
    live.export(solar("8.4"))
    second = live.export(solar("8.0"))
    saved = read_offer((live.home.path / "export.xml").read_bytes(), RO)
    assert (saved.version, saved.sender, saved.offer) == (2, EIC, solar("8.0"))
    assert states(live.desk) == [(1, "replaced", "exported"), (2, "active", "exported")]
    assert len(told(live.desk, "offer-recorded")) == 2
    assert (
        export_name("Soare & Vânt SRL", second.offer.key, 2) == "Soare-Vant-SRL_2026-06-18_sell_60min_v2.xml"
    )
    assert live.desk.call(VerifyAudit()).broken_at is None


def test_a_day_pasted_in_kilowatts_is_warned_of_from_her_exports(live):
    live.export(solar("8.4"))
    live.go_to(DAY, "09:00")
    live.rate(TOMORROW)
    assert live.judge(solar("8.4", TOMORROW)).warnings == ()
    assert "unusual-quantity" in rules(live.judge(solar("8400", TOMORROW)).warnings)


def test_her_capacity_warns_on_the_first_day(open_live):
    live = open_live(capacity="4.999")
    assert live.judge(solar("4.9")).warnings == ()
    (warning,) = live.judge(solar("5.0")).warnings
    assert "4.999" in str(warning.message)


def test_a_buy_that_crosses_her_exported_sell_is_warned_of(live):
    live.export(solar("8.4"))
    assert "self-crossing" in rules(live.judge(offer((10, 100, 1), side="buy")).warnings)


def test_a_version_that_was_never_sent_gives_way_to_the_one_before(live):
    live.export(solar("8.4"))
    live.export(solar("1.0"))
    newest, first = live.desk.call(ListOffers())
    live.desk.call(MarkOffer(first.id, PortalState.UPLOADED))
    live.desk.call(MarkOffer(newest.id, PortalState.NEVER_SENT))
    assert states(live.desk) == [(1, "active", "uploaded"), (2, "cancelled", "never-sent")]
    assert live.judge(solar("2.0")).version == 3
    live.desk.call(CancelOffers(DAY, first.key.side))
    assert states(live.desk) == [(1, "cancelled", "withdrawn"), (2, "cancelled", "never-sent")]


def test_each_company_counts_its_own_versions_under_its_own_code(live):
    live.export(solar("8.4"))
    wind = live.add_company()
    export = live.export(solar("20"), wind)
    assert (export.version, read_offer(export.command.document, RO).sender) == (1, OTHER_EIC)
    again = live.judge(solar("8.3"))
    assert (again.version, read_offer(again.command.document, RO).sender) == (2, EIC)
    assert [o.energy for o in live.desk.call(ListOffers())] == [Decimal("67.2")]


def test_the_versions_that_the_first_release_exported_are_counted_on(live):
    with live.desk.files.changing_habits() as habits:
        habits.export_versions["2026-06-18_sell_60"] = 4
    assert live.judge(solar("8.4")).version == 5


def test_the_gate_the_guarantee_and_a_missing_rate_only_warn(open_live):
    live = open_live(rate=None, guarantee="1000")
    live.go_to(EVE, "12:00")
    answer = live.record(offer((1, 500, 10), side="buy"))
    assert answer.late
    assert rules(answer.warnings) == ["gate-closed", "guarantee", "no-rate"]
    live.go_to(EVE, "11:59:59")
    assert not live.record(offer((1, 50, 1), side="buy"), 2).late


def test_a_file_that_is_faulty_in_itself_is_refused(live):
    assert rules(record_file(live.desk, live.file(offer((1, 999_999, 1)))).problems) == ["price-scale"]
    assert rules(record_file(live.desk, live.file(solar(1), sender=OTHER_EIC)).problems) == ["not-entitled"]
    live.record(solar(1), 3)
    assert rules(record_file(live.desk, live.file(solar(2), 3)).problems) == ["stale-version"]
    assert states(live.desk) == [(3, "active", "uploaded")]


def test_a_file_that_cannot_be_saved_is_not_taken_as_sent(live, tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(UserError, match="Cannot save"):
        save_export(live.desk, live.judge(solar(1)), tmp_path / "taken")
    assert states(live.desk) == [(1, "cancelled", "never-sent")]


def test_an_export_that_was_overtaken_leaves_no_file(live, tmp_path):
    judged = live.judge(solar(1))
    live.export(solar(2))
    with pytest.raises(UserError):
        save_export(live.desk, judged, tmp_path / "late.xml")
    assert not (tmp_path / "late.xml").exists()
    assert states(live.desk) == [(1, "active", "exported")]


def test_price_takers_move_from_a_simulated_scale_to_the_real_one(open_live):
    live, simulated = open_live(rate=None), RO.price_scale(DAY, Decimal("5.0"))
    proposal = Proposal(offer((1, simulated.low, 1), (2, 10, 1)), Provenance(simulated))
    assert rules(live.judge(proposal).problems) == ["no-rate"]
    export = live.judge(proposal, rate=Decimal("5.2"))
    assert export.problems == ()
    assert [step.price for step in export.offer.steps] == [RO.price_scale(DAY, Decimal("5.2")).low, 10]


def test_old_files_fill_in_the_history_in_any_order(live, tmp_path):
    wind, paths = live.add_company(), []
    files = [(solar(2, EVE), 2, EIC), (solar(1, EVE), 1, EIC), (solar(9, EVE), 1, OTHER_EIC)]
    for number, (bids, version, sender) in enumerate(files):
        paths.append(tmp_path / f"{number}.xml")
        paths[-1].write_bytes(live.file(bids, version, sender))
    (tmp_path / "other.xml").write_text("<a/>")
    done = record_files(live.switchboard, live.desk, [*paths, tmp_path / "other.xml", tmp_path / "none.xml"])
    assert sorted((f.path.name, f.company) for f in done if f.is_kept) == [
        ("0.xml", "Solar"),
        ("1.xml", "Solar"),
        ("2.xml", "Wind"),
    ]
    assert states(live.desk) == [(1, "replaced", "uploaded"), (2, "active", "uploaded")]
    assert states(wind) == [(1, "active", "uploaded")]
    assert all(file.was_known for file in record_files(live.switchboard, live.desk, paths))


def test_the_clock_is_the_wall_clock(live):
    live.go_to(EVE, "11:50")
    overview = live.desk.call(GetOverview())
    assert (overview.now, overview.next_closure.time) == (moment(EVE, "11:50"), moment(EVE, "12:00"))
    with pytest.raises(Refusal, match="only keeps your own record"):
        live.desk.call(AdvanceClock())


def test_she_is_reminded_of_what_is_left_to_do(live):
    def left():
        return [str(one.text) for found in near_the_gate(live.home)[1].values() for one in found]

    label = str(solar(1).key.label)
    assert left() == []
    live.go_to(EVE, "11:00")
    assert left() == ["There is no offer for 2026-06-18."]
    draft = live.desk.files.draft(solar(1).key)
    draft.save(draft_of(solar(1), Terms.standard(RO, DAY)))
    assert left() == [f"{label} is not exported yet."]
    live.export(solar(1))
    assert left() == [f"{label}: version 1 is not ticked as uploaded."]
    live.desk.call(MarkOffer(live.desk.call(ListOffers())[0].id, PortalState.UPLOADED))
    assert left() == []
    draft.save(draft_of(solar(2), Terms.standard(RO, DAY)))
    assert left() == [f"{label} has changed since version 1 was exported."]


def test_a_past_days_debt_counts_as_paid_unless_she_says_otherwise(open_live):
    live = open_live(guarantee="100000")

    def unpaid():
        return [(debt.day, debt.outstanding) for debt in live.desk.call(GetGuarantee()).unpaid]

    live.record(offer((1, 600, 10), side="buy"))
    live.go_to(EVE, "14:00")
    live.publish(500)
    owed = [(DAY, Decimal("-6051.51"))]  # 10 MWh at 500 and a fee of 1.25, with VAT at 21 %
    assert unpaid() == owed
    live.go_to(TOMORROW, "00:00")
    assert unpaid() == []
    live.desk.call(MarkDebt(DAY, paid=False))
    live.go_to(TOMORROW + timedelta(3), "09:00")
    assert unpaid() == owed
    live.desk.call(MarkDebt(DAY, paid=True))
    assert unpaid() == []


def test_a_real_code_cannot_be_changed_under_its_record(live):
    with pytest.raises(Refusal, match="add a company"):
        live.desk.call(ChangeCompany(EIC, Company(OTHER_EIC, "Solar")))
    live.desk.call(ChangeCompany(EIC, changed := Company(EIC, "Sun", Decimal("8.4"), Decimal(5000))))
    assert live.desk.call(ListCompanies()) == [changed]


def test_the_banks_rate_replaces_a_typed_one_and_is_held_against_the_export(open_live):
    live = open_live(rate=None)
    save_export(live.desk, live.judge(offer((1, "-3180", 1)), rate=Decimal("5.3")), live.home.path / "a.xml")
    library_of(live.home).add_rates([Rate(rate_day(DAY, RO.bank_holidays), "RON", Decimal("5.1"), "Bank")])
    assert take_published(live.desk) == []
    live.go_to(EVE, "11:30")
    ((off_scale, _),) = near_the_gate(live.home)[1].values()
    assert "outside the day's scale, -3060.00 to 20400.00" in str(off_scale.text)
    (slip,) = live.judge(offer((1, 0, 1)), rate=Decimal(51)).warnings
    assert str(slip.message) == "You gave the rate 51, and the record has 5.1 for that day."


def test_a_warning_that_she_has_not_seen_stops_the_export(live, tmp_path):
    judged = live.judge(solar(1))
    live.go_to(EVE, "12:01")
    with pytest.raises(UserError, match="new warning"):
        save_export(live.desk, judged, tmp_path / "late.xml")
    assert states(live.desk) == []


def test_a_draft_is_compared_with_the_version_that_was_sent(live):
    live.record(solar(3))
    live.export(solar(5))
    live.desk.files.draft(solar(5).key).save(draft_of(solar(5), Terms.standard(RO, DAY)))
    live.desk.call(MarkOffer(live.desk.call(ListOffers())[0].id, PortalState.NEVER_SENT))
    (reminder,) = morning_of(live.desk, bidding_of(live.desk)).reminders
    assert "has changed since version 1" in str(reminder.text)
    record_files(live.switchboard, live.desk, [live.home.path / "export.xml"])
    assert states(live.desk)[-1] == (2, "active", "uploaded")


def test_an_estimate_that_rests_on_an_unticked_export_says_so(live):
    live.export(solar(5))
    live.publish(100)
    live.go_to(TOMORROW, "13:00")
    (reminder,) = morning_of(live.desk, bidding_of(live.desk)).reminders
    assert "the estimate counts version 1, which is not ticked" in str(reminder.text)
    assert f"{DAY} are counted, but are not ticked as uploaded." in str(month_of(live.desk, DAY).gaps[-1])
