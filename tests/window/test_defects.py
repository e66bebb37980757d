import platform
import sys
import threading
from importlib.metadata import version
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from terminal.defects import summary
from terminal.models.defect_report import report
from terminal.shipped import load_profile
from terminal.views.shell.defects import DefectDialog, Defects
from tests.support.market import PIN, offer
from tests.support.paths import ROOT


@pytest.fixture
def defects(user):
    return Defects(user.terminal.save_drafts)


def caught(job):
    try:
        job()
    except Exception as error:
        return error


def fail(error):
    raise error


def suffer(user, defects, job=lambda: 1 / 0):
    error = caught(job)
    defects.catch(type(error), error, error.__traceback__)
    user.settle()


def dialogs():
    return [w for w in QApplication.topLevelWidgets() if isinstance(w, DefectDialog) and w.isVisible()]


def copied(user):
    user.click("Copy")
    return QApplication.clipboard().text()


def type_without_saving(user, monkeypatch):
    monkeypatch.setattr("terminal.models.editing.Editing._save_in_background", lambda _: None)
    user.window.open_editor(key := offer(minutes=60, side="sell").key)
    user.settle()
    user.type("100\n")
    return user.window.workspace.desk.files.draft(key)


@pytest.mark.parametrize(
    ("error", "secret"),
    [
        (ValueError(f"invalid literal for int(): 'x{PIN}'"), f"x{PIN}"),
        (KeyError("sesame"), "sesame"),
        (RuntimeError("GET https://example.org/api?securityToken=abc-123"), "abc-123"),
        (RuntimeError("postgresql://desk:sesame@localhost/pzu"), "sesame"),
        (TypeError(b"-----BEGIN PRIVATE KEY-----\nMIGHAgEA"), "MIGH"),
        (PermissionError(13, "Permission denied", "/home/someone/key.p12"), "someone"),
        (ExceptionGroup("sesame", [ValueError("sesame")]), "sesame"),
    ],
)
def test_no_message_gives_away_a_secret(qapp, error, secret):
    error.add_note(secret)
    outer = RuntimeError(repr(error))
    outer.__cause__ = caught(lambda: fail(error))
    text = report(caught(lambda: fail(outer)))
    assert type(error).__name__ in text
    assert secret not in text


def test_a_report_places_the_defect_without_naming_a_folder(qapp):
    text = report(caught(lambda: load_profile("nowhere")))
    assert "  terminal/shipped.py:" in text
    assert str(ROOT) not in text
    assert f"{Path.home()}/" not in text
    assert summary(caught(lambda: None.price)) == "AttributeError: 'NoneType' object has no attribute 'price'"


def test_drafts_are_saved_first_and_one_that_cannot_be_is_not_called_kept(user, defects, monkeypatch):
    file = type_without_saving(user, monkeypatch)
    assert file.read() is None
    suffer(user, defects)
    assert file.read() == user.tab.editing.draft
    assert "Your drafts are kept" in user.words()
    text = copied(user)
    assert f"PZU Terminal {version('pzu-terminal')}\n{platform.platform()}" in text
    assert "ZeroDivisionError: division by zero" in text
    user.press("Escape")
    assert not dialogs()

    user.type("4\n")
    with monkeypatch.context() as patch:
        patch.setattr(type(file), "save", lambda *_: 1 / 0)
        suffer(user, defects)
    assert "could not be saved" in user.words()


def test_a_repeating_defect_is_told_once(user, defects, monkeypatch):
    def repeat():
        for _ in range(20):
            QTimer.singleShot(0, lambda: 1 / 0)
        user.settle()

    monkeypatch.setattr(sys, "excepthook", defects.catch)
    repeat()
    suffer(user, defects, lambda: [][0])
    assert len(dialogs()) == 1
    assert (copied(user).count("ZeroDivisionError"), copied(user).count("IndexError")) == (1, 1)
    user.click("Close")
    repeat()
    assert not dialogs()


def test_a_defect_on_another_thread_is_told_too(user, defects):
    error = caught(lambda: 1 / 0)
    thread = threading.Thread(target=defects.catch, args=(type(error), error, error.__traceback__))
    thread.start()
    thread.join()
    user.settle()
    assert "ZeroDivisionError" in copied(user)


def test_a_background_job_s_defect_shows_no_secret(user, defects, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", defects.catch)
    refusals = []
    user.window.workspace.run(user.window, lambda _: fail(KeyError("sesame")), print, refusals.append)
    user.settle()
    assert "KeyError" in copied(user)
    assert "sesame" not in copied(user) + str(refusals[0])
