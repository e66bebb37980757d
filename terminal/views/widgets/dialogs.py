"""Messages, questions and file choosers. None of them blocks: each calls back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from terminal.errors import UserError
from terminal.models.tints import Ink
from terminal.text import tr
from terminal.views.widgets import icons

_last_folder = ""  # where the file choosers open


def tell(parent: QWidget | None, text: object, details: str = "") -> QMessageBox:
    box = _box(parent, str(text), QMessageBox.Icon.Information)
    box.setDetailedText(details)
    box.addButton(tr("Close"), QMessageBox.ButtonRole.AcceptRole)
    box.open()
    return box


def ask(parent: QWidget, text: object, answers: dict[str, Callable[[], object]], details: str = "") -> None:
    """Enter and Escape both leave things as they are."""
    box = _box(parent, str(text), QMessageBox.Icon.Question)
    box.setDetailedText(details)
    for answer, act in answers.items():
        box.addButton(answer, QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda _=False, act=act: act()
        )
    box.setDefaultButton(box.addButton(tr("Go back"), QMessageBox.ButtonRole.RejectRole))
    box.open()


def ask_for_mark(parent: QWidget, doubt: UserError, read_again: Callable[[str], object]) -> None:
    ask(
        parent,
        doubt,
        {
            tr("The point is decimal"): lambda: read_again("."),
            tr("The comma is decimal"): lambda: read_again(","),
        },
    )


@contextmanager
def telling_refusals(parent: QWidget | None) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        tell(parent, error)


def _box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "PZU Terminal", text, QMessageBox.StandardButton.NoButton, parent)
    sign = (
        ("info", Ink.QUIET) if icon is QMessageBox.Icon.Information else ("circle-question-mark", Ink.WARNING)
    )
    box.setIconPixmap(icons.icon(*sign).pixmap(icons.ICON_SIZE * 2))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def choose_files(
    parent: QWidget, title: str, kinds: str, chosen: Callable[[list[Path]], object], *, several: bool = False
) -> None:
    dialog = _chooser(parent, title, chosen)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([kinds, tr("All files (*)")])
    dialog.open()


def choose_folder(parent: QWidget, title: str, chosen: Callable[[Path], object]) -> None:
    dialog = _chooser(parent, title, lambda paths: chosen(paths[0]))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.open()


def choose_destination(parent: QWidget, name: str, chosen: Callable[[Path], object]) -> None:
    dialog = _chooser(parent, tr("Save as"), lambda paths: chosen(paths[0]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.selectFile(name)
    dialog.open()


def _chooser(parent: QWidget, title: str, chosen: Callable[[list[Path]], object]) -> QFileDialog:
    def finish() -> None:
        global _last_folder
        paths = [Path(name) for name in dialog.selectedFiles()]
        _last_folder = str(paths[0].parent)
        chosen(paths)

    dialog = QFileDialog(parent, title, _last_folder)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(finish)
    return dialog
