"""Which requests a live desk takes: its own, and those of any exchange that only read or keep a record."""

from typing import Any

from terminal.exchange.api import files, money, participants, position, trail
from terminal.exchange.api.day_ahead import gates, offers, results
from terminal.exchange.api.interface import Refusal, Request
from terminal.exchange.embedded.handlers import Handler, handler_of
from terminal.exchange.embedded.live import clock, days, estimates, market, meters, recording
from terminal.exchange.embedded.work import LIVE_HANDLERS
from terminal.text import msg

_SUBJECTS = (clock, days, estimates, market, meters, recording)  # they register its own handlers

_SHARED = {
    *(files.ListFiles, files.GetFile, gates.GetTimetable, position.GetPosition),
    *(money.GetGuarantee, money.ListRates, money.GetSettlementNote, money.GetStatement),
    *(offers.ListOffers, offers.GetOffer),
    *(offers.ListBlockDefinitions, offers.DefineBlock, offers.DeleteBlockDefinition),
    *(participants.ListParticipants, participants.RenewCertificate),
    *(results.GetResults, results.ListConfirmations),
    *(trail.ListAudit, trail.ListAuditDigests, trail.ListLog, trail.ListUsers, trail.VerifyAudit),
}


def live_handler(kind: type[Request[Any]]) -> Handler | None:
    if kind in _SHARED:
        return handler_of(kind)
    if kind not in LIVE_HANDLERS:
        raise Refusal(msg("The live desk only keeps your own record. Do this on the exchange's portal."))
    return LIVE_HANDLERS[kind]
