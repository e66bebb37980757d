import pytest

from tests.support.user import User


@pytest.fixture
def start(qapp, monkeypatch):
    """Starts the terminal on a data folder."""
    monkeypatch.setattr("PySide6.QtWidgets.QApplication.exit", lambda: None)
    users = []

    def start(home):
        users.append(User(home))
        return users[-1]

    yield start
    for user in users:
        user.quit()


@pytest.fixture
def user(start, market):
    return start(market.home).sign_in()


@pytest.fixture
def notified(monkeypatch):
    shown = []
    monkeypatch.setattr("terminal.views.shell.application.notify", lambda _, *words: shown.append(words))
    return shown
