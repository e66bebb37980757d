"""A month's note on priority production, for a producer, a supplier or the central supplier."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import capitalised, energy_text, money_text
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.priority import (
    GetPriorityNote,
    IssuedPriorityNote,
    PriorityHour,
    PriorityLine,
    PriorityNote,
)
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.months import days_of, month_text, previous_month
from terminal.matching.balancing.units import HOUR_MINUTES
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.priority.wording import scheme_text
from terminal.views.settlement.note_figures import note_figures
from terminal.views.settlement.objecting import object_to
from terminal.views.widgets.basics import label
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.screens import ListScreen


class PriorityNoteScreen(ListScreen[IssuedPriorityNote | None, PriorityLine | PriorityHour]):
    title = msg("Priority note")
    roles = READERS | TSO
    entitlement = Entitlement.PRIORITY
    manual = "reference/priority-production.md#the-notes"
    printable = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self._month = self.add_day(previous_month(workspace.today), tr("Month"), month_only=True)
        self._participant = self.add_participant()
        self._by_hour = self.add_choice(
            tr("Show"), [(False, tr("The month's lines")), (True, tr("Production by hour"))]
        )
        self._issued: IssuedPriorityNote | None = None
        self.figures, self.chart = self.add_headline(), Chart()
        self.add_beside(self.chart, 40)
        self.content.insertWidget(self.content.count() - 1, label(str(RECONSTRUCTED), "caption", wrap=True))
        self._object = self.add_button(tr("Object…"), self._file_objection)
        self._object.setVisible(workspace.is_trader)
        self.add_button(tr("Save as PDF…"), lambda: self.save(".pdf"))

    def query(self) -> Callable[[Desk], IssuedPriorityNote | None]:
        request = GetPriorityNote(self._month.value(), self._participant())
        return lambda desk: desk.call(request)

    def rows(self, loaded: IssuedPriorityNote | None) -> Sequence[PriorityLine | PriorityHour]:
        self._issued = loaded
        document = loaded.document if loaded else None
        self._object.setEnabled(bool(document and document.can_be_objected_to(self.workspace.today)))
        self.chart.setVisible(bool(loaded and loaded.note.hours))
        self.figures.show_figures(
            note_figures(loaded.document, self.profile.currency)
            if loaded
            else [KeyFigure(tr("Total"), "–", tr("No note yet"))]
        )
        if loaded is None:
            self.table.empty = tr(
                "There is no note for this month. Priority producers, and suppliers with a share, get "
                "one when the TSO closes the month."
            )
            self.say("")
            return []
        self.table.empty = tr("This note has no such lines.")
        self.say(self._explanation(loaded.note))
        self._plot(loaded.note)
        return loaded.note.hours if self._by_hour.value() else loaded.note.lines

    def columns(self) -> Sequence[Column[Any]]:
        make = self.workspace.columns
        if self._by_hour.value():
            return [
                Column(tr("Day"), lambda hour: self.profile.date_of(hour.start)),
                Column(f"{tr('Time')} ({self.profile.clock_name})", self._hour_label),
                make.energy(tr("Energy"), lambda hour: hour.energy),
                make.price(tr("Tariff"), lambda hour: hour.tariff),
                make.price(tr("Day-ahead price"), lambda hour: hour.day_ahead_price),
                make.money(tr("Amount"), lambda hour: hour.amount),
            ]
        return [
            Column(tr("Company"), lambda line: line.company),
            Column(tr("Role"), lambda line: str(line.part.label)),
            make.energy(tr("Energy"), lambda line: line.energy),
            make.energy(tr("History"), lambda line: line.history),
            make.money(tr("Amount"), lambda line: line.amount),
        ]

    def report(self, suffix: str) -> Report:
        report = super().report(suffix)
        if not self._issued:
            return report
        document, note = self._issued.document, self._issued.note
        heading = [
            *report.heading,
            f"{document.company} ({document.participant})",
            tr("{reference}, version {version}", reference=document.reference, version=document.version),
            self._explanation(note),
            str(RECONSTRUCTED),
        ]
        money = (
            (tr("Total before VAT"), document.amount),
            (tr("VAT"), document.vat),
            (tr("Total with VAT"), document.total),
        )
        totals = [(f"{name} ({self.profile.currency})", amount) for name, amount in money]
        return replace(report, title=f"{self.title} {month_text(note.month)}", heading=heading, totals=totals)

    def _hour_label(self, hour: PriorityHour) -> str:
        day = self.profile.day(self.profile.date_of(hour.start))
        return next(each.label for each in day.intervals(HOUR_MINUTES) if each.start == hour.start)

    def _explanation(self, note: PriorityNote) -> str:
        currency = self.profile.currency
        parts = [f"{capitalised(scheme_text(note.resale_price, currency))}."]
        if note.hours and note.resale_price is None:
            parts.append(tr("Each hour earns the tariff less the day-ahead price, for the metered energy."))
        elif note.hours:
            parts.append(tr("Each hour earns the tariff, for the metered energy."))
        if note.total_energy is not None and note.total_paid is not None and note.total_history is not None:
            text = tr(
                "All producers delivered {energy} and get {money}. Suppliers share by their part of a "
                "history of {history}.",
                energy=energy_text(note.total_energy),
                money=money_text(note.total_paid, currency),
                history=energy_text(note.total_history),
            )
            parts.append(text)
        if note.balance is not None:
            parts.append(
                tr("The central supplier is left with {money}.", money=money_text(note.balance, currency))
            )
        if note.unallocated:
            parts.append(tr("No supplier could take {energy}.", energy=energy_text(note.unallocated)))
        return " ".join(parts)

    def _plot(self, note: PriorityNote) -> None:
        energy, money = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
        for hour in note.hours:
            day = self.profile.date_of(hour.start).day
            energy[day] += hour.energy
            money[day] += hour.amount
        days = [day.day for day in days_of(note.month)]
        edges = [*days, days[-1] + 1]
        series = [
            Series(tr("Energy"), edges, [energy[d] for d in days], filled=True, ink=Ink.SELL, unit="MWh"),
            Series(
                tr("Amount"),
                edges,
                [money[d] for d in days],
                ink=Ink.TEXT,
                unit=self.profile.currency,
                right=True,
            ),
        ]
        self.chart.plot(tr("Priority production by day"), series, [(day, str(day)) for day in days])

    def _file_objection(self) -> None:
        if self._issued:
            object_to(self, self.workspace, self._issued.document, month_text(self._issued.note.month))
