"""Shows one Markdown page of the manual, with its pictures fitted to the width."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import (
    QFont,
    QImage,
    QPainter,
    QResizeEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from terminal.models.tints import Stroke
from terminal.views.shell.manual_pages import anchor_of
from terminal.views.widgets.fonts import HEAVY_WEIGHT, WEIGHT_AXIS

_MARGIN = 16
_WIDEST_PICTURE = 960


class ManualView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or the width would change
        self._pictures: dict[str, QImage] = {}  # at full size, by their names in the page
        self.heading = ""  # the one at which the page was opened

    def show_page(self, page: Path, anchor: str) -> None:
        document = self.document()
        document.clear()
        document.setLayoutEnabled(False)  # or each change below would lay the page out again
        document.setDocumentMargin(_MARGIN)
        document.setMarkdown(page.read_text(encoding="utf-8"))
        names = (name for block in self._blocks() if (name := _picture_in(block)))
        self._pictures = {name: QImage(page.parent / name) for name in names}
        self._fit_pictures()
        for block in self._blocks():
            _give_room(block)
            _use_heavy_type(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        document.setLayoutEnabled(True)
        headings = [block for block in self._blocks() if block.blockFormat().headingLevel()]
        wanted = next((block for block in headings if anchor_of(block.text()) == anchor), headings[0])
        self.heading = wanted.text()
        self.setTextCursor(QTextCursor(wanted))
        self._scroll_to(wanted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        top = self.cursorForPosition(QPoint(_MARGIN, _MARGIN + 1)).block()
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()
            self._scroll_to(top)

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.document()
        return map(document.findBlockByNumber, range(document.blockCount()))

    def _scroll_to(self, block: QTextBlock) -> None:
        document = self.document()
        document.size()  # lays all of it out, so that the scroll bar reaches that far
        top = document.documentLayout().blockBoundingRect(block).top()
        self.verticalScrollBar().setValue(int(top) - _MARGIN)

    def _fit_pictures(self) -> None:
        """Qt's own scaling drops pixels, which leaves the words in a picture unreadable."""
        document, ratio = self.document(), self.devicePixelRatio()
        room = min(self.viewport().width() - 2 * _MARGIN, _WIDEST_PICTURE)
        for name, picture in self._pictures.items():
            width = round(min(room, picture.width()) * ratio)
            fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            fitted = fitted.convertToFormat(
                QImage.Format.Format_RGB32
            )  # one with a palette cannot be painted
            with QPainter(fitted) as painter:
                painter.setPen(Stroke.EDGE.colour)
                painter.drawRect(fitted.rect().adjusted(0, 0, -1, -1))
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        document.markContentsDirty(0, document.characterCount())


def _picture_in(block: QTextBlock) -> str:
    """The name of the picture that the paragraph consists of, if it does."""
    return QTextCursor(block).charFormat().toImageFormat().name()


def _give_room(block: QTextBlock) -> None:
    """Qt sets Markdown tightly, and never breaks a line of code."""
    shape = block.blockFormat()
    shape.setNonBreakableLines(False)
    if shape.headingLevel():
        shape.setTopMargin(18)
        shape.setBottomMargin(6)
    elif _picture_in(block):
        shape.setTopMargin(12)
        shape.setBottomMargin(12)
    else:
        shape.setLineHeight(120, shape.LineHeightTypes.ProportionalHeight.value)
    QTextCursor(block).setBlockFormat(shape)


def _use_heavy_type(block: QTextBlock) -> None:
    """Qt's own bold only thickens the outlines, so that an i looks like an l. Older Qt has no other."""
    if hasattr(QTextCharFormat, "setFontVariableAxes"):
        heavy, cursor = QTextCharFormat(), QTextCursor(block)
        heavy.setFontWeight(QFont.Weight.Normal)
        heavy.setFontVariableAxes({WEIGHT_AXIS: HEAVY_WEIGHT})
        for run in block.textFormats():
            if run.format.fontWeight() > QFont.Weight.Normal:
                cursor.setPosition(block.position() + run.start)
                cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(heavy)


def _rule(table: QTextTable) -> None:
    form = table.format()
    form.setCellPadding(5)
    form.setBorderCollapse(True)
    form.setBorderStyle(form.BorderStyle.BorderStyle_Solid)
    form.setBorderBrush(Stroke.LINE.colour)
    form.setTopMargin(8)
    form.setBottomMargin(8)
    table.setFormat(form)
