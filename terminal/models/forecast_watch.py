"""Looks in the forecast folders of all her companies while the window is open."""

from PySide6.QtCore import QObject, QTimer, Signal

from terminal.desk.portfolio.arrivals import arrivals
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.errors import UserError
from terminal.models.workspace import Workspace
from terminal.text import tr

_EVERY_MS = 10_000  # a folder on another computer sends no notice of its changes


class ForecastWatch(QObject):
    noticed = Signal(str)

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._timer = QTimer(self, interval=_EVERY_MS)
        self._timer.timeout.connect(self.look)
        if workspace.is_trader:
            self._timer.start()
            self.look()

    def look(self) -> None:
        workspace, home, profile = self._workspace, self._workspace.desk.home, self._workspace.profile
        day, own = workspace.overview.next_closure.day, workspace.company_code
        # The bell keeps its news when she switches company, so with several, each is named.
        several = len(workspace.companies) > 1
        names = {own: ""} | {
            company.eic: company.name for company in workspace.companies if several or company.eic != own
        }

        def look() -> list[str]:
            """An empty text is a change with nothing to tell."""
            news = []
            for eic, name in names.items():
                for text in arrivals(
                    PortfolioFiles(home.companies.folder(profile.code, eic)), profile, day, home.clock()
                ):
                    named = tr("{company}: {fault}", company=name, fault=text) if name else str(text)
                    news.append(named if text else "")
            return news

        if not workspace.fetching.pending:
            workspace.fetching.run(self, look, self._tell, _ignore)

    def _tell(self, news: list[str]) -> None:
        for text in filter(None, news):
            self.noticed.emit(text)
        if news:
            self._workspace.changed.emit()


def _ignore(_error: UserError) -> None:
    """Today and the portfolio's screens say what is wrong with its files."""
