"""The way from starting the program to a signed-in window, and back."""

import gc
import signal
import sys
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from terminal.desk.home import Home
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.models.background import Background
from terminal.shipped import RESOURCES, set_language
from terminal.text import make_amounts_readable, tr
from terminal.views.shell.defects import Defects
from terminal.views.shell.notifications import notify
from terminal.views.shell.sign_in import SignedIn, SignIn
from terminal.views.widgets.theme import use_theme

if TYPE_CHECKING:  # these load later, so that the sign-in shows within a second
    from terminal.desk.live.catching_up import CatchingUp
    from terminal.models.gate_watch import GateWatch
    from terminal.models.workspace import Workspace
    from terminal.views.shell.first_run import FirstRun
    from terminal.views.shell.main_window import Arrangement, MainWindow

_AFTER_START_MS = 1500


def run(home: Home) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("PZU Terminal")
    application.setDesktopFileName("pzu-terminal")  # by which a desktop finds the window's icon
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "pzu.svg")))
    application.setQuitOnLastWindowClosed(False)
    terminal = Terminal(home)
    sys.excepthook = Defects(terminal.save_drafts).catch
    for interruption in (signal.SIGINT, signal.SIGTERM):
        signal.signal(interruption, lambda *_: terminal.quit())
    terminal.start()
    code = application.exec()
    # Charts and timers must go while Qt's event loop still exists.
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    sys.excepthook = sys.__excepthook__  # no dialog can be shown any more
    return code


class Terminal(QObject):
    def __init__(self, home: Home) -> None:
        super().__init__()
        self.home = home
        self.background = Background(self)
        self.dialog: FirstRun | SignIn | None = None
        self.window: MainWindow | None = None
        self._locked: dict[str, Arrangement] = {}  # by the certificate's fingerprint
        self._catching_up: CatchingUp | None = None  # it outlasts a window, so no site is asked twice
        use_theme(self._preferences().theme)
        QTimer.singleShot(_AFTER_START_MS, self, lambda: self.gate_watch)

    @cached_property
    def gate_watch(self) -> "GateWatch":
        from terminal.models.gate_watch import GateWatch

        watch = GateWatch(self, self.home, self.background)
        watch.warned.connect(self._warn)
        return watch

    def start(self, remark: str = "") -> "FirstRun | SignIn | None":
        if self.home.is_set_up():
            self._ask(SignIn(self.home, self.background, self._preferences(), self._open, remark))
        else:
            from terminal.views.shell.first_run import FirstRun

            self._ask(FirstRun(self.home, self.background, self.start, self._open))
        return self.dialog

    def quit(self) -> None:
        if self.window is None or self.window.close():
            self.background.close()
            QApplication.exit()

    def save_drafts(self) -> bool:
        """Whether all were saved. It runs after a defect, so one editor's failure must not stop the next."""
        from terminal.models.editing import Editing

        saved = True
        for editing in self.window.findChildren(Editing) if self.window else ():
            try:
                editing.save()
            except Exception:
                saved = False
        return saved

    def _ask(self, dialog: "FirstRun | SignIn") -> None:
        self.dialog = dialog
        dialog.rejected.connect(self.quit)

    def _preferences(self) -> Preferences:
        with suppress(UserError):  # preferences that cannot be read must not keep her out
            return self.home.preferences()
        return Preferences()

    def _open(self, signed_in: SignedIn, carried: "Arrangement | None" = None) -> "Workspace":
        from terminal.models.workspace import Workspace

        self.dialog = None
        workspace = Workspace(signed_in.seat, self._preferences())
        certificate = workspace.desk.signer.certificate
        is_hers = any(company.eic == workspace.company_code for company in workspace.companies)
        company = workspace.company_code if is_hers else workspace.preferences.company
        workspace.prefer(certificate=certificate.fingerprint, company=company)
        if workspace.info.live:
            self._follow_publications(workspace)
        window = self._show(workspace)
        window.announce(signed_in.remark)
        window.arrange([*(carried or ()), *self._locked.pop(certificate.fingerprint, ())])
        return workspace

    def _follow_publications(self, workspace: "Workspace") -> None:
        from terminal.desk.live.catching_up import CatchingUp  # the feeds are slow to load
        from terminal.models.publications import Publications

        self._catching_up = self._catching_up or CatchingUp(self.home)
        Publications(workspace, self._catching_up)

    def _warn(self, title: str, text: str) -> None:
        notify(self, title, text)
        if self.window:
            self.window.warn_of_real_gate(f"{title}\n{text}")

    def _show(self, workspace: "Workspace") -> "MainWindow":
        from terminal.views.shell.main_window import Ending, MainWindow  # after the sign-in has been shown

        def ended(ending: Ending, arrangement: "Arrangement") -> None:
            self.window = None
            if ending is Ending.REDRAW:
                set_language(workspace.preferences.language)
                use_theme(workspace.preferences.theme)
                self._show(workspace).arrange(arrangement)
                return
            workspace.close()
            if ending is Ending.QUIT:
                self.quit()
            elif ending is Ending.MOVE and window.arrival:
                seat, then = window.arrival
                then(self._open(SignedIn(seat), arrangement))
            elif ending in (Ending.LOCK, Ending.TOKEN_REMOVED):
                self._locked[workspace.desk.signer.certificate.fingerprint] = arrangement
                self.start(
                    tr("The terminal locked itself while idle. Your drafts are kept.")
                    if ending is Ending.LOCK
                    else tr("The terminal locked itself when your token was taken out. Your drafts are kept.")
                )
            else:
                self.start()

        make_amounts_readable()
        window = self.window = MainWindow(workspace)
        window.ended.connect(ended)
        window.show()
        return window
