"""Reading `<Name v="value"/>` fields while gathering every fault with its line."""

import re
from collections.abc import Container
from decimal import Decimal

from terminal.market.amounts import parse_plain
from terminal.market.problems import Problem, Rule
from terminal.text import Message, excerpt, msg
from terminal.xml.parsing import Element, local_name

MAX_TEXT_LENGTH = 100

_WHOLE = re.compile(r"([+-]?[0-9]{1,9})(?:\.0*)?")


class Fields:
    """The children of one element. A getter that returns None has already recorded why."""

    __slots__ = ("_element", "_fields", "_problems", "repeated")

    def __init__(
        self, element: Element, known: Container[str], problems: list[Problem], repeats: str = ""
    ) -> None:
        self._element, self._problems = element, problems
        self._fields: dict[str, Element] = {}
        self.repeated: list[Element] = []
        for child in element:
            name = local_name(child)
            if name == repeats:
                self.repeated.append(child)
            elif name not in known:
                # Passing over a misspelt element could drop a bid or a link unnoticed.
                text = msg(
                    "<{name}> does not belong in <{parent}>. Correct or remove it.",
                    name=excerpt(name),
                    parent=local_name(element),
                )
                problems.append(Problem(Rule.MALFORMED, text, line=child.sourceline))
            elif self._fields.setdefault(name, child) is not child:
                text = msg("<{name}> is given twice. Keep one.", name=name)
                problems.append(Problem(Rule.MALFORMED, text, line=child.sourceline))

    def line(self, name: str = "") -> int | None:
        return self._fields.get(name, self._element).sourceline

    def fault(self, name: str, message: Message, rule: Rule = Rule.MALFORMED) -> None:
        self._problems.append(Problem(rule, message, line=self.line(name)))

    def optional(self, name: str) -> str:
        field = self._fields.get(name)
        return "" if field is None else field.get("v", "").strip()

    def text(self, name: str) -> str | None:
        value = self.optional(name)
        if not value:
            self.fault(name, msg('{name} is missing or empty. Write it as <{name} v="…"/>.', name=name))
        elif len(value) > MAX_TEXT_LENGTH:
            self.fault(name, msg("{name} is over {limit} characters long.", name=name, limit=MAX_TEXT_LENGTH))
        else:
            return value
        return None

    def whole(self, name: str) -> int | None:
        number = whole_number(self.optional(name))
        if number is None and (value := self.text(name)):
            self.fault(name, msg("{name} “{text}” is not a whole number.", name=name, text=excerpt(value)))
        return number

    def amount(self, name: str) -> Decimal | None:
        number = parse_plain(self.optional(name))
        if number is None and (value := self.text(name)):
            text = msg(
                "{name} “{text}” is not a plain number. Write it with a point and no grouping, like 1250.50.",
                name=name,
                text=excerpt(value),
            )
            self.fault(name, text)
        return number


def whole_number(text: str) -> int | None:
    match = _WHOLE.fullmatch(text)
    return int(match[1]) if match else None
