"""One trader's whole day on a scratch exchange, through the same requests that the window sends."""

import secrets
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from terminal.cli.output import print_json, print_problems, print_report
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.offers.sample import sample_offer
from terminal.desk.reports import day_ahead, day_ahead_json
from terminal.desk.reports.columns import Columns, Report
from terminal.exchange.api.clock import AdvanceClock, GetOverview
from terminal.exchange.api.day_ahead.offers import CancelOffers, ListOffers
from terminal.exchange.api.day_ahead.results import GetResults, ListConfirmations
from terminal.exchange.api.money import GetSettlementNote
from terminal.exchange.api.objections import FileObjection, ListObjections
from terminal.exchange.api.trail import ListAudit, VerifyAudit
from terminal.exchange.embedded.folder import Founding
from terminal.market.offer import Side
from terminal.market.parties import practice_eic
from terminal.market.timetable import Milestone
from terminal.text import tr

_COMPANY = "Demo Solar"


def play_day(market: str, clock: Callable[[], datetime], json: bool) -> None:
    with TemporaryDirectory(prefix="pzu-demo-") as folder:
        home, pin = Home(Path(folder), clock), secrets.token_hex(8)
        home.found_exchange(Founding(market, _COMPANY, practice_eic(_COMPANY), pin))
        with closing(Desk.sign_in(home, home.wallet.certificates()[0], pin)) as desk:
            _play(desk, json)


def _play(desk: Desk, json: bool) -> None:
    profile, make = desk.profile, Columns(desk.profile)
    day = desk.call(GetOverview()).next_closure.day
    offer = sample_offer(profile, day)
    refused = desk.submit(replace(offer, steps=(*offer.steps, offer.steps[-1])), 1)
    desk.submit(replace(offer, blocks=()), 1)
    desk.submit(offer, 2)
    desk.submit(replace(offer, side=Side.BUY, steps=()), 1)
    desk.call(CancelOffers(day, Side.BUY))
    desk.call(AdvanceClock(Milestone.RESULTS, day))
    desk.call(FileObjection(desk.call(ListConfirmations(day))[0].id, tr("Please check this price.")))
    desk.call(AdvanceClock(Milestone.NOTIFICATIONS, day))

    trades = desk.call(ListConfirmations(day))
    results, note = desk.call(GetResults(day)), desk.call(GetSettlementNote(day))
    assert results is not None and note is not None  # noqa: PT018 (the day has been played)
    prices, verdict = results.zones[profile.zone].prices, desk.call(VerifyAudit())
    if json:
        outcome = {
            "simulated": True,
            "day": day,
            "prices": prices,
            "offers": [day_ahead_json.offer_version(version) for version in desk.call(ListOffers(day))],
            "trades": [day_ahead_json.confirmation(trade, profile) for trade in trades],
            "objections": [day_ahead_json.objection(filed) for filed in desk.call(ListObjections(day))],
            "net": note.settlement.net,
            "audit_valid": verdict.broken_at is None,
        }
        print_json(outcome)
        return
    print(
        tr(
            "A simulated day: {company} bids for {day} among simulated participants.",
            company=_COMPANY,
            day=day,
        )
    )
    print("\n" + tr("A first offer with a slip in it is refused:"))
    print_problems(refused.problems, ())
    print("\n" + tr("The offers that followed:"))
    print_report(Report.of("", day_ahead.offer_columns(make)[:10], desk.call(ListOffers(day))[::-1]))
    text = tr(
        "The simulated prices ran from {low} to {high} {currency}/MWh. The confirmations:",
        low=min(prices),
        high=max(prices),
        currency=profile.currency,
    )
    print("\n" + text)
    report = day_ahead.confirmations_report(desk.exchange.info, make, day, trades, brief=True)
    print_report(replace(report, totals=day_ahead.settlement_report(desk.exchange.info, make, note).totals))
    print("\n" + tr("The audit trail:"))
    for entry in reversed(desk.call(ListAudit())):
        print(f"{entry.time.astimezone(profile.clock):%H:%M}  {entry.message}")
    print(verdict.message)
