"""Notices that the token with which she signed in was taken out."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from terminal.auth import tokens
from terminal.models.background import Background
from terminal.models.workspace import Workspace

_LOOK_MS = 1000


class TokenWatch(QObject):
    """It does nothing for a key in a file. It asks on a lane of its own, since a driver can be slow."""

    removed = Signal()

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        if isinstance(signer := workspace.desk.signer, tokens.TokenSigner):
            self._is_plugged_in, self._lane = partial(tokens.is_plugged_in, signer.key), Background(self)
            timer = QTimer(self, interval=_LOOK_MS)
            timer.timeout.connect(self._look)
            timer.start()
            workspace.closing.connect(self._close)

    def _look(self) -> None:
        if not self._lane.pending:
            self._lane.run(self, self._is_plugged_in, self._tell, lambda _: None)

    def _tell(self, is_plugged_in: bool) -> None:
        if not is_plugged_in:
            self.removed.emit()

    def _close(self) -> None:
        self._lane.close()
