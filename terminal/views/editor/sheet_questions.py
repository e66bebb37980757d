"""In the import: the one question that is open, and the settled parts, each of which can be changed."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QSizePolicy, QWidget

from terminal.market.profile import MarketProfile
from terminal.models.tints import Tint
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.clock_names import clock_choices
from terminal.sheets.mapping import Basis, Choices, Part, Question, SheetMapping, verbatim
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Worksheet
from terminal.text import excerpt, tr, trn
from terminal.views.widgets.basics import (
    Banner,
    PushButton,
    button,
    empty_layout,
    literally,
    menu_item,
    panel,
    row,
)

Answering = Callable[[Part, object], object]

_MOST_BUTTONS = 6
_BUTTON_LETTERS = 34


class QuestionBar(Banner):
    """Keeps its place and its height, whether or not anything is open."""

    def __init__(self, profile: MarketProfile, answer: Answering, *extras: QWidget) -> None:
        self._buttons = row()
        super().__init__(Tint.NOTE, panel(self._buttons), *extras)
        self._profile, self._answer = profile, answer
        self.setMinimumHeight(self.fontMetrics().lineSpacing() * 4)
        self.say(tr("Reading the sheet…"))

    def show_findings(self, findings: Findings) -> None:
        empty_layout(self._buttons)
        # The price comes last: its field is in sight all along.
        questions = sorted(findings.questions, key=lambda question: question.part is Part.PRICE)
        if findings.faults and (not questions or questions[0].part in (Part.PRICE, Part.ROUNDING)):
            more = len(findings.faults) - 1
            rest = trn("{count} more fault is listed below.", "{count} more faults are listed below.", more)
            self.say(f"{findings.faults[0].message} {rest if more else ''}", Tint.FAULT)
        elif questions:
            self._ask(questions[0])
        elif findings.warnings:
            self.say(tr("Warning: {text}", text=findings.warnings[0].message), Tint.NOTE)
        elif self._is_clock_assumed(findings.mapping):
            self._ask_about_clock()
        else:
            self.say(tr("No question is left. Check the day in the chart, and import it."), Tint.GOOD)

    def _is_clock_assumed(self, mapping: SheetMapping) -> bool:
        """Interval numbers are the market's own, but times, and a meter's curve, may well be local."""
        clock = mapping.parts.get(Part.CLOCK)
        may_be_local = mapping.is_turned or Part.FIRST_NUMBER not in mapping.parts
        has_two_clocks = self._profile.timezone != self._profile.local_timezone
        return bool(clock and clock.basis is Basis.FORMAT and may_be_local and has_two_clocks)

    def _ask_about_clock(self) -> None:
        profile = self._profile
        hint = tr("The times were read as {clock}. Which clock does the sheet use?", clock=profile.clock_name)
        self.say(hint, Tint.NOTE)
        for zone in (profile.timezone, profile.local_timezone):
            name = str(clock_choices(profile)[zone])
            self._buttons.addWidget(button(name, partial(self._answer, Part.CLOCK, zone)))

    def _ask(self, question: Question) -> None:
        answers = list(question.answers.items())
        if len(answers) > _MOST_BUTTONS:  # the last may be their sum, and the others are a click away
            answers = [*answers[:2], answers[-1]]
        self.say(question.problem.message, Tint.NOTE)
        for value, words in answers:
            text = literally(excerpt(str(words), _BUTTON_LETTERS))
            self._buttons.addWidget(button(text, partial(self._answer, question.part, value)))


class SettledParts(QWidget):
    """How the sheet is read, and on whose word."""

    def __init__(
        self, profile: MarketProfile, sheets: Sequence[Worksheet], answer: Answering, priced: bool
    ) -> None:
        super().__init__()
        self._answer, self._grid = answer, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        self._choices: dict[Part, Choices] = {part: part.choices for part in Part if part.choices}
        self._choices[Part.CLOCK] = clock_choices(profile)
        if len(sheets) > 1:
            self._choices[Part.SHEET] = {sheet.name: verbatim(excerpt(sheet.name)) for sheet in sheets}
        if not priced:
            del self._choices[Part.LAYOUT]

    def show_findings(self, findings: Findings) -> None:
        empty_layout(self._grid)
        parts = [part for part in Part if part in self._choices and self._is_worth_showing(part, findings)]
        for place, part in enumerate(parts):
            self._grid.addWidget(self._button(part, findings), *divmod(place, 2))

    @staticmethod
    def _is_worth_showing(part: Part, findings: Findings) -> bool:
        settled = findings.mapping.parts.get(part)
        if part.given_in(findings.options) is not None:
            return True
        if part is Part.RUNNING_TOTALS:
            return findings.mapping.value(Part.LAYOUT) is Layout.MATRIX
        if part is Part.LAYOUT and findings.faults:
            return True
        is_obvious = part in (Part.PRICE_PER, Part.DECIMAL) and settled and settled.value != "kWh"
        return bool(settled) and not is_obvious

    def _button(self, part: Part, findings: Findings) -> QPushButton:
        choices, given = self._choices[part], part.given_in(findings.options)
        settled = findings.mapping.parts.get(part)
        value = given if settled is None else settled.value
        text = f"{part.label}: {choices.get(value, '?' if value is None else value)}"
        if given is not None:
            text = tr("{reading} (your answer)", reading=text)
        elif settled and settled.basis is Basis.FORMAT:
            text = tr("{reading} (assumed)", reading=text)
        made = PushButton(literally(text))
        made.setToolTip(str(part.label))
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        menu = QMenu(made)
        for other, words in choices.items():
            menu_item(menu, literally(words), partial(self._answer, part, other))
        if given is not None:
            menu.addSeparator()
            menu_item(menu, tr("Take my answer back"), partial(self._answer, part, None))
        made.setMenu(menu)
        return made
