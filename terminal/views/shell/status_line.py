"""The one line for messages, at the foot of the window. Nothing in it moves or covers anything else."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QWidget

from terminal.desk.reports.wording import money_text
from terminal.market.amounts import rounded_down
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.shell.gate_reminder import GateReminder
from terminal.views.widgets.basics import label, panel, restyle, row, spaced
from terminal.views.widgets.marks import OneLine, Sign
from terminal.views.widgets.theme import INSET

_PASSING_MS = 8000
_INKS = {Tint.FAULT: "fault", Tint.NOTE: "warning"}


class StatusLine(QFrame):
    """A passing remark hides the reminder of a near gate for a moment. Trouble never does."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._passing, self._reminder = ("", Tint.GOOD), ""
        self._footer: QWidget | None = None
        self._sign, self.message, self.guarantee = Sign(), OneLine(), label(look="quiet")
        words = spaced(row(self._sign, self.message), 7)
        words.setStretch(1, 1)
        self._words = panel(words)
        self._line = spaced(row(self._words, self.guarantee), 20, INSET, 0, INSET, 0)
        self._line.setStretch(0, 1)
        self.setLayout(self._line)
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self._fade = QTimer(self, singleShot=True, interval=_PASSING_MS)
        self._fade.timeout.connect(lambda: self.say(""))
        GateReminder(self, workspace).said.connect(self._remind)
        workspace.said.connect(self.say)
        workspace.trouble_changed.connect(self._show)
        workspace.ticked.connect(self._show)
        self._show()

    def say(self, text: str, tint: Tint = Tint.GOOD) -> None:
        self._passing = text, tint
        if text:
            self._fade.start()
        self._show()

    def show_footer(self, footer: QWidget | None) -> None:
        """The screen in front may have a line of its own."""
        if self._footer and self._footer is not footer:
            self._line.removeWidget(self._footer)
            self._footer.hide()
        if footer and footer is not self._footer:
            self._line.insertWidget(0, footer, 1)
            footer.show()
        self._footer = footer
        self._show()

    def _remind(self, text: str) -> None:
        is_new, self._reminder = bool(text and not self._reminder), text
        if is_new:
            self.say("")
        self._show()

    def _show(self) -> None:
        workspace = self._workspace
        trouble = workspace.trouble and tr(
            "{cause} The figures shown may be old. Drafts are kept, and the terminal keeps trying.",
            cause=workspace.trouble,
        )
        urgent = trouble and f"{self._reminder} {trouble}".strip()
        waiting = (urgent, Tint.FAULT), self._passing, (self._reminder, Tint.NOTE)
        text, tint = next((one for one in waiting if one[0]), ("", None))
        self._sign.show_tint(tint)
        self.message.say(text)
        restyle(self.message, "ink", _INKS.get(tint or Tint.GOOD, ""))
        self._line.setStretchFactor(self._words, 0 if self._footer else 1)
        self._words.setVisible(bool(text) or not self._footer)
        free = workspace.overview.free_guarantee
        if free is not None:
            amount = money_text(rounded_down(free), workspace.profile.currency)
            self.guarantee.setText(tr("Free guarantee: {amount}", amount=amount))
        self.guarantee.setVisible(free is not None and not self._footer)
