"""What bounds an offer: the guarantee, volume limits, the price scale, rates and the market's parameters."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_ahead import limited_day
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.live import TakeRates
from terminal.exchange.api.money import DayRate, GetGuarantee, Guarantee, ListRates, LodgedGuarantee
from terminal.exchange.api.participants import ListParticipants, Participant
from terminal.market.amounts import RATE_PLACES, grouped, rounded, rounded_down
from terminal.market.dated import Dated
from terminal.models.workspace import Workspace
from terminal.sheets.export.lists import Value
from terminal.text import msg, readable, readable_within, tr
from terminal.views.operator import market_actions
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen, PlainListScreen
from terminal.views.widgets.table import Table

_Line = tuple[str, Decimal]


class Guarantees(ListScreen[Guarantee, _Line]):
    title = msg("Guarantee")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self._participant = self.add_participant()
        self.entries: Table[LodgedGuarantee] = Table(
            tr("Enter what you have lodged under Companies.")
            if workspace.info.live
            else tr("No guarantee has been lodged.")
        )
        self.add_beside(self.entries)

    def query(self) -> Callable[[Desk], Guarantee]:
        request = GetGuarantee(self._participant())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Guarantee) -> Sequence[_Line]:
        self.say(tr("Buys at positive prices and sells at negative prices consume the guarantee."))
        columns: list[Column[LodgedGuarantee]] = [
            Column(tr("First day"), lambda entry: limited_day(entry.first_day)),
            Column(tr("Last day"), lambda entry: limited_day(entry.last_day)),
            self.workspace.columns.money(tr("Lodged"), lambda entry: entry.amount),
        ]
        self.entries.fill(columns, loaded.entries)
        after_debts = loaded.lodged + sum(debt.outstanding for debt in loaded.unpaid)
        validation, free = (rounded_down(amount) for amount in (loaded.validation, loaded.free))
        return [
            (tr("Lodged"), loaded.lodged),
            *((tr("Unpaid for {day}", day=debt.day), debt.outstanding) for debt in loaded.unpaid),
            (tr("Set aside for VAT"), validation - after_debts),
            (tr("Validation guarantee"), validation),
            *((str(offer.key.label), -offer.guarantee) for offer in loaded.offers),
            *self._intraday_lines(loaded),
            (tr("Free"), free),
        ]

    def _intraday_lines(self, loaded: Guarantee) -> list[_Line]:
        share = loaded.intraday
        if not (share and share.held):
            return []
        text = tr(
            "Intraday, {percent} %: bought {bought}, active buys {buys}",
            percent=share.percent,
            bought=grouped(share.bought),
            buys=grouped(share.active_buys),
        )
        return [(text, -share.held)]

    def columns(self) -> Sequence[Column[_Line]]:
        return [
            Column(tr("Item"), lambda line: line[0]),
            self.workspace.columns.money(tr("Amount"), lambda line: line[1]),
        ]


class VolumeLimits(PlainListScreen[Participant]):
    title = msg("Volume limits")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")

    def query(self) -> Callable[[Desk], Sequence[Participant]]:
        self.say(
            tr("In each interval, an offer's steps and blocks stay within the limit. The operator sets it.")
        )
        return lambda desk: [found for found in desk.call(ListParticipants()) if not found.simulated]

    def columns(self) -> Sequence[Column[Participant]]:
        make = self.workspace.columns
        return [
            Column(tr("Participant"), lambda p: p.registration.name),
            make.megawatts(tr("Buy limit"), lambda p: p.buy_limit),
            make.megawatts(tr("Sell limit"), lambda p: p.sell_limit),
            make.megawatts(tr("Installed capacity"), lambda p: p.registration.installed_capacity),
        ]


def _rate_source(workspace: Workspace, rate: DayRate) -> str:
    if rate.scale is None:
        return tr("Not known yet") if workspace.info.live else tr("No rate yet; the day takes no offers")
    if rate.rate is None:
        return tr("Fixed; no rate is needed")
    if workspace.info.live:
        return tr("The bank's rate, as fetched, imported or typed")
    return tr("Simulated rate") if rate.simulated else tr("Rate entered by the operator")


class PriceScales(PlainListScreen[DayRate]):
    title = msg("Price scale")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")

    def query(self) -> Callable[[Desk], Sequence[DayRate]]:
        return lambda desk: desk.call(ListRates())

    def columns(self) -> Sequence[Column[DayRate]]:
        make = self.workspace.columns
        return [
            Column(tr("Delivery day"), lambda rate: rate.day),
            make.price(tr("Floor"), lambda rate: rate.scale and rate.scale.low),
            make.price(tr("Cap"), lambda rate: rate.scale and rate.scale.high),
            Column(tr("Source"), partial(_rate_source, self.workspace)),
        ]


class Rates(PlainListScreen[DayRate]):
    title = msg("Currency rates")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("This market's price scale is in its own currency, so it needs no rates.")
        )
        if workspace.is_operator and self.profile.needs_rate:
            self.add_row_button(
                tr("Set the rate…"), lambda r: market_actions.set_rate(self, workspace, r), default=True
            )
        elif workspace.info.live and self.profile.needs_rate:
            self.add_row_button(tr("Set the rate…"), self._type_rate, default=True)

    def _type_rate(self, serving: DayRate) -> None:
        if bank_day := serving.rate_day:
            form = Form(self, tr("The bank's rate of {day}", day=bank_day), tr("Save"))
            rate = form.add(tr("Rate"), AmountField(RATE_PLACES, serving.rate))
            form.then_run(
                self.workspace.calls,
                lambda: partial(self.workspace.desk.call, TakeRates({bank_day: rate.value()})),
                lambda _: self.workspace.look(),
            )

    def query(self) -> Callable[[Desk], Sequence[DayRate]]:
        return lambda desk: [rate for rate in desk.call(ListRates()) if rate.rate_day]

    def columns(self) -> Sequence[Column[DayRate]]:
        unit = f"{self.profile.currency}/{self.profile.scale_currency}"
        return [
            Column(tr("Delivery day"), lambda rate: rate.day),
            Column(tr("The bank's day"), lambda rate: rate.rate_day),
            Column(f"{tr('Rate')} ({unit})", lambda rate: rate.rate and rounded(rate.rate, RATE_PLACES)),
            Column(tr("Source"), partial(_rate_source, self.workspace)),
        ]


class Parameters(PlainListScreen[tuple[str, Value]]):
    title = msg("System parameters")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")

    def query(self) -> Callable[[Desk], Sequence[tuple[str, Value]]]:
        profile, blocks, gates = self.profile, self.profile.blocks, self.profile.gates
        hours = (
            "–".join(f"{time:%H:%M}" for time in gates.trading_hours) if gates.trading_hours else tr("Any")
        )
        scale_unit = f"{profile.scale_currency}/MWh"
        rows: list[tuple[str, Value]] = [
            (tr("Zone"), f"{profile.zone} {profile.zone_eic}"),
            (tr("The exchange's EIC"), profile.exchange_eic),
            (tr("The TSO's EIC"), profile.tso_eic),
            (tr("Market clock"), profile.clock_name),
            (tr("Resolutions (minutes)"), ", ".join(map(str, profile.resolutions))),
            *_periods(tr("Lowest price"), profile.price_min, lambda low: f"{readable(low)} {scale_unit}"),
            *_periods(tr("Highest price"), profile.price_max, lambda high: f"{readable(high)} {scale_unit}"),
            (tr("Quantity step"), f"{readable(profile.quantity_tick)} MW"),
            (tr("Pairs in an interval"), str(profile.max_pairs)),
            (tr("Size of a block"), readable_within(f"{blocks.min_quantity} … {blocks.max_quantity} MW")),
            (tr("Least intervals in a block"), str(blocks.min_intervals)),
            (tr("Blocks a day"), str(blocks.max_count)),
            (tr("Linked blocks a day"), str(blocks.max_linked)),
            (tr("Generations in a family"), str(blocks.max_generations)),
            (tr("Delivery days open in advance"), str(gates.days_ahead)),
            (tr("Trading hours"), hours),
            (tr("Minutes for objections"), str(gates.objection_minutes)),
            *_periods(tr("VAT"), profile.vat, lambda vat: readable_within(f"{(vat * 100).normalize():f} %")),
            *_periods(tr("Fee"), profile.fee, lambda fee: f"{readable(fee)} {profile.currency}/MWh"),
        ]
        return lambda _: rows

    def columns(self) -> Sequence[Column[tuple[str, Value]]]:
        return [Column(tr("Parameter"), lambda row: row[0]), Column(tr("Setting"), lambda row: row[1])]


def _periods(title: str, figure: Dated, shown: Callable[[Decimal], str]) -> list[tuple[str, Value]]:
    """A row for each value that the figure has had, the newest first."""
    if not (days := sorted(figure.changes, reverse=True)):
        return [(title, shown(figure.earlier))]
    return [
        *((tr("{figure}, for delivery from {day}", figure=title, day=d), shown(figure.on(d))) for d in days),
        (tr("{figure}, for delivery before {day}", figure=title, day=days[-1]), shown(figure.earlier)),
    ]
