"""Words for the user, in her language.

Every visible string is a literal passed to `tr`, `trn` or `msg`, with `{named}` fields.
"""

import gettext
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

_FIELD = re.compile(r"([“„]?)\{(\w+)\}")
_AMOUNT = re.compile(r"([+-]?)([0-9][0-9\N{NO-BREAK SPACE}]{0,60})\.([0-9]+)")
_AMOUNT_IN_TEXT = re.compile(rf"(?<![\w.]){_AMOUNT.pattern}(?![\w.])")
# These fields, and any in quotes, hold someone's own words, even if they look like an amount.
_WORD_FIELDS = {
    "answer",
    "code",
    "company",
    "holder",
    "id",
    "name",
    "parent",
    "path",
    "reason",
    "text",
    "user",
}

_catalogue = gettext.NullTranslations()
_decimal_mark = "."
_amounts_are_readable = False
_making_a_file = ContextVar("making_a_file", default=False)


def use_catalogue(catalogue: gettext.NullTranslations, decimal_mark: str = ".") -> None:
    global _catalogue, _decimal_mark, _amounts_are_readable
    _catalogue, _decimal_mark, _amounts_are_readable = catalogue, decimal_mark, False


def make_amounts_readable() -> None:
    """For the window: amounts in sentences follow the language too. The commands' output feeds programs."""
    global _amounts_are_readable
    _amounts_are_readable = True


@contextmanager
def plain_amounts() -> Iterator[None]:
    """While this thread makes the rows of a file."""
    token = _making_a_file.set(True)
    try:
        yield
    finally:
        _making_a_file.reset(token)


def decimal_mark() -> str:
    return _decimal_mark


def readable(text: object) -> str:
    """`1234.50` as `1 234.50`, or in Romanian `1 234,50`. Anything but such an amount stays as it is."""
    if not (amount := _AMOUNT.fullmatch(str(text))):
        return str(text)
    sign, whole, decimals = amount.groups()
    grouped = f"{int(''.join(whole.split())):,}".replace(",", "\N{NO-BREAK SPACE}")
    return f"{sign}{grouped}{_decimal_mark}{decimals}"


def readable_within(text: str) -> str:
    """Every amount in a text that the program wrote. It must hold none of a user's own words."""
    return _AMOUNT_IN_TEXT.sub(lambda amount: readable(amount[0]), text)


def tr(template: str, /, **values: object) -> str:
    """Translate now. Never call this at import time: the language is not known yet."""
    return _filled(_catalogue.gettext(template), values)


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Translate a sentence whose form depends on its `{count}`."""
    return _filled(_catalogue.ngettext(singular, plural, count), values | {"count": count})


def _filled(template: str, values: dict[str, object]) -> str:
    """Not `str.format`: a template may have come from the store or the network, and must stay harmless."""

    def fill(field: re.Match[str]) -> str:
        quote, name = field.groups()
        is_as_given = quote or name in _WORD_FIELDS or not _amounts_are_readable or _making_a_file.get()
        return f"{quote}{values.get(name, '?')}" if is_as_given else readable(values.get(name, "?"))

    return _FIELD.sub(fill, template)


@dataclass(frozen=True, slots=True)
class Message:
    """Text that is translated when shown, so it can be stored or sent in no language at all."""

    template: str
    values: dict[str, "str | Message"] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return tr(self.template, **self.values)


def msg(template: str, /, **values: object) -> Message:
    """Mark text for later translation."""
    return Message(template, {name: v if isinstance(v, Message) else str(v) for name, v in values.items()})


def excerpt(text: str, limit: int = 40) -> str:
    """A user's text, made short and printable enough to quote in a message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:limit])
    return shown + "…" if len(text) > limit else shown
