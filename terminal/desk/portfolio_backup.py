"""The companies' portfolios in the live desk's backup."""

import re
import zipfile
import zlib
from pathlib import Path

from terminal.errors import UserError
from terminal.files import write_file
from terminal.text import msg

_NAME = re.compile(r"desks/[a-z]{2}-[A-Z0-9-]{16}/portfolio/(?:[a-z0-9]+/){0,2}[a-z0-9-]+\.json")


def portfolio_files(home: Path) -> dict[str, Path]:
    """By their names in a backup."""
    found = {path.relative_to(home).as_posix(): path for path in home.glob("desks/*/portfolio/**/*.json")}
    return {name: path for name, path in sorted(found.items()) if _NAME.fullmatch(name)}


def read_portfolios(backup: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(backup) as archive:
            return {name: archive.read(name) for name in archive.namelist() if _NAME.fullmatch(name)}
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise UserError(msg("{path} is not a whole backup. Nothing was changed.", path=backup)) from None


def restore_portfolios(home: Path, saved: dict[str, bytes], *, overwrite: bool) -> None:
    """Files that came after the backup stay."""
    for name, content in saved.items():
        if overwrite or not (home / name).exists():
            write_file(home / name, content)
