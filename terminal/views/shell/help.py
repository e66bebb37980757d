"""The manual, read from the program's own files, beside the keys of the screen that she came from."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextTable
from PySide6.QtWidgets import QTextBrowser

from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.models.tints import Stroke
from terminal.models.workspace import Workspace
from terminal.shipped import MANUAL
from terminal.text import msg, tr
from terminal.views.shell.commands import NamedCommand
from terminal.views.widgets.basics import STRETCH, column, label, row
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.tab import Tab
from terminal.views.widgets.table import Table

_KEYS_WIDTH = 380
_PICTURE_WIDTH = 680


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class HelpScreen(Tab):
    title, roles = msg("Help"), EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pages = Choice(
            sorted(((page, _title_of(page)) for page in MANUAL.rglob("*.md")), key=lambda p: p[1])
        )
        self.pages.setAccessibleName(tr("Page"))
        self.pages.activated.connect(lambda: self._read(self.pages.value()))
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName(tr("Manual"))
        self.text.anchorClicked.connect(self._follow)
        self.keys: Table[NamedCommand] = Table()
        self.keys.setAccessibleName(tr("Keys"))
        self.keys.setFixedWidth(_KEYS_WIDTH)
        self.lay_out(column(row(label(tr("Page"), "quiet"), self.pages, STRETCH), row(self.text, self.keys)))
        self.setFocusProxy(self.text)
        self.heading = ""  # the one that it has scrolled to

    def show_help(self, address: str, commands: Sequence[NamedCommand]) -> None:
        page, _, anchor = address.partition("#")
        self._read(MANUAL / page, anchor)
        columns: list[Column[NamedCommand]] = [
            Column(tr("Keys"), lambda command: command.keys),
            Column(tr("Command"), lambda command: command.name),
        ]
        self.keys.fill(columns, [command for command in commands if command.keys])

    def _read(self, page: Path, anchor: str = "") -> None:
        self.pages.choose(page)
        document = QTextDocument(self.text)
        document.setDefaultFont(self.font())
        document.setDocumentMargin(16)
        document.setBaseUrl(QUrl.fromLocalFile(str(page)))
        document.setMarkdown(page.read_text(encoding="utf-8"))
        blocks = [document.findBlockByNumber(number) for number in range(document.blockCount())]
        _set_in_type(document, blocks)
        self.text.setDocument(document)
        headings = (block for block in blocks if block.blockFormat().headingLevel())
        wanted = next((block for block in headings if anchor_of(block.text()) == anchor), blocks[0])
        self.heading = wanted.text()
        self.text.setTextCursor(QTextCursor(wanted))
        top = document.documentLayout().blockBoundingRect(wanted).top()
        document.size()  # lays all of it out, so that the scroll bar reaches that far
        self.text.verticalScrollBar().setValue(int(top) - 16)

    def _follow(self, link: QUrl) -> None:
        here = self.pages.value()
        page = (here.parent / link.path()).resolve() if link.path() else here
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif page.suffix == ".md" and page.is_file():
            self._read(page, link.fragment())


def _title_of(page: Path) -> str:
    with page.open(encoding="utf-8") as lines:
        return lines.readline().lstrip("# ").strip()


def _set_in_type(document: QTextDocument, blocks: Sequence[QTextBlock]) -> None:
    """Qt sets Markdown without room around headings or in tables, and pictures at their full size."""
    for block in blocks:
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.headingLevel():
            shape.setTopMargin(18)
            shape.setBottomMargin(6)
        elif not shape.hasProperty(QTextFormat.Property.BlockCodeFence):
            shape.setLineHeight(120, shape.LineHeightTypes.ProportionalHeight.value)
        cursor.setBlockFormat(shape)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
        if block.text().startswith("\N{OBJECT REPLACEMENT CHARACTER}"):
            picture = cursor.charFormat().toImageFormat()
            picture.setWidth(_PICTURE_WIDTH)
            cursor.setCharFormat(picture)
            shape.setLineHeight(0, shape.LineHeightTypes.SingleHeight.value)
            cursor.setBlockFormat(shape)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            form = table.format()
            form.setCellPadding(5)
            form.setBorderCollapse(True)
            form.setBorderStyle(form.BorderStyle.BorderStyle_Solid)
            form.setTopMargin(8)
            form.setBottomMargin(8)
            form.setBorderBrush(Stroke.LINE.colour)
            table.setFormat(form)
