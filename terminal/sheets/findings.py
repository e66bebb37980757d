"""What a reading finds besides its figures: the mapping, the questions, the faults and the notes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from terminal.market.problems import Problem, Rule
from terminal.sheets.mapping import Basis, Choices, Part, Question, Settled, SheetMapping, verbatim
from terminal.sheets.options import ImportOptions, at_cell
from terminal.sheets.reading.cells import Position, Worksheet, address, row_list
from terminal.text import Message, msg

MAX_FAULTS = 200

Value = TypeVar("Value")


@dataclass(slots=True)
class Findings:
    """Gathered along the way, so that the user hears of everything at once."""

    options: ImportOptions = field(default_factory=ImportOptions)
    table: Worksheet = field(default_factory=lambda: Worksheet("", ()))  # that the positions refer to
    every_day: bool = False  # all days are wanted, so a faulty one is left out and the others are read
    signatures: tuple[str, ...] = ()  # of the sheet's shape; answers are remembered under the first
    mapping: SheetMapping = field(default_factory=SheetMapping)
    questions: list[Question] = field(default_factory=list)
    faults: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    left_out: dict[date, Message] = field(default_factory=dict)
    row_days: set[date] | None = None  # the dates written in the rows, once those have been read
    titled_day: date | None = None
    is_of_another_day: bool = False  # the rows' dates are not those of the day that is wanted

    @property
    def problems(self) -> list[Problem]:
        """All that stands in the way of the figures, in the order of the rows."""
        found = [*(question.problem for question in self.questions), *self.faults]
        return sorted(found, key=lambda problem: problem.line or 0)

    def given(self, part: Part) -> bool:
        """Whether the user has answered `part`. If so, her answer goes into the mapping."""
        if (value := part.given_in(self.options)) is not None:
            self.mapping.parts[part] = Settled(value, Basis.USER)
        return value is not None

    def prove(self, part: Part, value: Value, basis: Basis = Basis.SHEET) -> Value:
        """Records what the sheet settles, unless the user has answered already. Gives `value` back."""
        self.mapping.parts.setdefault(part, Settled(value, basis))
        return value

    def ask(
        self,
        part: Part,
        question: Message,
        at: Position | None = None,
        answers: Choices | None = None,
        rule: Rule = Rule.MALFORMED,
    ) -> None:
        """A part is asked about once, however many cells depend on it."""
        self.mapping.parts.pop(part, None)
        if not self.is_open(part):
            likely = part.choices if answers is None else answers
            self.questions.append(Question(part, self._problem(rule, question, at), likely))

    def is_open(self, *parts: Part) -> bool:
        return any(question.part in parts for question in self.questions)

    def refuse(self, rule: Rule, fault: Message, at: Position | None = None, day: date | None = None) -> None:
        """Where every day is wanted, a fault with a `day` leaves out only that day."""
        if day and self.every_day:
            self.left_out.setdefault(day, self._problem(rule, fault, at).message)
        elif len(self.faults) < MAX_FAULTS:
            if (problem := self._problem(rule, fault, at)) not in self.faults:
                self.faults.append(problem)
                self.mapping.faulty |= {self.table.source(at)} if at else set()
        elif len(self.faults) == MAX_FAULTS:
            self.faults.append(Problem(rule, msg("There are more problems. Mend these first.")))

    def warn(self, rule: Rule, fault: Message, at: Position | None = None) -> None:
        if (warning := self._problem(rule, fault, at)) not in self.warnings:
            self.warnings.append(warning)

    def note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def unused_answers(self) -> list[Message]:
        """A note for each answer that was not used. That is known only once the sheet was read whole."""
        given = {} if self.problems else {part: part.given_in(self.options) for part in Part}
        return [
            msg(
                "This sheet has no use for your answer “{part}: {answer}”.",
                part=part.label,
                answer=part.choices.get(value) or verbatim(value),
            )
            for part, value in given.items()
            if value is not None and part not in self.mapping.parts
        ]

    def address(self, at: Position) -> str:
        return address(*self.table.source(at))

    def row_list(self, rows: Iterable[int]) -> str:
        return row_list(self.table.source((row, 0))[0] for row in rows)

    def _problem(self, rule: Rule, fault: Message, at: Position | None) -> Problem:
        if at is None:
            return Problem(rule, fault)
        at = self.table.source(at)
        return Problem(rule, at_cell(at, fault), line=at[0] + 1)
