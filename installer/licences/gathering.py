"""Fills a bundle's folder of licences. A file that no text covers stops the build."""

import platform
import re
import shutil
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution
from pathlib import Path

from installer.licences import carried_code, debian, rust_crates
from installer.licences.carried_code import Carried
from installer.licences.debian import DebianTexts, copy_file

_LICENCE_FILE = re.compile(r"copying|notice|authors|(.*\W)?licen[cs]e", re.IGNORECASE)
_SHARED_LIBRARY = re.compile(r"\.(so(\.\d+)*|dll|dylib)$", re.IGNORECASE)
_PYTHON_MODULE = re.compile(r"\.(cpython-[\w-]+|abi3)\.so$")
# Qt's packages come without their licence, which is these two texts together.
_QT_PACKAGES, _QT_TEXTS = ("pyside6_essentials", "shiboken6"), ("LGPL-3", "GPL-3")
_QT_LIBRARY = re.compile(r"(lib)?(Qt6|pyside6|shiboken6)")


class LicenceFolder:
    """Its INDEX.txt has a line for each library: the name, the version or carrier, and where its text is."""

    def __init__(self, path: Path, debian_texts: DebianTexts, spdx_list: Path) -> None:
        self._path, self._debian, self._spdx_list = path, debian_texts, spdx_list
        self._index: list[str] = []

    def fill(self, shipped: Iterable[Path], packages: Iterable[Distribution], own: Iterable[Path]) -> None:
        """`shipped` are the files that go into the bundle, and `own` the folders of the project's own."""
        shutil.rmtree(self._path, ignore_errors=True)
        files = {file.resolve() for file in shipped}
        self._add_python()
        for package in sorted(packages, key=lambda package: package.name.lower()):
            taken = files & {Path(str(file.locate())).resolve() for file in package.files or ()}
            if taken and package.name != "pzu-terminal":
                self._add_package(package, taken)
            files -= taken
        folders = [folder.resolve() for folder in own]
        for file in sorted(files):
            if not (_is_pythons(file) or any(map(file.is_relative_to, folders))):
                self._add_system_file(file)
        self._write("INDEX.txt", "".join(f"{line}\n" for line in dict.fromkeys(self._index)))

    def _add_python(self) -> None:
        places = (Path(place, "LICENSE.txt") for place in (sysconfig.get_path("stdlib"), sys.base_prefix))
        if not (text := next((place for place in places if place.is_file()), None)):
            raise SystemExit("This Python has no LICENSE.txt. Build with one that has.")
        copy_file(text, self._path / "Python" / text.name)
        self._index.append(f"Python {platform.python_version()}  Python/  https://www.python.org")
        if (system_python := Path("/usr/bin/python3")).is_file() and sys.platform == "linux":
            # Python's own text leaves out what it has taken in, such as Expat and mpdecimal.
            self._add_carried(Carried("code-within-Python", system_python.resolve().name), "Python")

    def _add_package(self, package: Distribution, taken: set[Path]) -> None:
        name, is_qt = package.name, package.name.lower() in _QT_PACKAGES
        texts = self._copy_qt_texts(name) if is_qt else self._copy_texts(package)
        if not texts:
            raise SystemExit(f"{name} comes without a licence text, so it cannot be bundled.")
        self._index.append(f"{name} {package.version}  {name}/  {_source_address(package)}".rstrip())
        for file in sorted(filter(_is_library, taken)):
            if carried := carried_code.shared_library(file.name):
                self._add_carried(carried, name)
            elif not (_is_qts_own(file) if is_qt else _is_named_in(texts, file)):
                raise SystemExit(
                    f"{name} carries {file.name} without its licence text. "
                    "List the library in installer/licences/carried_code.py"
                )
        for carried in carried_code.COMPILED_IN.get(name.lower(), ()):
            self._add_carried(carried, name)
        self._add_crates(package)

    def _copy_texts(self, package: Distribution) -> list[Path]:
        texts = []
        for file in package.files or ():
            is_code = file.suffix in (".py", ".pyc", ".pyi")
            if ("licenses" in file.parts or _LICENCE_FILE.match(file.name)) and not is_code:
                inner = [part for part in file.parts[1:] if part != "licenses"] or [file.name]
                texts.append(self._path.joinpath(package.name, *inner))
                copy_file(Path(str(file.locate())), texts[-1])
        return texts

    def _copy_qt_texts(self, package: str) -> list[Path]:
        texts = [self._path / package / f"{name}.txt" for name in _QT_TEXTS]
        for text in texts:
            copy_file(self._debian.text("base-files", f"common-licenses/{text.stem}"), text)
        return texts

    def _add_carried(self, carried: Carried, carrier: str) -> None:
        target = f"{carrier}/{carried.name}.txt"
        self._copy_debian_text(self._debian.text(carried.debian_package, carried.file), target)
        self._index.append(f"    {carried.name}  {target}  (the text in Debian's {carried.debian_package})")

    def _add_crates(self, package: Distribution) -> None:
        if not (crates := rust_crates.crates_of(package)):
            return
        target = f"{package.name}/Rust-crates.txt"
        heading = f"{package.name} holds these Rust crates. The texts of their licences are in ../spdx.\n\n"
        self._write(target, heading + "".join("  ".join(filter(None, crate)) + "\n" for crate in crates))
        for licence in {licence for crate in crates for licence in crate.licences}:
            self._write(f"spdx/{licence}.txt", rust_crates.standard_text(licence, self._spdx_list))
        self._index.append(f"    {len(crates)} Rust crates  {target}")

    def _add_system_file(self, file: Path) -> None:
        if not (owner := debian.owner_of(file)):
            raise SystemExit(f"The licence of {file} is not known, since no package owns it.")
        name, version = owner
        self._copy_debian_text(self._debian.text(name), f"system/{name}.txt")
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
        self._index.append(f"{name} {version}  system/{name}.txt  ({system})")

    def _copy_debian_text(self, text: Path, target: str) -> None:
        copy_file(text, self._path / target)
        for common in self._debian.common_licences(text):
            copy_file(common, self._path / "common-licenses" / common.name)

    def _write(self, name: str, text: str) -> None:
        (self._path / name).parent.mkdir(parents=True, exist_ok=True)
        (self._path / name).write_text(text, encoding="utf-8")


def _is_pythons(file: Path) -> bool:
    # On Linux the prefix may be /usr, which holds every other library too.
    home = Path(sysconfig.get_path("stdlib") if sys.platform == "linux" else sys.base_prefix).resolve()
    return file.name.startswith("libpython") or (
        file.is_relative_to(home) and "site-packages" not in file.parts
    )


def _is_library(file: Path) -> bool:
    """A shared library, other than a package's own compiled module."""
    return bool(_SHARED_LIBRARY.search(file.name)) and not _PYTHON_MODULE.search(file.name)


def _is_qts_own(file: Path) -> bool:
    return bool(_QT_LIBRARY.match(file.name)) or "plugins" in file.parts


def _is_named_in(texts: list[Path], library: Path) -> bool:
    """NumPy's text, for one, gives the terms of each library that it carries, under the file's name."""
    stem = re.sub(r"[\d_]*[-.].*", "", library.name)
    return any(
        re.search(rf"\b{re.escape(stem)}[*.]", text.read_text("utf-8", errors="replace")) for text in texts
    )


def _source_address(package: Distribution) -> str:
    links = package.metadata.get_all("Project-URL") or package.metadata.get_all("Home-page") or [""]
    link = next((link for link in links if re.match("source|repo|code|home", link, re.IGNORECASE)), links[0])
    return str(link.rpartition(" ")[2])
