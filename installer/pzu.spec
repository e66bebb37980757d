"""PyInstaller's recipe, which build.py runs. The Windows and macOS branches have never been run."""

import shutil
import sys
from importlib.metadata import distributions, version
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from installer import icons, qt_parts
from installer.build import ROOT
from installer.licences.debian import DebianTexts
from installer.licences.gathering import LicenceFolder

WORK = Path(workpath)
DEBIAN_TEXTS, SPDX_LIST = map(Path, sys.argv[1:])
MIGRATIONS = "terminal/exchange/storage/migrations"
LOADING_BY_NAME = ("terminal", "holidays", "keyring.backends", "pkcs11", "tzdata", "uvicorn")
# Nobody can call the Python functions inside a bundle, and they alone need pandas.
FOR_NOTEBOOKS = ("terminal.client", "terminal.frames", "pandas")
# A copy older than the system's would break the system's own graphics drivers.
LEFT_TO_THE_SYSTEM = ("libstdc++.so", "libgcc_s.so")

analysis = Analysis(
    [str(ROOT / "terminal" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "terminal/_resources"),
        (str(ROOT / "docs"), "terminal/_manual"),
        # Alembic reads these as files, and never imports them.
        (str(ROOT / MIGRATIONS / "*.py"), MIGRATIONS),
        (str(ROOT / MIGRATIONS / "versions" / "*.py"), f"{MIGRATIONS}/versions"),
        *collect_data_files("tzdata"),
        *collect_data_files("holidays"),
        *collect_data_files("fontpkg_inter"),
        *collect_data_files("lucide"),
        *copy_metadata("pzu-terminal"),
        *copy_metadata("keyring"),  # it finds its backends by their entry points
    ],
    hiddenimports=[
        module
        for package in LOADING_BY_NAME
        for module in collect_submodules(package, lambda name: not name.startswith(FOR_NOTEBOOKS))
    ],
    # These are under the LGPL, so they stay files that the user can replace.
    module_collection_mode=dict.fromkeys(("PySide6", "shiboken6", "psycopg", "stdnum"), "py"),
    # GNU readline is under the GPL. The rest is reached only by imports that never run.
    excludes=[
        *("readline", "curses", "tkinter", "setuptools", "PySide6.QtNetwork", "PySide6.QtUiTools"),
        *FOR_NOTEBOOKS,
    ],
)


def is_kept(destination):
    name = Path(destination).name
    records_the_build = name == "direct_url.json" or (name == "RECORD" and "pzu_terminal" in destination)
    return (
        qt_parts.is_wanted(destination) and not name.startswith(LEFT_TO_THE_SYSTEM) and not records_the_build
    )


def with_dependencies(entries):
    """Drops the libraries that only a plugin which was left out had asked for."""

    def is_loaded_by_name(entry):
        return entry[2] == "EXTENSION" or "plugins" in Path(entry[0]).parts or "python" in Path(entry[0]).name

    libraries = {Path(entry[0]).name: entry for entry in entries if not is_loaded_by_name(entry)}
    kept = [entry for entry in entries if is_loaded_by_name(entry)]
    for entry in kept:  # it grows meanwhile
        needed = {Path(name).name for name, _ in get_imports(entry[1])}
        kept += [libraries.pop(name) for name in sorted(needed & libraries.keys())]
    return kept


binaries = [entry for entry in analysis.binaries if is_kept(entry[0])]
if sys.platform == "linux":
    binaries = with_dependencies(binaries)
else:  # unlisted modules come only with the plugins that were left out
    binaries = [entry for entry in binaries if entry[2] == "EXTENSION" or not qt_parts.is_unlisted(entry[0])]
dropped = {Path(entry[0]).name for entry in analysis.binaries} - {Path(entry[0]).name for entry in binaries}
datas = [
    entry
    for entry in analysis.datas
    if is_kept(entry[0]) and Path(entry[0]).name not in dropped and not qt_parts.is_unlisted(entry[0])
]
qt_parts.require_lgpl(entry[0] for entry in binaries)

notices = WORK / "notices"
sources = [Path(entry[1]) for entry in (*analysis.scripts, *analysis.pure, *binaries, *datas) if entry[1]]
LicenceFolder(notices / "licences", DebianTexts(DEBIAN_TEXTS), SPDX_LIST).fill(
    filter(Path.is_absolute, sources),  # the others are links within the bundle
    distributions(),
    own=[ROOT / "terminal", ROOT / "resources", ROOT / "docs", WORK],
)
for name in ("LICENSE", "NOTICE"):
    shutil.copy(ROOT / name, notices)

suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
icon = suffix and str(icons.draw(WORK / f"pzu{suffix}"))
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False
    )


programs = [program("pzu", console=True)]
if sys.platform != "linux":  # there a program either has a console or has none
    programs.insert(0, program("pzu-window", console=False))
folder = COLLECT(*programs, binaries, datas, name="pzu-terminal", upx=False)

shutil.copytree(notices, folder.name, dirs_exist_ok=True)
if sys.platform == "linux":
    for file in (icons.SOURCE, *(ROOT / "installer" / "linux").iterdir()):
        shutil.copy(file, folder.name)
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        [
            (str(file.relative_to(notices)), str(file), "DATA")
            for file in notices.rglob("*")
            if file.is_file()
        ],
        name="PZU Terminal.app",
        icon=icon,
        bundle_identifier="pzu-terminal",
        version=version("pzu-terminal"),
        info_plist={
            "CFBundleExecutable": "pzu-window",
            "CFBundleLocalizations": ["en", "ro"],
            "LSApplicationCategoryType": "public.app-category.finance",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
