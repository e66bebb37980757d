"""The register of priority producers, and the scheme that settles their energy."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api import priority as api
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.participants import Entitlement, ListParticipants, Participant
from terminal.exchange.api.priority import PriorityEntry, PriorityRegister, PrioritySource, PriorityTerms
from terminal.exchange.api.rehearsing import RehearseAs
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.months import month_of, month_text
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.priority.wording import scheme_text
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice, OptionalDayField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[PriorityRegister, list[Participant]]


def _is_real(entry: PriorityEntry) -> bool:
    return entry.id is not None


class PriorityRegisterScreen(ListScreen[_Loaded, PriorityEntry]):
    title = msg("Priority register")
    opens_on_first_row = True
    roles = READERS | TSO
    entitlement = Entitlement.PRIORITY
    manual = "reference/priority-production.md#the-register"

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("Your company has no plant in the TSO's register of priority production.")
        if workspace.is_tso or workspace.is_operator:
            empty = tr("The TSO has registered no priority producer.")
        super().__init__(workspace, empty)
        self.table.identity = lambda entry: (entry.id, entry.producer)
        self._producers: list[tuple[str, str]] = []
        if workspace.is_tso or workspace.owns_the_practice:
            self.add_button(tr("Register a producer…"), self._edit, "plus", main=True)
            self.add_row_button(tr("Change…"), self._edit, self._may_change)
            self.add_row_button(tr("Remove…"), self._remove, self._may_change)
            self.add_button(tr("Set the scheme…"), self._set_scheme)
        if workspace.owns_the_practice:
            self._central = self.add_button(
                tr("Be the central supplier"), lambda: workspace.send(RehearseAs(Activity.CENTRAL_SUPPLIER))
            )
        if workspace.is_trader:
            self.add_row_button(
                tr("Who bids…"), self._choose, lambda e: e.small and e.producer == workspace.desk.eic
            )

    def query(self) -> Callable[[Desk], _Loaded]:
        return lambda desk: (desk.call(api.GetPriorityRegister()), desk.call(ListParticipants()))

    def rows(self, loaded: _Loaded) -> Sequence[PriorityEntry]:
        register, participants = loaded
        self._producers = [(p.registration.eic, p.registration.name) for p in participants if not p.simulated]
        self.say(self._summary(register))
        if self.workspace.owns_the_practice:
            self._central.setVisible(not register.central_supplier)
        return register.entries

    def columns(self) -> Sequence[Column[PriorityEntry]]:
        make = self.workspace.columns
        return [
            Column(tr("Producer"), lambda e: e.company),
            Column(tr("Plant"), lambda e: e.terms.plant),
            Column(tr("Source"), lambda e: str(e.terms.source.label)),
            make.megawatts(tr("Capacity"), lambda e: e.terms.capacity),
            make.price(tr("Tariff"), lambda e: e.terms.tariff),
            Column(tr("First day"), lambda e: None if e.terms.first_day == FIRST_DAY else e.terms.first_day),
            Column(tr("Last day"), lambda e: None if e.terms.last_day == LAST_DAY else e.terms.last_day),
            Column(
                tr("Who bids"), lambda e: tr("The central supplier") if e.represented else tr("The producer")
            ),
        ]

    def _summary(self, register: PriorityRegister) -> str:
        month, currency = month_of(self.workspace.today), self.profile.currency
        now = next((s.resale_price for s in reversed(register.schemes) if s.first_month <= month), None)
        parts = [tr("This month: {scheme}.", scheme=scheme_text(now, currency))]
        parts += (
            tr(
                "From {month}: {scheme}.",
                month=month_text(s.first_month),
                scheme=scheme_text(s.resale_price, currency),
            )
            for s in register.schemes
            if s.first_month > month
        )
        if register.central_supplier:
            parts.append(tr("The central supplier is {name}.", name=register.central_supplier))
        return " ".join(parts)

    def _may_change(self, entry: PriorityEntry) -> bool:
        return _is_real(entry) and (self.workspace.is_tso or entry.producer == self.workspace.desk.eic)

    def _edit(self, entry: PriorityEntry | None = None) -> None:
        old, profile = entry.terms if entry else None, self.profile
        introduction = tr(
            "An entry covers all of the company's metered production. Its day-ahead sales must then be "
            "at zero. For a new tariff, end the entry and make another."
        )
        form = Form(
            self, tr("Change the entry") if entry else tr("Register a producer"), tr("Save"), introduction
        )
        producer = form.add(tr("Producer"), Choice(self._producers, entry.producer if entry else None))
        producer.setEnabled(entry is None)
        plant = form.add(tr("Plant"), QLineEdit(old.plant if old else ""))
        source = form.add(
            tr("Source"), Choice(((s, s.label) for s in PrioritySource), old.source if old else None)
        )
        capacity = form.add(
            f"{tr('Capacity')} (MW)", AmountField(profile.quantity_decimals, old.capacity if old else None)
        )
        tariff = form.add(
            f"{tr('Tariff')} ({profile.currency}/MWh)", AmountField(MONEY_PLACES, old.tariff if old else None)
        )
        first = form.add(tr("First day"), DayField(old.first_day if old else month_of(self.workspace.today)))
        last = form.add(tr("Last day"), OptionalDayField(old.last_day if old else None))

        def request() -> api.RegisterPriorityProducer:
            days = first.value(), last.value() or LAST_DAY
            terms = PriorityTerms(plant.text(), source.value(), capacity.value(), tariff.value(), *days)
            return api.RegisterPriorityProducer(producer.value(), terms, entry.id if entry else None)

        form.then_send(self.workspace, request)

    def _remove(self, entry: PriorityEntry) -> None:
        text = tr(
            "Remove {plant} from the register, as if it had never been in it? To end its priority, "
            "change its last day.",
            plant=entry.terms.plant,
        )
        ask(self, text, {tr("Remove"): lambda: self.workspace.send(api.RemovePriorityEntry(entry.id or 0))})

    def _choose(self, entry: PriorityEntry) -> None:
        introduction = tr("While the central supplier bids for you, your own day-ahead sales are refused.")
        form = Form(self, tr("Who bids"), tr("Save"), introduction)
        options = [(True, tr("The central supplier")), (False, tr("The producer"))]
        choice = form.add(tr("Who bids"), Choice(options, entry.represented))
        form.then_send(self.workspace, lambda: api.ChooseRepresentation(entry.id or 0, choice.value()))

    def _set_scheme(self) -> None:
        introduction = tr(
            "Give the regulated price for a resale. Leave it empty for contracts for difference."
        )
        form = Form(self, tr("Set the scheme"), tr("Save"), introduction)
        month = form.add(tr("From the month"), DayField(month_of(self.workspace.today), month_only=True))
        price = form.add(f"{tr('Regulated price')} ({self.profile.currency}/MWh)", AmountField(MONEY_PLACES))
        form.then_send(self.workspace, lambda: api.SetPriorityScheme(month.value(), price.optional()))
