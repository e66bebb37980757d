import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from installer import qt_parts
from tests.support.paths import ROOT


def test_the_wheel_holds_all_that_the_terminal_needs(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
        about = next(name for name in names if name.endswith("/METADATA")).removesuffix("METADATA")
        assert b"License-Expression: MIT" in archive.read(f"{about}METADATA")
        assert b"pzu = terminal.cli:main" in archive.read(f"{about}entry_points.txt")
    code = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("terminal/**/*.py")}
    resources = {f"terminal/_{path.relative_to(ROOT).as_posix()}" for path in ROOT.glob("resources/*/[!.]*")}
    pages = (path for path in (ROOT / "docs").rglob("*") if path.is_file())
    manual = {f"terminal/_manual/{path.relative_to(ROOT / 'docs').as_posix()}" for path in pages}
    assert "terminal/exchange/storage/migrations/env.py" in code
    assert "terminal/_resources/translations/ro.po" in resources
    assert {name for name in names if not name.startswith(about)} == {
        *code,
        *resources,
        *manual,
        "terminal/py.typed",
    }
    assert {f"{about}licenses/LICENSE", f"{about}licenses/NOTICE"} <= names


@pytest.mark.parametrize(
    "file",
    [
        "PySide6/Qt/lib/libQt6VirtualKeyboard.so.6",
        "PySide6/Qt6Charts.dll",
        "PySide6/QtGraphs.abi3.so",
        "PySide6/Qt/lib/QtQuick3D.framework/Versions/A/QtQuick3D",
    ],
)
def test_a_gpl_only_module_of_qt_stops_the_build(file):
    qt_parts.require_lgpl(["PySide6/Qt/lib/libQt6Core.so.6", "PySide6/QtWidgets.pyd"])
    with pytest.raises(SystemExit, match="Check the licence"):
        qt_parts.require_lgpl([file])


def test_only_the_listed_plugins_are_bundled():
    assert qt_parts.is_wanted("PySide6/Qt/plugins/platforms/libqxcb.so")
    assert qt_parts.is_wanted("PySide6/plugins/platforms/qwindows.dll")
    assert not qt_parts.is_wanted("PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so")


@pytest.mark.skipif(sys.platform != "linux", reason="the script is for Linux")
def test_a_bundle_goes_into_the_menu_and_out_again(tmp_path):
    bundle, home = tmp_path / "my 100% bundle", tmp_path / "home"
    shutil.copytree(ROOT / "installer/linux", bundle)
    shutil.copy(ROOT / "resources/icons/pzu.svg", bundle)
    (bundle / "_internal").mkdir()
    (bundle / "pzu").touch()
    link = home / ".local/bin/pzu"

    def install(*arguments):
        environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
        subprocess.run([bundle / "install.sh", *arguments], env=environment, check=True)

    install()
    entry = (home / ".local/share/applications/pzu-terminal.desktop").read_text(encoding="utf-8")
    assert f'Exec="{tmp_path}/my 100%% bundle/pzu"' in entry.splitlines()
    assert link.resolve() == bundle / "pzu"
    install("--remove")
    assert all(path.is_dir() for path in home.rglob("*"))

    link.write_text("installed by pip")
    install()
    install("--remove")
    assert link.read_text() == "installed by pip"
