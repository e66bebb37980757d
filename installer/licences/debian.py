"""Licence texts from Debian's packages. Each keeps its terms in one file, called copyright."""

import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

SYSTEM_SHARE = Path("/usr/share")


class DebianTexts:
    """Takes a text from the installed package, or else from a download of it. Nothing is installed.

    Every text is kept in `folder`. A copy of that folder serves a build on a system that is not Debian.
    """

    def __init__(self, folder: Path, share: Path = SYSTEM_SHARE) -> None:
        self._folder, self._share = folder, share

    def text(self, package: str, file: str = "") -> Path:
        """`file` is a pattern within /usr/share; by default it is the package's copyright file."""
        pattern = file or f"doc/{package}/copyright"
        if not (self._keep(self._share, pattern) or any(self._folder.glob(pattern))):
            self._download(package, pattern)
        if not (found := sorted(self._folder.glob(pattern))):
            raise SystemExit(
                f"The licence text /usr/share/{pattern} is missing. It is in Debian's package {package}.\n"
                f"On Debian or Ubuntu, run: sudo apt-get update\n"
                f"On another system, copy the folder {self._folder.name} of a Linux build to {self._folder}"
            )
        return found[-1]

    def common_licences(self, text: Path) -> list[Path]:
        """The well-known licences that a copyright file refers to instead of quoting them."""
        names = set(re.findall(r"common-licenses/([\w.-]*\w)", text.read_text("utf-8", errors="replace")))
        for name in names:
            self._keep(self._share, f"common-licenses/{name}")
        return [file for name in sorted(names) if (file := self._folder / "common-licenses" / name).is_file()]

    def _keep(self, share: Path, pattern: str) -> bool:
        found = [file for file in share.glob(pattern) if file.is_file()]
        for file in found:
            copy_file(file, self._folder / file.relative_to(share))
        return bool(found)

    def _download(self, package: str, pattern: str) -> None:
        with TemporaryDirectory() as scratch:
            _output("apt-get", "download", package, cwd=scratch)
            for archive in Path(scratch).glob("*.deb"):
                _output("dpkg-deb", "--extract", str(archive), scratch)
            self._keep(Path(scratch, "usr/share"), pattern)


def owner_of(file: Path) -> tuple[str, str] | None:
    """The name and version of the installed Debian package that a file belongs to."""
    name = _output("dpkg-query", "--search", f"*/{file.parent.name}/{file.name}").partition(":")[0]
    return (name, _output("dpkg-query", "--show", name).split()[1]) if name else None


def copy_file(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _output(*command: str, cwd: str | None = None) -> str:
    """Empty where the system has no such command."""
    if not shutil.which(command[0]):
        return ""
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False).stdout
