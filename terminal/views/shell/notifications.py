"""A notification on the desktop, outside the window."""

import shutil
from html import escape

from PySide6.QtCore import QObject, QProcess
from PySide6.QtWidgets import QApplication, QSystemTrayIcon

_SHOWN_MS = 60_000


def notify(owner: QObject, title: str, text: str) -> None:
    """Through `notify-send` where there is one, since GNOME has notifications and no tray."""
    if sender := shutil.which("notify-send"):
        # Its text is markup.
        QProcess.startDetached(
            sender, ["--app-name=PZU Terminal", "--urgency=critical", "--", title, escape(text, False)]
        )
    elif QSystemTrayIcon.isSystemTrayAvailable():
        tray = owner.findChild(QSystemTrayIcon) or QSystemTrayIcon(QApplication.windowIcon(), owner)
        tray.show()
        tray.showMessage(title, text, QSystemTrayIcon.MessageIcon.Warning, _SHOWN_MS)
