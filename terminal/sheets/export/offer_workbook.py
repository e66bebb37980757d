"""An offer as a workbook that imports back unchanged, and a blank one to fill in."""

from decimal import Decimal

from terminal.market.amounts import plain
from terminal.market.offer import Offer, OfferKey
from terminal.market.profile import MarketProfile
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.export.workbook_writer import Value, WorkbookWriter
from terminal.text import tr

_BLANK_PAIRS = 4


def offer_workbook(offer: Offer, profile: MarketProfile) -> bytes:
    """Steps in the pairs layout, which keeps their order, and blocks on a second sheet."""
    writer = WorkbookWriter()
    _add_steps(writer, offer, profile)
    _add_blocks(writer, offer, profile)
    return writer.finish()


def blank_template(key: OfferKey, profile: MarketProfile) -> bytes:
    return offer_workbook(Offer(key.day, key.side, key.minutes), profile)


def _add_steps(writer: WorkbookWriter, offer: Offer, profile: MarketProfile) -> None:
    curves = offer.curves()
    headers = [tr("Interval"), f"{tr('Time')} ({profile.clock_name})"]
    for number in range(1, max(map(len, curves.values()), default=_BLANK_PAIRS) + 1):
        headers += [f"{tr('Price')} {number} ({profile.currency}/MWh)", f"{tr('Quantity')} {number} (MW)"]
    # Every interval has a row, so that a part of the day never looks like a whole day of another length.
    times = {interval.number: interval.label for interval in profile.day(offer.day).intervals(offer.minutes)}
    rows: list[list[Value]] = []
    for number in sorted(times.keys() | curves.keys()):
        rows.append([number, times.get(number)])
        for step in curves.get(number, []):
            rows[-1] += _amounts(step.price, step.quantity, profile)
    origin = ExportStamp("steps", profile.code, offer.key)
    writer.add_sheet(tr("Steps"), headers, rows, title=str(origin), fixed_columns=2)


def _add_blocks(writer: WorkbookWriter, offer: Offer, profile: MarketProfile) -> None:
    price, quantity = f"{tr('Price')} ({profile.currency}/MWh)", f"{tr('Quantity')} (MW)"
    headers = [tr("Identification"), tr("Block definition"), price, quantity, tr("Parent")]
    rows: list[list[Value]] = [
        [block.id, block.name, *_amounts(block.price, block.quantity, profile), block.parent]
        for block in offer.blocks
    ]
    writer.add_sheet(tr("Blocks"), headers, rows, title=str(ExportStamp("blocks", profile.code, offer.key)))


def _amounts(price: Decimal, quantity: Decimal, profile: MarketProfile) -> list[Value]:
    return [
        Decimal(plain(price, profile.price_decimals)),
        Decimal(plain(quantity, profile.quantity_decimals)),
    ]
