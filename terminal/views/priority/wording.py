"""What the screens of priority production say alike."""

from decimal import Decimal

from terminal.desk.reports.wording import price_text
from terminal.text import readable, tr


def scheme_text(resale_price: Decimal | None, currency: str) -> str:
    if resale_price is None:
        return tr("contracts for difference")
    return tr("resale at {price}", price=price_text(resale_price, currency))


def percent_text(percent: Decimal) -> str:
    return f"{readable(str(percent))} %"
