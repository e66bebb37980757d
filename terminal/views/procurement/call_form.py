"""The dialog in which a buyer writes a tender's terms."""

from datetime import time, timedelta

from PySide6.QtWidgets import QBoxLayout, QLineEdit, QPlainTextEdit, QTabWidget, QWidget

from terminal.errors import UserError
from terminal.exchange.api.procurement.tenders import CallProcurement, Procurement
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementTerms
from terminal.market.calendar import instant
from terminal.market.months import last_day_of, next_month
from terminal.market.rules import ProcurementRules
from terminal.matching.imbalance.deadlines import SettlementCalendar
from terminal.matching.procurement.products import ProcurementProduct
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.procurement.fields import LotFields, MomentField
from terminal.views.widgets.basics import STRETCH, button, column, panel, row, spaced
from terminal.views.widgets.fields import OptionalDayField, tick_box
from terminal.views.widgets.form import Form
from terminal.views.widgets.theme import INSET

_NOON = time(12)
_TO_CONCLUDE = timedelta(days=4)  # the month suggested begins at least this long after the deadline


class CallForm(Form):
    def __init__(self, parent: QWidget, workspace: Workspace, repeated: Procurement | None = None) -> None:
        profile, rules = workspace.profile, workspace.profile.market(ProcurementRules)
        introduction = (
            tr(
                "A repeat may ask for the cancelled products again, for no more days or MW. It needs "
                "fewer bidders."
            )
            if repeated
            else tr(
                "The terms are public at once. Give {short} working days of notice, or {long} for a "
                "product of over a month.",
                short=rules.short_notice_days,
                long=rules.notice_days,
            )
        )
        super().__init__(
            parent, tr("Repeat the tender") if repeated else tr("Call a tender"), tr("Publish"), introduction
        )
        self._workspace, self._repeats = workspace, repeated.id if repeated else None
        notice = rules.notice(over_a_month=False, repeat=bool(repeated))
        day = SettlementCalendar(profile.bank_holidays).working_days_after(workspace.today, notice)
        deadline, old = instant(day, _NOON, profile.clock), repeated.terms if repeated else None
        self._title = self.add(tr("Title"), QLineEdit(old.title if old else ""))
        self._launch = self.add(tr("Launch"), MomentField(tr("Launch"), profile, workspace.overview.now))
        self._deadline = self.add(tr("Deadline"), MomentField(tr("Deadline"), profile, deadline))
        self._expiry = self.add(
            tr("Current contracts expire"), OptionalDayField(old.contracts_expire if old else None)
        )
        self._expiry.setPlaceholderText(tr("On the eve of delivery"))
        self._currencies = [
            tick_box(code, ticked=bool(old and code in old.currencies)) for code in rules.currencies
        ]
        self.add(tr("Other currencies"), panel(row(*self._currencies, STRETCH)))
        self._clauses = self.add(
            tr("Own clauses"), QPlainTextEdit(old.clauses if old else "", tabChangesFocus=True)
        )
        self._lots = QTabWidget()
        self._lots.setAccessibleName(tr("Products"))
        self._remove = button(tr("Remove this product"), self._remove_lot)
        self._put_beside(
            column(
                self._lots,
                row(button(tr("Add a product"), self._add_next_lot, "plus"), self._remove, STRETCH),
            )
        )
        if repeated:
            for lot in (lot for lot in repeated.lots if lot.may_repeat):
                self._add_lot(lot.terms, filled=True)
        else:
            month = next_month(day + _TO_CONCLUDE)
            self._add_lot(LotTerms(ProcurementProduct.BASE, month, last_day_of(month), None), filled=False)
        self.resize(1040, 500)
        self.then_send(workspace, self._request)

    def _put_beside(self, products: QBoxLayout) -> None:
        self.fields.setVerticalSpacing(8)
        self.body.removeItem(self.fields)
        self.fields.setParent(None)
        self.body.addLayout(spaced(row(self.fields, products), 2 * INSET), 1)

    def _fields(self) -> list[LotFields]:
        pages = map(self._lots.widget, range(self._lots.count()))
        return [page for page in pages if isinstance(page, LotFields)]

    def _add_lot(self, terms: LotTerms, *, filled: bool) -> None:
        self._lots.setCurrentIndex(
            self._lots.addTab(LotFields(self._workspace.profile, terms, filled=filled), "")
        )
        self._number_lots()

    def _add_next_lot(self) -> None:
        try:
            self._add_lot(LotTerms(ProcurementProduct.DAY, *self._fields()[-1].days(), None), filled=False)
        except UserError as error:
            self.refuse(error)

    def _remove_lot(self) -> None:
        page = self._lots.currentWidget()
        self._lots.removeTab(self._lots.currentIndex())
        page.deleteLater()
        self._number_lots()

    def _number_lots(self) -> None:
        for index in range(self._lots.count()):
            self._lots.setTabText(index, tr("Product {number}", number=index + 1))
        self._remove.setEnabled(self._lots.count() > 1)

    def _request(self) -> CallProcurement:
        lots = []
        for number, fields in enumerate(self._fields(), 1):
            try:
                lots.append(fields.value())
            except UserError as fault:
                self._lots.setCurrentWidget(fields)
                raise UserError(
                    msg("Product {number}: {fault}", number=number, fault=fault.message)
                ) from None
        launch, workspace = self._launch.value(), self._workspace
        is_at_once = launch <= workspace.overview.now and workspace.profile.date_of(launch) == workspace.today
        terms = ProcurementTerms(
            self._title.text(),
            tuple(lots),
            self._deadline.value(),
            None if is_at_once else launch,
            tuple(box.text() for box in self._currencies if box.isChecked()),
            self._expiry.value(),
            self._clauses.toPlainText(),
        )
        return CallProcurement(terms, self._repeats)
