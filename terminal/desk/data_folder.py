"""Where the data folder is. Every command reads its language from there, so this module loads little."""

import os
from pathlib import Path

import platformdirs

from terminal.desk.preferences import Preferences
from terminal.stored import StoredFile


def data_folder(path: Path | str | None = None) -> Path:
    default = os.environ.get("PZU_HOME") or platformdirs.user_data_dir("pzu-terminal", appauthor=False)
    return Path(os.path.expanduser(path or default)).absolute()  # noqa: PTH111 (never raises)


def preferences_in(folder: Path) -> StoredFile[Preferences]:
    return StoredFile(folder / "preferences.json", Preferences)
