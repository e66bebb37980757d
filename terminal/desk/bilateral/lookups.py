"""Finds one auction, contract or notification by its number."""

from datetime import date

from terminal.errors import UserError
from terminal.exchange.api.bilateral.auctions import Deal, ListDeals, ListTenders, Tender
from terminal.exchange.api.bilateral.schedules import GetSchedules, Schedule
from terminal.exchange.api.interface import Session
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.text import msg


def tender_by_id(session: Session, tender_id: int) -> Tender:
    for tender in session.call(ListTenders(FIRST_DAY, LAST_DAY)):
        if tender.id == tender_id:
            return tender
    raise UserError(msg("There is no auction {id}.", id=tender_id))


def deal_by_id(session: Session, deal_id: int) -> Deal:
    for deal in session.call(ListDeals(FIRST_DAY, LAST_DAY)):
        if deal.id == deal_id:
            return deal
    raise UserError(msg("You have no contract {id}.", id=deal_id))


def schedule_by_id(session: Session, agreement_id: int, day: date) -> Schedule:
    for schedule in session.call(GetSchedules(day)).schedules:
        if schedule.agreement_id == agreement_id:
            return schedule
    raise UserError(msg("You are no party to such a contract on {day}.", day=day))
