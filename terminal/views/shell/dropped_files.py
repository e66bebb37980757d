"""Files dropped on the window, each taken to where it belongs."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from terminal.desk.prices.collecting import is_publication
from terminal.models.workspace import Workspace
from terminal.views.day_ahead.upload import Upload
from terminal.views.editor.importing import import_anywhere
from terminal.views.editor.sheet_files import is_sheet
from terminal.views.live.old_files import OldFiles
from terminal.views.prices.importing import import_price_files
from terminal.views.widgets.tab import Tab


class DroppedFiles(QObject):
    def __init__(self, window: QWidget, workspace: Workspace, front: Callable[[], Tab]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._front = window, workspace, front
        window.windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Files are the window's wherever they land; a text field would take their names as typing."""
        if not isinstance(event, QDropEvent) or not _paths_in(event) or not self._workspace.is_trader:
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            self._take(_paths_in(event))
        return True

    def _take(self, paths: list[Path]) -> None:
        """Published prices and rates go to the library, and her own files on to `_take_own`."""
        workspace = self._workspace

        def sort(published: list[Path]) -> None:
            if published:
                import_price_files(self._window, workspace, published)
            if own := [path for path in paths if path not in published]:
                self._take_own(own)

        workspace.chores.run(
            self, lambda: [p for p in paths if is_publication(p, workspace.profile)], sort, workspace.report
        )

    def _take_own(self, paths: list[Path]) -> None:
        """A sheet goes to the import. Offer files are checked for upload or, on the live desk, recorded."""
        sheets, workspace = [path for path in paths if is_sheet(path)], self._workspace
        if len(sheets) == 1 == len(paths) and (take_sheet := getattr(self._front(), "take_sheet", None)):
            take_sheet(sheets[0])
        elif sheets == paths:
            import_anywhere(self._window, workspace, sheets)
        else:
            workspace.screen_wanted.emit(OldFiles if workspace.info.live else Upload, None)
            if isinstance(screen := self._front(), OldFiles | Upload):
                screen.add_files(paths)


def _paths_in(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
