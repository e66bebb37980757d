"""What the libraries of prices and of order books share: a folder with a file for each day."""

from contextlib import suppress
from datetime import date
from pathlib import Path

from terminal.errors import UserError
from terminal.text import msg


def days_in(folder: Path) -> list[date]:
    days = []
    for path in folder.glob("????-??-??.json"):
        with suppress(ValueError):
            days.append(date.fromisoformat(path.stem))
    return sorted(days)


def damaged_file(path: Path) -> UserError:
    return UserError(msg("{path} is damaged. Delete it, then import or fetch its data again.", path=path))
