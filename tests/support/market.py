"""An exchange in a scratch folder, and short ways to make offers."""

from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from terminal.auth.certificates import Role
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import (
    ListParticipants,
    RegisterParticipant,
    Registration,
    UpdateParticipant,
)
from terminal.exchange.api.trail import ListAudit
from terminal.exchange.embedded.folder import Founding
from terminal.market.calendar import FIRST_DAY, LAST_DAY, ONE_DAY, instant
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.parties import practice_eic
from terminal.market.terms import Terms
from terminal.market.timetable import Milestone
from terminal.shipped import load_profile
from tests.support.server import RunningServer

PIN = "2468"
EIC = "30XROSOLAR-----B"
SHORT_DAY, DAY, LONG_DAY = date(2026, 3, 29), date(2026, 6, 18), date(2026, 10, 25)
RO, MD = load_profile("ro"), load_profile("md")
TERMS = Terms.standard(RO, DAY, Decimal("5.1"))


def offer(*steps, side="sell", day=DAY, minutes=60, blocks=()):
    """Steps are (interval, price, quantity); blocks are (id, name, price, quantity[, parent])."""
    return Offer(
        day,
        Side(side),
        minutes,
        tuple(Step(interval, Decimal(price), Decimal(quantity)) for interval, price, quantity in steps),
        tuple(
            Block(id, name, Decimal(price), Decimal(mw), *parent) for id, name, price, mw, *parent in blocks
        ),
    )


def rules(problems):
    return sorted(problem.rule.value for problem in problems)


class WallClock:
    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now


class Market(ExitStack):
    """Starts on the morning before `day`, with its founder signed in as trader and as operator."""

    def __init__(
        self,
        folder,
        market="ro",
        day=DAY,
        *,
        practice=True,
        overrides="",
        database=None,
        served=False,
        found=Home.found_exchange,
        **figures,
    ):
        super().__init__()
        self.day, self.profile = day, load_profile(market)
        self.wall = WallClock(instant(day - ONE_DAY, self.profile.gates.offers_open, self.profile.clock))
        self.home = self.host = Home(folder, self.wall)
        if overrides:
            self.home.exchange_folder.mkdir(parents=True)
            (self.home.exchange_folder / "market.toml").write_text(overrides)
        amounts = {name: Decimal(value) for name, value in figures.items()}
        found(self.home, Founding(market, "Solar", EIC, PIN, practice=practice, database=database, **amounts))
        if served:
            self._connect_from(Home(folder.with_name(f"{folder.name}-desk"), self.wall))
        self.trader, self.operator = map(self.sign_in, self.home.wallet.certificates())
        self.profile = self.trader.profile

    def _connect_from(self, elsewhere):
        """From now on `home` is another computer's, and `host` is the exchange's."""
        self.server = self.enter_context(RunningServer(self.host, PIN))
        for certificate in self.host.wallet.certificates():
            venue = replace(self.host.wallet.venue(certificate), address=self.server.address)
            elsewhere.wallet.add(certificate, self.host.wallet.key_file(certificate).read_bytes(), venue)
        self.home = elsewhere

    def sign_in(self, certificate):
        return self.enter_context(closing(Desk.sign_in(self.home, certificate, PIN)))

    def newcomer(self, name, **details):
        eic = practice_eic(name)
        self.operator.call(RegisterParticipant(Registration(eic, name, **{"brp": eic} | details)))
        self.operator.call(LodgeGuarantee(eic, LodgedGuarantee(Decimal(10**9), FIRST_DAY, LAST_DAY)))
        return self.colleague(f"{name} trader", eic=eic)

    def colleague(self, holder, role="trader", eic=EIC):
        return self.sign_in(credentials.issue_here(self.operator, eic, holder, Role(role), PIN))

    def update(self, desk, **changes):
        """Changes a company's registration."""
        (own,) = desk.call(ListParticipants())
        self.operator.call(UpdateParticipant(replace(own.registration, **changes)))

    def lodge(self, desk, amount, first_day=FIRST_DAY, last_day=LAST_DAY):
        self.operator.call(LodgeGuarantee(desk.eic, LodgedGuarantee(Decimal(amount), first_day, last_day)))

    def override(self, text):
        """Restarts the exchange with other overrides. Gives the founder's new desk."""
        (self.host.exchange_folder / "market.toml").write_text(text)
        if self.home is not self.host:
            self.server.stop()
            self.server.start()
        self.trader, self.operator = (
            self.sign_in(d.signer.certificate) for d in (self.trader, self.operator)
        )
        return self.trader

    def at(self, clock_time, days_later=0):
        """An instant of the trading day, such as "12:30"."""
        moment = datetime.fromisoformat(f"{self.day + timedelta(days_later - 1)}T{clock_time}")
        return moment.replace(tzinfo=self.profile.clock).astimezone(UTC)

    def go_to(self, milestone, day=None):
        day, milestone = day or self.day, Milestone(milestone)
        if self.trader.exchange.info.practice:
            self.trader.call(AdvanceClock(milestone, day))
        else:
            self.wall.now = self.trader.call(GetTimetable(day)).times[milestone]


def send(desk, bids):
    """Submits the next version."""
    return desk.submit(bids, desk.call(GetBiddingPosition(bids.key)).next_version)


def accepted(desk, bids):
    answer = send(desk, bids)
    assert answer.problems == ()
    return answer


def told(desk, action):
    """The sentences of her audit entries of one kind, oldest first."""
    return [str(entry.message) for entry in reversed(desk.call(ListAudit(action=Action(action))))]
