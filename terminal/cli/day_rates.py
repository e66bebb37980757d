"""Each delivery day's own euro rate, for the commands that go through many days."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.banking import rate_day
from terminal.market.prices import EURO, DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg, tr

RateFiles = Annotated[
    list[Path] | None,
    typer.Option("--rates", metavar="FILE", help=tr("The National Bank's rates, for each day's own.")),
]


class RatesByDay:
    """`--rate` is that of one day. Any other takes its own, from the rate files or else from those kept."""

    def __init__(
        self, home: Home, profile: MarketProfile, files: Sequence[Path], rate: Decimal | None, day: date
    ) -> None:
        self._home, self._profile, self._rate, self._day = home, profile, rate, day
        self._published: dict[date, Decimal] = {}
        for path in files:
            self._read(path)

    def _read(self, path: Path) -> None:
        from terminal.feeds import read_rates

        for rate in read_rates(read_file(path)):
            if rate.currency != self._profile.currency:
                raise UserError(
                    msg(
                        "The rates in {path} are in {theirs}, and this market trades in {ours}.",
                        path=path,
                        theirs=rate.currency,
                        ours=self._profile.currency,
                    )
                )
            self._published[rate.day] = rate.rate

    @property
    def given(self) -> bool:
        """Whether she named any rate, and so expects the home currency."""
        return bool(self._rate or self._published)

    def own(self, day: date) -> Decimal | None:
        from terminal.desk.prices.sources import library_of

        if self._rate and day == self._day:
            return self._rate
        if published := self._published.get(rate_day(day, self._profile.bank_holidays)):
            return published
        kept = library_of(self._home).rate_for(day, self._profile)
        return kept.rate if kept else None

    def converted(self, days: Sequence[DayPrices]) -> tuple[list[DayPrices], list[Message]]:
        """The days in the home currency, and a note if some had to borrow `--rate`."""
        converted, borrowing = [], []
        for prices in days:
            if prices.currency == EURO:
                if not (rate := self.own(prices.day)):
                    borrowing.append(prices.day)
                prices = prices.converted(self._profile.currency, rate or self._borrowed(prices.day))
            converted.append(prices)
        note = msg(
            "Days without a rate of their own were converted at {rate}, so their values are estimates: "
            "{count} in all, from {first}. Give the National Bank's file with --rates.",
            rate=self._rate,
            count=len(borrowing),
            first=min(borrowing, default=""),
        )
        return converted, [note] if borrowing else []

    def _borrowed(self, day: date) -> Decimal:
        if self._rate is None:
            raise UserError(
                msg(
                    "The prices of {day} are in EUR, and the rate of {bank_day} is missing. "
                    "Give the National Bank's file with --rates, or one rate with --rate.",
                    day=day,
                    bank_day=rate_day(day, self._profile.bank_holidays),
                )
            )
        return self._rate
