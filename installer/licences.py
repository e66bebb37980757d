"""Gathers the licence texts of whatever a bundle holds, from where it is installed."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

from installer.build import GNU_TEXTS, ROOT

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_QT_PACKAGES = ("pyside6_essentials", "shiboken6")


def gather(sources: Iterable[str], gnu_texts: Path, folder: Path) -> None:
    """`sources` are the files that go into the bundle. One without a licence stops the build."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in GNU_TEXTS:
        shutil.copyfile(gnu_texts / name, folder / f"{name}.txt")
    files = {Path(source).resolve() for source in sources if Path(source).is_absolute()}
    index = [_python(folder)]
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        own = {Path(str(file.locate())).resolve() for file in package.files or ()}
        if own & files and package.name != "pzu-terminal":
            index.append(_package(package, folder))
        files -= own
    if sys.platform == "linux":
        known = ROOT, Path(sys.prefix).resolve(), Path(sysconfig.get_path("stdlib")).resolve()
        libraries = [
            file
            for file in files
            if ".so" in file.suffixes
            and not file.name.startswith("libpython")
            and not any(map(file.is_relative_to, known))
        ]
        index += sorted({_system_library(file, folder, gnu_texts) for file in libraries})
    (folder / "INDEX.txt").write_text("\n".join(index) + "\n", encoding="utf-8")


def _python(folder: Path) -> str:
    for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (text := Path(place) / "LICENSE.txt").is_file():
            _copy(text, folder / "Python" / text.name)
            return f"Python {platform.python_version()}  https://www.python.org"
    raise SystemExit("This Python has no LICENSE.txt. Build with one that has.")


def _package(package: Distribution, folder: Path) -> str:
    texts = [
        file
        for file in package.files or ()
        if ("licenses" in file.parts or _LICENCE_FILE.match(file.name)) and file.suffix not in (".py", ".pyc")
    ]
    is_qt = package.name.lower() in _QT_PACKAGES
    if not texts and not is_qt:
        raise SystemExit(f"{package.name} comes without a licence text, so it cannot be bundled.")
    for text in texts:
        inner = [part for part in text.parts[1:] if part != "licenses"] or [text.name]
        _copy(Path(str(text.locate())), folder.joinpath(package.name, *inner))
    links = package.metadata.get_all("Project-URL") or package.metadata.get_all("Home-page") or [""]
    link = next((link for link in links if re.match("source|repo|code|home", link, re.IGNORECASE)), links[0])
    terms = "  (LGPL-3.txt and GPL-3.txt)" if is_qt else ""
    return f"{package.name} {package.version}  {link.rpartition(' ')[2]}{terms}".rstrip()


def _system_library(file: Path, folder: Path, common_texts: Path) -> str:
    """Debian keeps each package's terms in one file, which refers to the common licences by name."""
    owner = _dpkg("--search", f"*/{file.parent.name}/{file.name}").partition(":")[0]
    text = Path("/usr/share/doc", owner, "copyright")
    if not (owner and text.is_file()):
        raise SystemExit(f"The licence of {file} was not found. Build on Debian or Ubuntu.")
    _copy(text, folder / "system" / f"{owner}.txt")
    for name in re.findall(r"common-licenses/([\w.-]*\w)", text.read_text("utf-8", errors="replace")):
        if (common_texts / name).is_file():
            _copy(common_texts / name, folder / "system" / "common-licenses" / name)
    version = _dpkg("--show", owner).split()[1]
    return f"{owner} {version}  ({platform.freedesktop_os_release()['PRETTY_NAME']})"


def _dpkg(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=False).stdout


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
