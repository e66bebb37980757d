"""Saving files from the window, in the background."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Report
from terminal.desk.reports.day_files import report_file
from terminal.files import write_file
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.dialogs import choose_destination
from terminal.views.widgets.pdf import report_pdf


def save_as(
    parent: QWidget,
    workspace: Workspace,
    name: str,
    content: Callable[[Desk], bytes],
    saved: Callable[[], object] = lambda: None,
) -> None:
    def save(path: Path) -> None:
        def done(_: None) -> None:
            workspace.said.emit(tr("Saved {path}", path=path))
            saved()

        workspace.run(workspace, lambda desk: write_file(path, content(desk)), done)

    choose_destination(parent, name, save)


def save_report(parent: QWidget, workspace: Workspace, report: Report, suffix: str) -> None:
    name = re.sub(r"[^\w-]+", "_", report.title).strip("_") + suffix
    save_as(
        parent,
        workspace,
        name,
        lambda _: report_pdf(report) if suffix == ".pdf" else report_file(report, suffix),
    )
