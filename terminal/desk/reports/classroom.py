"""The operator's view of every company."""

from terminal.desk.reports.columns import Column, Columns
from terminal.exchange.api.classroom import CompanyState
from terminal.exchange.api.participants import Standing
from terminal.market.amounts import rounded_down
from terminal.text import tr


def company_state_columns(make: Columns) -> list[Column[CompanyState]]:
    return [
        Column(tr("Company"), _company),
        Column(tr("Connected"), lambda state: ", ".join(state.connected)),
        Column(tr("Offers"), _offers),
        Column(tr("Active orders"), lambda state: state.active_orders),
        make.energy(tr("Net sold"), lambda state: state.net_sales),
        make.money(tr("Exposure"), lambda state: state.exposure),
        make.money(tr("Free guarantee"), lambda state: rounded_down(state.free_guarantee)),
        make.money(tr("Day's result"), lambda state: state.result),
        make.money(tr("Total result"), lambda state: state.total_result),
    ]


def _company(state: CompanyState) -> str:
    return state.name if state.standing is Standing.ACTIVE else f"{state.name} ({state.standing.label})"


def _offers(state: CompanyState) -> str:
    if state.sell_offers and state.buy_offers:
        return tr("Sell and buy")
    return tr("Sell") if state.sell_offers else tr("Buy") if state.buy_offers else tr("No offer")
