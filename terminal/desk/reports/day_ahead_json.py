"""The JSON of the commands and the client. It is public: keys may be added, but never renamed or removed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from terminal.market.amounts import exact, plain, rounded
from terminal.market.offer import Offer
from terminal.market.problems import Problem
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms, guarantee_value
from terminal.text import Message

if TYPE_CHECKING:  # `pzu check` needs none of the exchange, which is slow to load
    from terminal.exchange.api.day_ahead.offers import OfferVersion, Submission
    from terminal.exchange.api.day_ahead.results import Confirmation
    from terminal.exchange.api.objections import Objection
    from terminal.exchange.api.trail import AuditEntry

Json = dict[str, Any]


def dumps(document: object) -> str:
    return json.dumps(document, default=_as_text)


def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    if isinstance(value, date | Message):
        return str(value)
    raise TypeError(type(value))


def submission(answer: Submission) -> Json:
    key = answer.key
    return verdict(answer.problems, answer.warnings) | {
        "version": answer.version,
        "awaits_approval": answer.awaits_approval,
        "day": key and key.day,
        "side": key and key.side,
        "minutes": key and key.minutes,
    }


def verdict(problems: Sequence[Problem], warnings: Sequence[Problem]) -> Json:
    def listed(found: Sequence[Problem]) -> list[Json]:
        return [{"rule": p.rule, "message": p.message, "line": p.line} for p in found]

    return {"valid": not problems, "problems": listed(problems), "warnings": listed(warnings)}


def offer(read: Offer | None, terms: Terms) -> Json:
    if read is None:
        return {"day": None, "side": None, "minutes": None, "guarantee": None, "steps": [], "blocks": []}
    prices, quantities = terms.profile.price_decimals, terms.profile.quantity_decimals
    return {
        "day": read.day,
        "side": read.side,
        "minutes": read.minutes,
        "guarantee": rounded(guarantee_value(read, terms)),
        "steps": [
            {
                "interval": s.interval,
                "price": plain(s.price, prices),
                "quantity": plain(s.quantity, quantities),
            }
            for s in read.steps
        ],
        "blocks": [
            {
                "id": block.id,
                "name": block.name,
                "first": min(terms.period(read, block), default=None),
                "last": max(terms.period(read, block), default=None),
                "price": plain(block.price, prices),
                "quantity": plain(block.quantity, quantities),
                "parent": block.parent,
            }
            for block in read.blocks
        ],
    }


def offer_version(version: OfferVersion) -> Json:
    return {
        "code": version.id,
        "identification": version.identification,
        "participant": version.participant,
        "day": version.key.day,
        "side": version.key.side,
        "minutes": version.key.minutes,
        "version": version.version,
        "status": version.status,
        "received": version.received,
        "user": version.user,
        "step_count": version.steps,
        "block_count": version.blocks,
        "energy": exact(version.energy),
        "guarantee": rounded(version.guarantee),
    }


def confirmation(trade: Confirmation, profile: MarketProfile) -> Json:
    prices, quantities = profile.price_decimals, profile.quantity_decimals
    return {
        "id": trade.id,
        "version": trade.version,
        "day": trade.day,
        "side": trade.side,
        "type": trade.type,
        "minutes": trade.minutes,
        "first": trade.first,
        "last": trade.last,
        "quantity": plain(trade.quantity, quantities),
        "price": plain(trade.price, prices),
        "energy": exact(trade.energy),
        "value": exact(trade.value, 2),
        "zone": trade.zone,
        "participant": trade.participant,
        "acer_code": trade.acer_code,
        "block": trade.block,
        "offer_identification": trade.offer_identification,
        "offer_code": trade.offer_id,
        "offer_version": trade.offer_version,
        "pairs": [
            {
                "price": plain(pair.price, prices),
                "quantity": plain(pair.quantity, quantities),
                "filled": plain(pair.filled, quantities),
            }
            for pair in trade.pairs
        ],
        "objection": trade.objection,
    }


def objection(filed: Objection) -> Json:
    return {
        "id": filed.id,
        "confirmation": filed.confirmation,
        "day": filed.day,
        "filed": filed.filed,
        "reason": filed.reason,
        "status": filed.status,
        "answer": filed.answer,
    }


def audit_entry(entry: AuditEntry) -> Json:
    return {
        "number": entry.number,
        "time": entry.time,
        "participant": entry.company or None,
        "user": entry.user,
        "action": entry.action,
        "message": entry.message,
        "details": entry.details,
        "chain": entry.chain,
    }
