"""The list of the central bank's rates that are kept."""

from PySide6.QtWidgets import QWidget

from terminal.desk.prices.sources import library_of
from terminal.desk.reports.columns import Column
from terminal.feeds import Rate
from terminal.market.prices import EURO
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.form import show_table
from terminal.views.widgets.table import Table


def show_rates(parent: QWidget, workspace: Workspace) -> None:
    def show(rates: list[Rate]) -> None:
        table: Table[Rate] = Table(tr("No rates are kept. Import a bank's file, or fetch them."))
        columns: list[Column[Rate]] = [
            Column(tr("The bank's day"), lambda rate: rate.day),
            Column(f"{tr('Rate')} ({workspace.profile.currency}/{EURO})", lambda rate: rate.rate),
            Column(tr("Source"), lambda rate: rate.source),
        ]
        table.fill(columns, rates[::-1])
        show_table(parent, tr("Published rates"), table)

    workspace.run(parent, lambda desk: library_of(desk.home).rates(desk.profile.currency), show)
