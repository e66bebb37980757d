"""Words for the user, in her language.

Every visible string is a literal passed to `tr`, `trn` or `msg`, with `{named}` fields.
"""

import gettext
import re
from dataclasses import dataclass, field

_FIELD = re.compile(r"\{(\w+)\}")

_catalogue = gettext.NullTranslations()


def use_catalogue(catalogue: gettext.NullTranslations) -> None:
    global _catalogue
    _catalogue = catalogue


def tr(template: str, /, **values: object) -> str:
    """Translate now. Never call this at import time: the language is not known yet."""
    return _filled(_catalogue.gettext(template), values)


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Translate a sentence whose form depends on its `{count}`."""
    return _filled(_catalogue.ngettext(singular, plural, count), values | {"count": count})


def _filled(template: str, values: dict[str, object]) -> str:
    """Not `str.format`: a template may have come from the store or the network, and must stay harmless."""
    return _FIELD.sub(lambda field: str(values.get(field[1], "?")), template)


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
