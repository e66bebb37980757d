"""A day's flow-based constraints from a sheet: one a row, with a column of factors for each zone."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import fits
from terminal.market.flow_based import (
    MOST_CONSTRAINTS,
    ConstraintCheck,
    FlowDomain,
    NetworkConstraint,
    check_domain,
)
from terminal.market.profile import MarketProfile
from terminal.sheets.list_rows import ListLayout, ListRow, read_rows
from terminal.sheets.reading.cells import Cell, cell_text, quoted
from terminal.text import msg

_HEADINGS = {
    "name": "name|id|constraint|cnec|nume|denumire|restrictie",
    "first": "first( interval)?|primul( interval)?",
    "last": "last( interval)?|ultimul( interval)?",
    "ram": "ram|margin|marja",
    "note": "notes?|comments?|remarks?|nota|observatii",
}


def read_constraints(
    content: bytes, profile: MarketProfile, day: date, decimal: str | None = None
) -> FlowDomain:
    """All of them or, with a `UserError` that names the cells or rows, none.

    The zones that have a column make up the region, and an empty factor is zero.
    """
    factors = {zone: f"(ptdf[ _]?)?{re.escape(zone.lower())}" for zone in profile.zones}
    layout = ListLayout(
        _HEADINGS | factors,
        required=("name", "first", "last", "ram"),
        numbers=("ram", *factors),
        days=(),
        most_rows=MOST_CONSTRAINTS,
        not_found=msg(
            "A list of constraints is one sheet with the columns name, first, last and RAM, "
            "and one for each zone of the region."
        ),
        wrong_length=msg("A list holds 1 to {most} constraints.", most=MOST_CONSTRAINTS),
    )
    check = ConstraintCheck(profile.zones, profile, day)

    def read(row: ListRow) -> NetworkConstraint:
        constraint = _constraint(row, factors)
        try:
            check.add(constraint)
        except UserError as error:
            raise UserError(msg("Row {row}: {fault}", row=row.number + 1, fault=error.message)) from None
        return constraint

    constraints = read_rows(content, profile, layout, decimal, read)
    domain = FlowDomain(tuple(constraints[0].ptdf), tuple(constraints))
    check_domain(domain, profile, day)
    return domain


def _constraint(row: ListRow, zones: Mapping[str, str]) -> NetworkConstraint:
    return NetworkConstraint(
        " ".join(row.needed("name", cell_text).split()),
        row.needed("first", _interval(row)),
        row.needed("last", _interval(row)),
        row.needed("ram", row.amount),
        {zone: row.optional(zone, row.amount) or Decimal(0) for zone in zones if zone in row.cells},
    )


def _interval(row: ListRow) -> Callable[[Cell], int]:
    def read(cell: Cell) -> int:
        if not fits(number := row.amount(cell), 0):
            raise UserError(msg("“{text}” is not the number of an interval.", text=quoted(cell)))
        return int(number)

    return read
