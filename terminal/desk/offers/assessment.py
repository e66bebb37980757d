"""Reads a draft as an offer, judges it by the rule book, and ties each fault to its cell."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Literal, NamedTuple

from terminal.desk.offers.draft import BlockRow, Cell, Draft, GridForm, Row, read_cell
from terminal.market.offer import Block, Offer, Step
from terminal.market.problems import Place, Problem, Rule
from terminal.market.terms import Terms
from terminal.market.validation import at_interval, check_offer, check_prices
from terminal.text import Message, excerpt, msg

Part = Literal["steps", "blocks"]


class Finding(NamedTuple):
    problem: Problem
    part: Part | None = None  # None: the offer as a whole
    cell: Cell = (0, 0)


@dataclass(frozen=True, slots=True)
class Assessment:
    offer: Offer  # the bids that could be read
    findings: tuple[Finding, ...]
    complete: bool  # the offer holds everything that was typed


class _ReadRow(NamedTuple):
    steps: tuple[Step, ...]
    columns: tuple[int, ...]  # of each step's quantity
    faults: tuple[tuple[int, Message], ...]


def assess(
    draft: Draft, terms: Terms, judge: Callable[[Offer, Terms], Iterable[Problem]] = check_offer
) -> Assessment:
    """`judge` is the rule book, for a market other than the day-ahead auction."""
    places = terms.profile.price_decimals, terms.profile.quantity_decimals
    header = draft.rows[0] if draft.form is GridForm.MATRIX else None
    rows = [_read_row(n, row, header, *places) for n, row in enumerate(draft.rows[1 if header else 0 :], 1)]
    unreadable = [
        Finding(Problem(Rule.MALFORMED, at_interval(n, fault)), "steps", (draft.row_of(n), column))
        for n, row in enumerate(rows, 1)
        for column, fault in row.faults
    ]
    blocks = _read_blocks(draft, places, unreadable)
    header_findings = list(_check_header(draft, terms)) if header else []
    steps = tuple(chain.from_iterable(row.steps for row in rows))
    offer = Offer(draft.key.day, draft.key.side, draft.key.minutes, steps, tuple(blocks.values()))

    def locate(place: Place) -> Cell:
        if place.part == "blocks":
            return list(blocks)[place.index], BlockRow._fields.index(place.field)
        interval = steps[place.index].interval
        return draft.row_of(interval), columns[place.index] - (place.field == "price")

    columns = list(chain.from_iterable(row.columns for row in rows))
    findings = header_findings + unreadable
    for problem in judge(offer, terms) if steps or blocks else ():
        if problem.place is None:
            findings.append(Finding(problem))
        elif not (header and problem.place.part == "steps" and problem.place.field == "price"):
            findings.append(Finding(problem, problem.place.part, locate(problem.place)))
    complete = all(finding.problem.rule is not Rule.MALFORMED for finding in findings)
    return Assessment(offer, tuple(findings), complete)


@lru_cache(maxsize=2000)
def _read_row(interval: int, row: Row, header: Row | None, price_places: int, places: int) -> _ReadRow:
    """Cached, since an edit leaves all the other rows as they were."""
    steps, columns, faults = [], [], []
    for column in range(len(row)) if header else range(1, len(row), 2):
        price = read_cell(header[column] if header else row[column - 1], price_places)
        quantity = read_cell(row[column], places)
        if isinstance(price, Message) and not header:
            faults.append((column - 1, price))
        if isinstance(quantity, Message):
            faults.append((column, quantity))
        elif quantity is None and isinstance(price, Decimal) and not header:
            faults.append(
                (column, msg("The price {price} has no quantity. Type one, or clear it.", price=price))
            )
        elif quantity and price is None and not header:
            faults.append(
                (
                    column - 1,
                    msg("The quantity {quantity} has no price. Type one, or clear it.", quantity=quantity),
                )
            )
        elif quantity and isinstance(price, Decimal):  # zero is no bid, as in a sheet
            steps.append(Step(interval, price, quantity))
            columns.append(column)
    return _ReadRow(tuple(steps), tuple(columns), tuple(faults))


def _check_header(draft: Draft, terms: Terms) -> Iterator[Finding]:
    """A column's price is judged once, and as soon as it is typed, rather than in each interval."""
    prices: dict[int, Decimal] = {}
    for column, typed in enumerate(draft.rows[0]):
        price = read_cell(typed, terms.profile.price_decimals)
        if isinstance(price, Message):
            yield Finding(Problem(Rule.MALFORMED, price), "steps", (0, column))
        elif price is None and any(
            read_cell(row[column], terms.profile.quantity_decimals) for row in draft.rows[1:]
        ):
            text = msg("This column has quantities, and no price. Type it in the top row.")
            yield Finding(Problem(Rule.MALFORMED, text), "steps", (0, column))
        elif price is not None and (
            not draft.is_locked((0, column), terms) or any(row[column] for row in draft.rows[1:])
        ):
            prices[column] = price
    for position, (rule, _, message) in check_prices(draft.key.side, list(prices.values()), terms):
        yield Finding(Problem(rule, message), "steps", (0, list(prices)[position]))


def _read_blocks(draft: Draft, places: tuple[int, int], unreadable: list[Finding]) -> dict[int, Block]:
    blocks = {}
    for index, row in enumerate(draft.blocks):
        price, quantity = read_cell(row.price, places[0]), read_cell(row.quantity, places[1])
        if isinstance(price, Decimal) and isinstance(quantity, Decimal):
            blocks[index] = Block(row.id, row.name, price, quantity, row.parent or None)
        for field, value, missing in (
            ("price", price, msg("Type its price.")),
            ("quantity", quantity, msg("Type its quantity.")),
        ):
            if not isinstance(value, Decimal):
                text = msg("Block {id}: {fault}", id=excerpt(row.id), fault=value or missing)
                unreadable.append(
                    Finding(Problem(Rule.MALFORMED, text), "blocks", (index, row._fields.index(field)))
                )
    return blocks
