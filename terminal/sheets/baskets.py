"""A basket of intraday orders from a sheet."""

from datetime import UTC, datetime
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.orders import Restriction, Ticket, usual_restriction
from terminal.market.profile import MarketProfile
from terminal.market.rules import IntradayRules
from terminal.sheets.intervals.labels import read_labels, wall_time
from terminal.sheets.list_rows import TRADE_HEADINGS, ListLayout, ListRow, read_rows
from terminal.sheets.reading.cells import Cell, folded, quoted
from terminal.text import msg

_HEADINGS = {
    "restriction": "restriction|restrictie",
    "peak": "peak|varf|transa",
    "delta": "(price )?delta|pas de pret",
    "until": "(good )?until|(valabil )?pana la",
    "note": "notes?|comments?|remarks?|nota|observatii",
}


def read_basket(
    content: bytes, profile: MarketProfile, decimal: str | None = None, market: str | None = None
) -> list[Ticket]:
    """All of it or, with a `UserError` that names the cells, none. The exchange judges the orders."""
    rules = profile.market(IntradayRules, market)
    most = rules.max_basket
    layout = ListLayout(
        TRADE_HEADINGS | _HEADINGS,
        required=("day", "contract", "side", "price", "quantity"),
        numbers=("price", "quantity", "peak", "delta"),
        days=("day",),
        most_rows=most,
        not_found=msg("A basket is one sheet with the columns day, contract, side, price and quantity."),
        wrong_length=msg("A basket holds 1 to {most} orders.", most=most),
        currency=profile.price_currency(rules.id),
    )
    return read_rows(content, profile, layout, decimal, lambda row: _ticket(row, rules.id))


def _ticket(row: ListRow, market: str) -> Ticket:
    contract = row.needed("contract", row.contract_on(row.needed("day", row.day_in("day")), market))
    return Ticket(
        contract,
        row.side(),
        row.needed("price", row.amount),
        row.needed("quantity", row.amount),
        row.optional("restriction", _restriction) or usual_restriction(contract),
        row.optional("peak", row.amount) or None,
        row.optional("delta", row.amount) or Decimal(0),
        row.optional("until", lambda cell: _until(cell, row.profile)),
    )


def _until(cell: Cell, profile: MarketProfile) -> datetime:
    (label,) = read_labels([cell])
    if not label or label.day is None or label.minute is None or label.until is not None or label.clock:
        raise UserError(msg("“{text}” is not a time. Write it like 2026-10-24T09:00.", text=quoted(cell)))
    moment = wall_time(label.day, label.minute)
    return moment.replace(tzinfo=label.zone(profile.clock), fold=label.fold or 0).astimezone(UTC)


def _restriction(cell: Cell) -> Restriction:
    code = folded(cell).upper().replace("NONE", "NON")
    if code in list(Restriction):
        return Restriction(code)
    raise UserError(msg("“{text}” is not a restriction. Write NON, IOC, FOK or AON.", text=quoted(cell)))
