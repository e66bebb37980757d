"""Contracts and intraday trades made elsewhere, from a sheet."""

from terminal.market.contracts import Contract
from terminal.market.outside_trade import OutsideTrade
from terminal.market.products import SHAPES, Product, parse_shape
from terminal.market.profile import MarketProfile
from terminal.sheets.list_rows import TRADE_HEADINGS, ListLayout, ListRow, contract_text, read_rows
from terminal.sheets.reading.cells import Cell, cell_text
from terminal.text import msg

_MOST_ROWS = 5000
_LAYOUT = ListLayout(
    {
        **TRADE_HEADINGS,
        "last": "last day|ultima zi",
        "reference": "reference|referinta|id|notes?|comments?|remarks?|nota|observatii",
    },
    required=("day", "contract", "side", "quantity"),
    numbers=("price", "quantity"),
    days=("day", "last"),
    most_rows=_MOST_ROWS,
    not_found=msg("A list of trades is one sheet with the columns day, contract, side and quantity."),
    wrong_length=msg("A list holds 1 to {most} trades.", most=_MOST_ROWS),
)


def read_outside_trades(
    content: bytes, profile: MarketProfile, decimal: str | None = None
) -> list[OutsideTrade]:
    """A row with a last day, or with a profile's name, is a contract. Any other is an intraday trade."""
    return read_rows(content, profile, _LAYOUT, decimal, _trade)


def _trade(row: ListRow) -> OutsideTrade:
    first, last = row.needed("day", row.day_in("day")), row.optional("last", row.day_in("last"))

    def contract(cell: Cell) -> Contract:
        text = contract_text(cell).strip().lower()
        if last is None and text not in SHAPES:
            return row.contract_on(first)(cell)
        product = Product(first, last or first, parse_shape(text))
        product.check(row.profile.clock)
        return Contract.of(product, row.profile)

    return OutsideTrade(
        row.needed("contract", contract),
        row.side(),
        row.needed("quantity", row.amount),
        row.optional("price", row.amount),
        " ".join((row.optional("reference", cell_text) or "").split()),
    )
