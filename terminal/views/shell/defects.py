"""The dialog for an unexpected error."""

import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QLabel, QPlainTextEdit, QVBoxLayout
from shiboken6 import isValid

from terminal.models.defect_report import report
from terminal.text import tr

_MOST_REPORTS = 10  # in one dialog


class Defects(QObject):
    """Saves the drafts at every defect, but tells of each only once: a timer or a repaint may repeat it."""

    _caught = Signal(object)

    def __init__(self, save_drafts: Callable[[], bool]) -> None:
        super().__init__()
        self._save_drafts = save_drafts
        self._told: set[object] = set()
        self.dialog: DefectDialog | None = None
        # Queued, since a defect may come on another thread, or in the middle of a repaint.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """For `sys.excepthook`."""
        self._caught.emit(error)

    def _tell(self, error: BaseException) -> None:
        try:
            saved = self._save_drafts()
            places = tuple((frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__))
            if (defect := (type(error), places[-3:], saved)) not in self._told:
                self._told.add(defect)
                sys.__excepthook__(type(error), error, error.__traceback__)
                self._open_dialog().add(report(error), saved)
        except Exception as another:  # left to the hook, it would come back here for ever
            sys.__excepthook__(type(another), another, another.__traceback__)

    def _open_dialog(self) -> "DefectDialog":
        if not (self.dialog and isValid(self.dialog) and self.dialog.isVisible()):
            self.dialog = DefectDialog()
            self.dialog.show()
        return self.dialog


class DefectDialog(QDialog):
    """It has no parent, so it outlives a dialog that the defect closes."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("PZU Terminal")
        self.setModal(True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._reports: list[str] = []
        self._verdict = QLabel(wordWrap=True)
        self._text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._text.setAccessibleName(tr("Error report"))
        self._text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        promise = tr("The report holds no PIN, key, bid or personal folder, and is sent nowhere.")
        buttons = QDialogButtonBox()
        copy = buttons.addButton(tr("Copy"), QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(self._text.toPlainText()))
        buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._verdict, self._text, QLabel(promise, wordWrap=True), buttons):
            layout.addWidget(widget)
        self.resize(680, 420)

    def add(self, report: str, saved: bool) -> None:
        if saved:
            verdict = tr(
                "Something went wrong in the terminal. Your drafts are kept. "
                "The details below help to mend it."
            )
        else:
            verdict = tr(
                "Something went wrong in the terminal, and a draft could not be saved. "
                "Copy its cells elsewhere before you close the terminal."
            )
        self._verdict.setText(verdict)
        if report not in self._reports and len(self._reports) < _MOST_REPORTS:
            self._reports.append(report)
            self._text.setPlainText("\n\n----\n\n".join(self._reports))
