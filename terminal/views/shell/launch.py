"""The way into Qt. Qt aborts, with a misleading message, when the system lacks something; so look first."""

import os
import sys
from typing import TYPE_CHECKING

from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.text import msg
from terminal.views.shell import system_check

if TYPE_CHECKING:
    from terminal.desk.reports.day_files import PdfMaker


def open_window(home: Home) -> int:
    if obstacles := system_check.obstacles_to_a_window():
        text = msg(
            "{obstacles}\n\nWithout a window, play a whole day with: python main.py demo (or: pzu demo)",
            obstacles="\n\n".join(map(str, obstacles)),
        )
        raise UserError(text)
    from terminal.views.shell.application import run

    return run(home)


def headless_pdf_maker() -> "PdfMaker":
    """PDFs for the command line, which needs Qt's libraries for them but no display."""
    if sys.platform == "linux":
        if missing := system_check.missing_libraries("offscreen"):
            raise UserError(system_check.installation_advice(missing))
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from terminal.views.widgets.pdf import report_pdf

    return report_pdf
