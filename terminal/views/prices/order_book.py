"""One quarter-hour of OPCOM's published order book: its curves, and its blocks with their outcomes."""

from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QTabWidget

from terminal.desk.prices.sources import books_of
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.market.amounts import grouped, rounded
from terminal.market.offer import Side
from terminal.market.prices import EURO
from terminal.market.published_book import QUARTER, PublishedBlock, PublishedBook, QuarterCurves
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import column, label, panel
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.table import Table

_LEAST_REACH = Decimal(100)  # EUR shown on each side of the price; the scale's ends would flatten the curves


class OrderBookPane(QTabWidget):
    """For a live desk alone: beside any other exchange's prices, these curves would explain nothing."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.curves, self.note = Chart(), label(wrap=True)
        self.blocks: Table[PublishedBlock] = Table()
        self.blocks.setAccessibleName(tr("Blocks"))
        self.addTab(panel(column(self.curves, self.note)), tr("OPCOM's curves"))
        self.addTab(self.blocks, tr("OPCOM's blocks"))
        self._book: PublishedBook | None = None
        self._edition: object = None
        self._absence = ""
        self._quarter: int | None = None
        self._price: Decimal | None = None

    def show_day(self, day: date) -> None:
        """Reads the book only if it is another, or was replaced."""
        books, profile = books_of(self._workspace.desk.home), self._workspace.profile
        if (edition := (day, books.edition(day, profile))) == self._edition:
            return

        def take(book: PublishedBook | None, absence: object) -> None:
            if edition == self._edition:
                self._book, self._absence = book, str(absence)
                self._draw()

        def fail(error: UserError) -> None:
            take(None, error)

        self._edition = edition
        take(None, tr("Loading the order book…"))
        missing = tr("No order book is kept for this day. Fetch it, or drop OPCOM's file on the window.")
        self._workspace.chores.run(
            self, lambda: books.get(day, profile), lambda book: take(book, missing), fail
        )

    def show_quarter(self, quarter: int | None, price: Decimal | None) -> None:
        """`price` is the published one, in EUR."""
        self._quarter, self._price = quarter, price
        self._draw()

    def _draw(self) -> None:
        book, quarter = self._book, self._quarter
        self.curves.setVisible(book is not None and quarter is not None)
        if book is None or quarter is None:
            self.blocks.empty = tr("Select an interval to see its curves.") if book else self._absence
            self.blocks.fill([], [])
            self.note.setText(self.blocks.empty)
            return
        found = book.in_quarter(quarter)
        self._plot(found, self._workspace.profile.day(book.day).period_label(quarter, quarter, QUARTER))
        self.blocks.empty = tr("No block covers this quarter-hour.")
        self.blocks.fill(self._block_columns(book.day, quarter), found.blocks)

    def _plot(self, found: QuarterCurves, period: str) -> None:
        def curve(name: str, side: Side) -> Series:
            points, blocks = (
                (found.supply if side is Side.SELL else found.demand).points,
                found.traded_in_blocks(side),
            )
            return Series(
                name,
                [blocks + p.quantity for p in points],
                [p.price for p in points],
                sloping=True,
                ink=Ink.of(side),
            )

        series, price = [curve(tr("Supply"), Side.SELL), curve(tr("Demand"), Side.BUY)], self._price
        title = tr("{period}: EUR/MWh against MW, with the accepted blocks", period=period)
        if price is None:
            self.curves.plot(title, series)
            self.note.setText(tr("Fetch or import this day's prices and rate to see where it cleared."))
            return
        widest = max((float(edge) for one in series for edge in one.edges), default=0)
        series.append(Series(tr("Price {price}", price=grouped(price)), [0, widest], [price], dashed=True))
        reach = max(abs(price), _LEAST_REACH)
        self.curves.plot(title, series, y_range=(price - reach * Decimal("1.3"), price + 2 * reach))
        imported = found.net_import(price)
        gap = grouped(abs(imported), 0)
        if imported >= 0:
            flow = tr("The gap at the price is an import of about {gap} MW.", gap=gap)
        else:
            flow = tr("The gap at the price is an export of about {gap} MW.", gap=gap)
        scope = tr("The book holds Romania's orders only.")
        self.note.setText(f"{scope} {flow}")

    def _block_columns(self, day: date, quarter: int) -> list[Column[PublishedBlock]]:
        def period(block: PublishedBlock) -> tuple[date, int, int]:
            quarters = [number for number, quantity in block.quantities.items() if quantity]
            return day, min(quarters), max(quarters)

        make = self._workspace.columns
        return [
            Column(tr("Side"), lambda block: str(block.side.label)),
            Column(f"{tr('Price')} ({EURO}/MWh)", lambda block: rounded(block.price)),
            make.megawatts(tr("Quantity"), lambda block: block.quantities[quarter]),
            Column(tr("Outcome"), _outcome),
            *make.periods(period),
            Column(tr("Block"), lambda block: block.id),
            Column(tr("Remark"), _ties),
        ]


def _outcome(block: PublishedBlock) -> str:
    if block.accepted_ratio == 1:
        return tr("Accepted")
    if block.accepted_ratio:
        return tr("Accepted in part: {share} %", share=rounded(100 * block.accepted_ratio, 1))
    return tr("Paradoxically rejected") if block.rejection else tr("Rejected")


def _ties(block: PublishedBlock) -> str:
    group = block.group and tr("Exclusive group {group}", group=block.group)
    linked = block.linked and tr("Linked to {blocks}", blocks=", ".join(block.linked))
    return "; ".join(part for part in (group, linked) if part)
