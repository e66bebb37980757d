"""Bringing published prices, rates and order books in from files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.desk.live.results import take_published
from terminal.desk.prices import collecting
from terminal.desk.prices.collecting import FAILURES_SHOWN, Collected
from terminal.market.prices import DayPrices
from terminal.models.workspace import Workspace
from terminal.sheets.mapping import Question
from terminal.sheets.options import ImportOptions
from terminal.text import Message, tr
from terminal.views.widgets.dialogs import ask, choose_files, tell

Arrived = Callable[[Sequence[DayPrices]], object]

_Waiting = dict[Path, tuple[Question, ImportOptions]]  # each file with its answers so far
_ANSWERS_SHOWN = 6


def choose_price_files(parent: QWidget, workspace: Workspace, arrived: Arrived = lambda _: None) -> None:
    kinds = tr("Prices and rates (*.csv *.xml *.xlsx *.xls *.ods *.zip *.json)")
    chosen = partial(import_price_files, parent, workspace, arrived=arrived)
    choose_files(parent, tr("Import prices or rates"), kinds, chosen, several=True)


def announce(workspace: Workspace, collected: Collected) -> None:
    """On a live desk, what has come in gives results at once."""
    workspace.prices_changed.emit()
    if workspace.info.live:
        days = [day.day for day in collected.days]
        workspace.change(
            workspace, partial(take_published, imported=days), partial(_tell_failures, workspace)
        )


def _tell_failures(workspace: Workspace, failures: Sequence[Message]) -> None:
    if failures:
        workspace.refused.emit("\n".join(map(str, failures[:FAILURES_SHOWN])))


def import_price_files(
    parent: QWidget, workspace: Workspace, chosen: list[Path], arrived: Arrived = lambda _: None
) -> None:
    def read(paths: list[Path], options: ImportOptions, waiting: _Waiting) -> None:
        job = partial(collecting.import_files, workspace.desk.home, workspace.profile, paths, options)
        workspace.chores.run(parent, job, partial(done, options, waiting), workspace.report)

    def done(options: ImportOptions, waiting: _Waiting, collected: Collected) -> None:
        arrived(collected.days)
        announce(workspace, collected)
        waiting = waiting | {path: (question, options) for path, question in collected.questions.items()}
        if waiting:
            put_question(collected, waiting)
        elif collected.failures:
            tell(parent, collected.summary())
        else:
            workspace.said.emit(collected.summary())

    def put_question(collected: Collected, waiting: _Waiting) -> None:
        """Files that raise the very same question are answered together."""
        question, options = asked = next(iter(waiting.values()))
        paths = [path for path in waiting if waiting[path] == asked]
        rest = {path: other for path, other in waiting.items() if path not in paths}
        answers: dict[str, Callable[[], object]] = {
            str(words): partial(read, paths, question.part.answered(options, answer), rest)
            for answer, words in list(question.answers.items())[:_ANSWERS_SHOWN]
        }
        names = ", ".join(path.name for path in paths)
        text = tr("{path}: {fault}", path=names, fault=question.problem.message)
        ask(parent, f"{collected.summary()}\n\n{text}", answers)

    read(chosen, ImportOptions(), {})
