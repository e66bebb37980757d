"""A live desk in a scratch folder, on a wall clock that the test moves."""

import atexit
import shutil
from contextlib import ExitStack, closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache
from tempfile import TemporaryDirectory

from terminal.desk.home import Home
from terminal.desk.live.exporting import ExportChoices, judge_export, record_file, save_export
from terminal.desk.offers.draft import Proposal
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.live import AddCompany, Company, TakePrices, TakeRates
from terminal.exchange.embedded.folder import Founding
from terminal.market.banking import rate_day
from terminal.market.prices import DayPrices
from terminal.shipped import load_profile
from terminal.xml.offer_writer import write_offer
from tests.support.market import DAY, EIC, PIN, WallClock

OTHER_EIC = "30XROWIND------X"


def moment(day, time, market="ro"):
    return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=load_profile(market).clock).astimezone(UTC)


@cache
def _founded(founding, now, _name):
    """Founding is slow, so tests get copies. One test's folders differ in their name, and so in keys."""
    original = TemporaryDirectory()
    atexit.register(original.cleanup)
    Switchboard(Home(original.name, lambda: now)).found_both(founding).desk.close()
    return original


class Live(ExitStack):
    """Starts at 09:00 on the day before `day`, with a practice exchange beside it."""

    def __init__(self, folder, market="ro", day=DAY, rate="5.1", **figures):
        super().__init__()
        self.day, self.market = day, market
        self.wall = WallClock(moment(day - timedelta(1), "09:00", market))
        self.home = Home(folder, self.wall)
        self.switchboard = Switchboard(self.home)
        amounts = {name: Decimal(value) for name, value in figures.items()}
        founding = Founding(market, "Solar", EIC, PIN, **amounts)
        shutil.copytree(_founded(founding, self.wall.now, folder.name).name, folder, dirs_exist_ok=True)
        for live in (True, False):
            self.switchboard.unlock(live, PIN)
        self.desk = self.open(company="")
        self.profile = self.desk.profile
        if rate and self.profile.needs_rate:
            self.rate(day, rate)

    def open(self, *, live=True, company=EIC):
        return self.enter_context(closing(self.switchboard.open(live=live, company=company).desk))

    def add_company(self, name="Wind", eic=OTHER_EIC):
        self.desk.call(AddCompany(Company(eic, name)))
        return self.open(company=eic)

    def go_to(self, day: date, time):
        self.wall.now = moment(day, time, self.market)

    def rate(self, day, rate="5.1"):
        self.desk.call(TakeRates({rate_day(day, self.profile.bank_holidays): Decimal(rate)}))

    def file(self, bids, version=1, sender=EIC):
        return write_offer(bids, self.profile, sender=sender, version=version, created=self.wall.now)

    def record(self, bids, version=1, desk=None):
        desk = desk or self.desk
        answer = record_file(desk, self.file(bids, version, desk.eic))
        assert answer.problems == ()
        return answer

    def judge(self, bids, desk=None, **choices):
        proposal = bids if isinstance(bids, Proposal) else Proposal(bids)
        return judge_export(desk or self.desk, proposal, ExportChoices(**choices))

    def export(self, bids, desk=None):
        export = self.judge(bids, desk)
        assert export.problems == ()
        save_export(desk or self.desk, export, self.home.path / "export.xml")
        return export

    def publish(self, prices, day=None):
        """One price for the whole day, or one for each hour."""
        day = day or self.day
        hourly = prices if isinstance(prices, list) else [prices] * self.profile.day(day).count(60)
        return self.desk.call(
            TakePrices(DayPrices(day, 60, tuple(map(Decimal, hourly)), self.profile.currency, "OPCOM"))
        )
