import ast
import re
from string import Formatter

import polib
import pytest

from terminal.shipped import set_language
from terminal.text import msg, tr, trn
from tests.support.paths import ROOT
from tools.update_translations import CATALOGUES, marked_calls, source_texts, text_of

ROMANIAN = {entry.msgid: entry for entry in polib.pofile(str(CATALOGUES / "ro.po"))}


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def forms(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def test_every_string_is_translated_and_none_is_left_over():
    translated = {text for text, entry in ROMANIAN.items() if entry.translated()}
    assert translated == {text[0] for text in source_texts()}, "run: python -m tools.update_translations"


def test_a_translation_has_the_fields_of_its_source():
    assert [
        text for text, entry in ROMANIAN.items() if any(fields(f) != fields(text) for f in forms(entry))
    ] == []


def test_every_call_supplies_the_fields_of_its_text():
    wrong = []
    for path, call in marked_calls():
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if call.func.id == "trn" else set())
        filled_later = path.name.endswith("trading_texts.py")  # from an audit entry's details
        if (
            None not in given
            and not filled_later
            and any(fields(text) != given for text in text_of(path, call))
        ):
            wrong.append(f"{path}:{call.lineno}")
    assert wrong == []


def test_romanian_has_commas_below_and_not_cedillas():
    assert [text for text, entry in ROMANIAN.items() if re.search("[şţŞŢãÃ]", "".join(forms(entry)))] == []


def test_no_sentence_is_merely_copied_from_the_english():
    def words(text):
        return re.findall(r"[a-z]{3,}", re.sub(r"\{\w+\}", "", text))

    assert [text for text, entry in ROMANIAN.items() if text in forms(entry) and len(words(text)) > 1] == []


def test_the_window_has_no_words_outside_the_catalogue():
    """A capitalised word or a phrase in the window's code must be marked for translation."""
    names = {"PZU Terminal", "Fusion", "Del", "Ins", "Backspace", "Ctrl+-", "Qt", "Transelectrica"}
    names |= {"sudo apt install ", "sudo dnf install "}
    unmarked = []
    for path in [*(ROOT / "terminal/views").rglob("*.py"), *(ROOT / "terminal/models").rglob("*.py")]:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        calls = [
            n
            for n in ast.walk(tree)
            if isinstance(n, ast.Call) and getattr(n.func, "id", "") in ("tr", "msg", "trn")
        ]
        exempt = {argument for call in calls for argument in call.args}
        exempt |= {n.value for n in ast.walk(tree) if isinstance(n, ast.Expr)}  # docstrings
        exempt |= {
            n.args[0] for n in ast.walk(tree) if getattr(getattr(n, "func", None), "id", "") == "TypeVar"
        }
        exempt |= {name for n in tree.body if "__all__" in ast.unparse(n)[:7] for name in ast.walk(n)}
        types_named_early = ("annotation", "returns")
        exempt |= {getattr(n, part, None) for n in ast.walk(tree) for part in types_named_early}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in exempt:
                text = node.value
                if re.fullmatch(r"[A-Z][a-z]+\W*|[A-Za-z][a-z]+( [a-z]+)+\W*", text) and text not in names:
                    unmarked.append(f"{path.name}:{node.lineno} {text}")
    assert unmarked == []


def test_a_message_is_translated_when_shown_and_users_braces_stay_text():
    message = msg("Interval {interval}: {fault}", interval=3, fault=msg("Wrong PIN. Try again."))
    english = str(message)
    set_language("ro")
    assert english == "Interval 3: Wrong PIN. Try again."
    assert tr("Wrong PIN. Try again.") in str(message) != english
    assert "{0.__class__}" in tr("Saved {path}", path="{0.__class__}")


@pytest.mark.parametrize(("count", "with_de"), [(1, False), (19, False), (20, True), (101, False)])
def test_romanian_plurals(count, with_de):
    set_language("ro")
    assert (
        f"{count} de " in trn("The offer has {count} fault.", "The offer has {count} faults.", count)
    ) == with_de
