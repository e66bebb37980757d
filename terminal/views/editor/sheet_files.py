"""Choosing a sheet's file, and opening it in the background."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.files import read_file
from terminal.models.workspace import Workspace
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.reading.files import read_tables
from terminal.text import tr
from terminal.views.widgets.dialogs import choose_files, tell

_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")


def is_sheet(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def choose_sheet(parent: QWidget, chosen: Callable[[Path], object], title: str = "") -> None:
    kinds = tr("Sheets (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt)")
    choose_files(parent, title or tr("Import a sheet"), kinds, lambda paths: chosen(paths[0]))


def open_sheet(
    parent: QWidget, workspace: Workspace, path: Path, opened: Callable[[list[Worksheet]], object]
) -> None:
    workspace.chores.run(
        parent, lambda: read_tables(read_file(path)), opened, lambda error: tell(parent, error)
    )
