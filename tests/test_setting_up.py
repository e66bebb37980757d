import subprocess
from types import SimpleNamespace

import pytest

from installer import bootstrap
from terminal.views.shell import system_check

LDD = """
    libQt6XcbQpa.so.6 => /somewhere/libQt6XcbQpa.so.6 (0x1)
    libxcb-icccm.so.4 => not found
    libxcb-keysyms.so.1 => not found
    libxcb-icccm.so.4 => not found
"""


def test_the_missing_packages_are_named_exactly(monkeypatch):
    monkeypatch.setattr(system_check.sys, "platform", "linux")
    monkeypatch.setattr(system_check.shutil, "which", lambda name: name)
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=LDD))
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    (advice,) = system_check.obstacles_to_a_window()
    assert str(advice).endswith("sudo apt install libxcb-icccm4 libxcb-keysyms1")


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libEGL.so.1", "libegl1"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libglib-2.0.so.0", "libglib2.0-0"),
    ],
)
def test_debians_package_names(library, package):
    assert system_check.debian_package(library) == package


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """The set-up's commands, recorded in place of being run. Appending "fail" makes pip fail."""
    run, python = [], tmp_path / "python"

    def pretend(command, **_):
        python.touch()
        run.append(" ".join(map(str, command[1:4])))
        return SimpleNamespace(
            returncode=int("fail" in run and "install" in command), stderr="no network", stdout=""
        )

    monkeypatch.setattr(bootstrap, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(bootstrap, "PYTHON", python)
    monkeypatch.setattr(subprocess, "run", pretend)
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 0)
    monkeypatch.setattr(bootstrap.os, "execv", lambda *_: 0)
    return run


def test_the_environment_is_set_up_once_and_again_for_the_tests(commands):
    for arguments, installs in (([], 1), (["demo"], 1), (["test"], 2), (["test"], 2), ([], 2)):
        assert bootstrap.run(arguments) == 0
        assert commands.count("-m pip install") == installs


def test_a_failed_set_up_says_why_and_is_tried_again(commands, capsys):
    commands.append("fail")
    assert bootstrap.run([]) == 1
    assert "no network" in capsys.readouterr().err
    commands.remove("fail")
    assert (bootstrap.run([]), commands.count("-m pip install")) == (0, 2)
