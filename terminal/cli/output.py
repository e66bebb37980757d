"""Printing tables, problems and JSON."""

import sys
from collections.abc import Iterable, Sequence

from terminal.desk.reports.columns import Report, is_number, shown
from terminal.desk.reports.day_ahead_json import dumps
from terminal.market.problems import Problem
from terminal.text import tr


def print_json(document: object) -> None:
    print(dumps(document))


def print_outcome(json: bool, document: object, sentence: str) -> None:
    print(dumps(document) if json else sentence)


def print_error(text: str) -> None:
    print(text, file=sys.stderr)


def print_warning(text: object) -> None:
    print_error(tr("Warning: {text}", text=text))


def print_problems(problems: Iterable[Problem], warnings: Iterable[Problem]) -> None:
    for problem in problems:
        print(f"{problem.located} [{problem.rule}]")
    for warning in warnings:
        print(tr("Warning: {text}", text=f"{warning.located} [{warning.rule}]"))


def print_report(report: Report, empty: str = "") -> None:
    if not report.rows:
        print(empty)
        return
    cells = [report.headers, *([_one_line(shown(value)) for value in row] for row in report.rows)]
    columns = range(len(report.headers))
    widths = [max(len(row[column]) for row in cells) for column in columns]
    numeric = [any(is_number(row[column]) for row in report.rows) for column in columns]
    for row in cells:
        print(_line(row, widths, numeric))
    for label, value in report.totals:
        print(f"{label}: {_one_line(shown(value))}")


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _line(row: Sequence[str], widths: Sequence[int], numeric: Sequence[bool]) -> str:
    cells = zip(row, widths, numeric, strict=True)
    return "  ".join(
        text.rjust(width) if right else text.ljust(width) for text, width, right in cells
    ).rstrip()
