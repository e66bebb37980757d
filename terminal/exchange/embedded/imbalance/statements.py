"""What a party is shown of its month: the note as it was issued or, until then, the figures so far."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.metering import GetMeterTotals, MeterTotals
from terminal.exchange.api.imbalance.settlement import (
    GetImbalance,
    GroupShare,
    ImbalanceHour,
    ImbalanceStatement,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded import documents
from terminal.exchange.embedded.imbalance.figures import in_megas
from terminal.exchange.embedded.imbalance.memberships import groups_between
from terminal.exchange.embedded.imbalance.note_figures import MeterFigures, NoteFigures, note_figures
from terminal.exchange.embedded.imbalance.periods import calendar_of
from terminal.exchange.embedded.imbalance.reckoning import reckon
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import in_lei, in_mega, worth
from terminal.text import msg


@handles(GetImbalance)
def get_imbalance(work: Work, request: GetImbalance) -> ImbalanceStatement:
    month = calendar_of(work, request.month)
    if not work.caller.is_tso:
        own = work.subject().eic
        groups = groups_between(work, month.first_day, month.last_day)
        if led := [each for each in groups if (each.member, each.leader) == (request.participant, own)]:
            whole = _statement(work, work.as_tso().subject(request.participant), month, None)
            hours = (hour for hour in whole.hours if any(m.first <= hour.day <= m.last for m in led))
            return replace(whole, hours=tuple(hours), shares=(), document=None, redistribution=None)
    return _statement(work, work.subject(request.participant), month, request.version)


def _statement(
    work: Work, party: ParticipantRow, month: MeteredMonth, version: int | None
) -> ImbalanceStatement:
    first = month.first_day
    names = {each.eic: each.name for each in parties_at_home(work)}
    if party.eic not in names:
        raise Refusal(msg("{name} is in another bidding zone.", name=party.name))
    issued = documents.read(work, party, DocumentKind.IMBALANCE_NOTE, first, NoteFigures, version)
    if version is not None and not issued:
        raise Refusal(msg("The note has no version {version}.", version=version))
    document, figures = issued or (None, note_figures(reckon(work, first, party), party.eic))
    shares = (
        GroupShare(
            s.party, names[s.party], in_mega(s.surplus), in_mega(s.deficit), in_lei(s.amount), in_lei(s.cost)
        )
        for s in figures.shares
    )
    redistribution = in_lei(figures.redistribution) if document else None
    hours = tuple(_hours(figures, month, names))
    return ImbalanceStatement(party.eic, party.name, first, hours, tuple(shares), document, redistribution)


def _hours(figures: NoteFigures, month: MeteredMonth, names: Mapping[str, str]) -> Iterator[ImbalanceHour]:
    f, estimated = figures, set(figures.estimated)
    for n, leader in enumerate(f.leader):
        yield ImbalanceHour(
            *month.labels[n],
            notified=in_mega(f.notified[n]),
            metered=in_mega(f.metered[n]),
            estimated=n in estimated,
            sold=in_mega(f.sold[n]),
            delivered=in_mega(f.metered[n] - f.sold[n] - f.imbalance[n]),
            imbalance=in_mega(f.imbalance[n]),
            day_ahead_price=in_lei(f.day_ahead_price[n]),
            price=in_lei(f.price[n]),
            reason=f.reason[n],
            amount=in_lei(f.amount[n]),
            cost=in_lei(worth(f.imbalance[n], f.day_ahead_price[n]) - f.amount[n]),
            leader=names[leader] if leader else "",
            group_imbalance=None if leader else in_mega(f.group_imbalance[n]),
            group_amount=None if leader else in_lei(f.group_amount[n]),
        )


@handles(GetMeterTotals)
def get_meter_totals(work: Work, request: GetMeterTotals) -> MeterTotals | None:
    party = work.subject(request.participant)
    kind = DocumentKind.GROUP_TOTALS if request.group else DocumentKind.METER_VALUES
    if not (issued := documents.read(work, party, kind, request.month, MeterFigures, request.version)):
        return None
    document, figures = issued
    estimated = set(figures.estimated)
    return MeterTotals(
        document,
        in_megas(figures.production),
        in_megas(figures.consumption),
        in_megas(figures.residual),
        tuple(hour in estimated for hour in range(len(figures.production))),
    )
