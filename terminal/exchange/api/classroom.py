"""A class on a practice exchange: enrolling it, and watching over it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.auth.certificates import Certificate
from terminal.exchange.api.interface import OPERATORS, Command, Request
from terminal.exchange.api.participants import Standing
from terminal.market.roster import Student


@dataclass(frozen=True, slots=True)
class Applicant:
    student: Student
    public_key: bytes  # DER


@dataclass(frozen=True, slots=True)
class Enrolment:
    name: str
    company: str
    eic: str
    certificate: Certificate | None  # None: she holds one already


@dataclass(frozen=True)
class EnrolClass(Command[list[Enrolment]]):
    """Registers students' companies under made-up codes, and certifies their keys: all of them or none.

    A company that is registered already stays as it is, and so does a student with a certificate in force.
    """

    roles = OPERATORS
    applicants: tuple[Applicant, ...]


@dataclass(frozen=True, slots=True)
class CompanyState:
    eic: str
    name: str
    standing: Standing
    connected: tuple[str, ...]  # the holders who are at a served desk now
    # For the delivery day that was asked for:
    sell_offers: int
    buy_offers: int
    net_sales: Decimal  # MWh traded in all markets; below zero for a net buyer
    result: Decimal  # the net of its settlement notes, with fees and VAT
    # Over all days:
    active_orders: int
    exposure: Decimal  # its unpaid debts, and before VAT the most that its bids and open trades could cost
    free_guarantee: Decimal  # for day-ahead offers
    total_result: Decimal


@dataclass(frozen=True)
class ListCompanyStates(Request[list[CompanyState]]):
    """Lists who of each real company is connected, what it has bid for a day, and its exposure and result."""

    roles = OPERATORS
    day: date
