"""The live desk's lists and documents. Whatever rests on published prices is called an estimate."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from terminal.desk.live.month import Figures, Month
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.exchange.api.live import Company
from terminal.market.amounts import exact, rounded
from terminal.market.imbalance import Imbalance, ImbalanceLine
from terminal.market.outside_trade import OutsideTrade
from terminal.sheets.export.lists import Value
from terminal.text import tr

_Day = tuple[date, Figures]


def _energy(amount: Decimal | None) -> Decimal | None:
    """Meter values can have any number of decimals."""
    return None if amount is None else rounded(amount, 3)


def company_columns(make: Columns) -> list[Column[Company]]:
    return [
        Column(tr("Company"), lambda company: company.name),
        Column(tr("EIC"), lambda company: company.eic),
        make.megawatts(tr("Installed capacity"), lambda company: company.capacity),
        make.money(tr("Guarantee"), lambda company: company.guarantee),
    ]


def outside_trade_columns(
    make: Columns,
) -> list[Column[tuple[int, OutsideTrade]]]:
    return [
        Column(tr("Kind"), lambda x: tr("Contract") if x[1].contract.shape else tr("Intraday")),
        Column(
            f"{tr('Delivery')} ({make.profile.clock_name})",
            lambda x: str(x[1].contract.label(make.profile)),
        ),
        Column(tr("Side"), lambda x: str(x[1].side.label)),
        make.megawatts(tr("Quantity"), lambda x: x[1].quantity),
        make.energy(tr("Energy"), lambda x: x[1].quantity * x[1].contract.delivered_hours(make.profile)),
        make.price(tr("Price"), lambda x: x[1].price),
        Column(tr("Reference"), lambda x: x[1].reference),
    ]


def imbalance_columns(make: Columns, day: date) -> list[Column[ImbalanceLine]]:
    return [
        *make.periods(lambda line: (day, line.interval, line.interval)),
        make.energy(tr("Metered"), lambda line: _energy(line.metered)),
        make.energy(tr("Net sold"), lambda line: _energy(line.sold)),
        make.energy(tr("Imbalance"), lambda line: _energy(line.imbalance)),
        make.money(tr("Cost"), lambda line: line.cost),
        make.price(tr("Day-ahead"), lambda line: line.day_ahead_price),
        make.price(tr("Imbalance price"), lambda line: line.price),
        make.money(tr("Value"), lambda line: line.value),
    ]


def imbalance_totals(imbalance: Imbalance, currency: str) -> list[tuple[str, Value]]:
    return [
        (f"{tr('Surplus')} (MWh)", _energy(imbalance.surplus)),
        (f"{tr('Deficit')} (MWh)", _energy(imbalance.deficit)),
        (f"{tr('Imbalance value, estimated')} ({currency})", imbalance.value),
        (f"{tr('Imbalance cost, estimated')} ({currency})", imbalance.cost),
    ]


def imbalance_report(make: Columns, day: date, imbalance: Imbalance) -> Report:
    report = Report.of(
        tr("Estimated imbalance {day}", day=day), imbalance_columns(make, day), imbalance.lines
    )
    return replace(report, totals=imbalance_totals(imbalance, make.profile.currency))


def month_columns(make: Columns, month: Month) -> list[Column[_Day]]:
    """A side that she did not trade has no columns."""

    def priced(figure: Callable[[Figures], Decimal]) -> Callable[[_Day], Decimal | None]:
        """Without the day's prices it is not known, which is not zero."""
        return lambda row: None if row[1].base_price is None else figure(row[1])

    total, columns = month.total, list[Column[_Day]]([Column(tr("Delivery day"), lambda row: row[0])])
    if total.sold or not total.bought:
        columns += [
            make.energy(tr("Sold"), priced(lambda day: day.sold)),
            make.price(tr("Sold at"), lambda row: row[1].sale_price),
        ]
    if total.bought:
        columns += [
            make.energy(tr("Bought"), priced(lambda day: day.bought)),
            make.price(tr("Bought at"), lambda row: row[1].purchase_price),
        ]
    return [
        *columns,
        make.price(tr("Base"), lambda row: row[1].base_price),
        make.money(tr("Income"), priced(lambda day: day.value)),
        make.money(tr("Imbalance cost"), lambda row: row[1].imbalance and row[1].imbalance.cost),
        Column(f"{tr('Forecast error')} (%)", lambda row: row[1].forecast_error),
        Column(f"{tr('Negative prices')} (h)", priced(lambda day: Decimal(exact(day.negative_hours, 2)))),
        make.energy(tr("Metered"), lambda row: _energy(row[1].metered)),
    ]


def month_report(make: Columns, company: str, month: Month) -> Report:
    title = tr("Estimated report for {month}", month=f"{month.first_day:%Y-%m}")
    about = tr("Estimated from published prices, before fees and VAT. It is not an invoice.")
    report = Report.of(title, month_columns(make, month), list(month.days.items()))
    heading = [company, about, *map(str, month.gaps)]
    return replace(report, heading=heading, totals=_month_totals(month.total, make.profile.currency))


def _month_totals(total: Figures, currency: str) -> list[tuple[str, Value]]:
    unit = f"({currency}/MWh)"
    lines: list[tuple[str, Value]] = [
        (f"{tr('Sold')} (MWh)", Decimal(exact(total.sold))),
        (f"{tr('Bought')} (MWh)", Decimal(exact(total.bought)) if total.bought else None),
        (f"{tr('Income: sales less purchases')} ({currency})", total.value),
        (f"{tr('Sold at')} {unit}", total.sale_price),
        (f"{tr('Bought at')} {unit}", total.purchase_price),
        (f"{tr('Base')} {unit}", total.base_price),
        (f"{tr('Achieved price against base')} {unit}", total.against_base),
        (f"{tr('Negative prices')} (h)", Decimal(exact(total.negative_hours, 2))),
        (f"{tr('Sold at negative prices')} (MWh)", Decimal(exact(total.sold_below_zero))),
        (f"{tr('Net sold elsewhere')} (MWh)", _energy(total.net_sold_elsewhere) or None),
        (f"{tr('Value of the trades made elsewhere')} ({currency})", total.value_elsewhere or None),
        (f"{tr('Metered')} (MWh)", _energy(total.metered)),
        *(imbalance_totals(total.imbalance, currency) if total.imbalance else ()),
        (f"{tr('Forecast error')} (%)", total.forecast_error),
    ]
    return [line for line in lines if line[1] is not None]
