"""Notices to everyone, and the decoupling that some of them announce."""

from datetime import timedelta

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.gates import NoticeCode, PostNotice
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import capacities, schedule
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.timetable import Milestone
from terminal.text import msg


@handles(PostNotice)
def post_notice(work: Work, request: PostNotice) -> None:
    day, code, profile = request.day, request.code, work.profile
    times = schedule.timetable(work, day).times
    text = checked_text(request.text, msg("The notice"), required=code is NoticeCode.GENERAL)
    borders = profile.neighbours if code.cuts_all_borders else request.borders
    if not set(borders) <= set(profile.neighbours):
        raise Refusal(
            msg("This market's neighbours are: {zones}.", zones=", ".join(profile.neighbours) or "–")
        )
    if code.cuts_all_borders or code.cuts_named_borders:
        if not borders:
            raise Refusal(msg("There is no border to decouple. Name at least one neighbouring zone."))
        schedule.require_unpublished(work, day)
        capacities.decouple(work, day, borders)
    named = ", ".join(f"{profile.zone}–{zone}" for zone in borders)
    record(work, Action.NOTICE, EVERYONE, day=day, code=code, title=code.label, borders=named, text=text)

    reopened_until = work.now + timedelta(minutes=profile.gates.reopen_minutes)
    if code.reopens_gate and reopened_until > times[Milestone.CLOSE]:
        schedule.move(work, day, Milestone.CLOSE, reopened_until)
    if (late := profile.gates.late_notifications.get(code)) and work.today == day - ONE_DAY:
        postponed = instant(work.today, late, profile.clock)
        if work.now < times[Milestone.NOTIFICATIONS] < postponed:
            schedule.move(work, day, Milestone.NOTIFICATIONS, postponed)
