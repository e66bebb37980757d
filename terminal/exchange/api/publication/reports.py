"""The public reports: the TSO's for each day, and the exchange's for each month, all in aggregate."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.interface import EVERY_ROLE, Request
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class PublishedSeries:
    code: str  # for programs, like `ordered-mfrr-up`
    label: Message
    unit: str
    values: tuple[Decimal | None, ...]  # by hour; None if it is not published yet, or has no such figure


@dataclass(frozen=True, slots=True)
class ReportSection:
    code: str
    title: Message
    timing: Message  # when the rules have it published
    published: bool  # in whole or in part
    series: tuple[PublishedSeries, ...]


@dataclass(frozen=True, slots=True)
class SystemReport:
    day: date
    sections: tuple[ReportSection, ...]
    additional_cost: Decimal | None  # of the whole month, once it is settled. Below zero it is a revenue


@dataclass(frozen=True)
class GetSystemReport(Request[SystemReport]):
    """What the TSO has published about a delivery day. Each section appears at its time, to all alike."""

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True, slots=True)
class MarketShare:
    percent: Decimal
    own: bool
    company: str  # only in the operator's copy, which is for the regulator


@dataclass(frozen=True, slots=True)
class MarketSide:
    """The sellers or the buyers. With fewer than three, only the operator sees their shares."""

    energy: Decimal  # MWh
    participants: int
    shares: tuple[MarketShare, ...]  # the largest first
    concentration: int | None  # the Herfindahl–Hirschman index, up to 10,000


@dataclass(frozen=True, slots=True)
class MarketActivity:
    market: str  # its id
    volume: Decimal  # MWh: in each day, the larger of what was sold and what was bought
    percent: Decimal  # of all markets' volume
    daily_volumes: tuple[Decimal, ...]
    participants: int
    sellers: MarketSide
    buyers: MarketSide


@dataclass(frozen=True, slots=True)
class MarketReport:
    """By delivery day. Until it is `published`, only the operator sees its figures."""

    month: date
    publication: datetime
    published: bool
    markets: tuple[MarketActivity, ...] = ()
    volume: Decimal | None = None
    priority_volume: Decimal | None = None  # sold by priority producers and the central supplier
    consumption: Decimal | None = None  # metered. None until the TSO has settled the month
    churn: Decimal | None = None  # the volume ÷ the consumption


@dataclass(frozen=True)
class GetMarketReport(Request[MarketReport]):
    """The exchange's report on a month: volumes, participants, anonymous market shares and churn."""

    roles = EVERY_ROLE
    month: date
