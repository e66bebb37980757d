"""Brings resources/translations/*.po in line with the source: `python -m tools.update_translations`.

New strings are added untranslated, and strings that are gone are dropped.
"""

import ast
from collections.abc import Iterator
from pathlib import Path

import polib

ROOT = Path(__file__).parent.parent
SOURCES = ("terminal", "installer")
CATALOGUES = ROOT / "resources" / "translations"

_LITERALS = {"tr": 1, "msg": 1, "trn": 2}  # how many leading arguments are text

Text = tuple[str, ...]  # a string, or a singular and a plural


def marked_calls() -> Iterator[tuple[Path, ast.Call]]:
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")):
        if path.name != "text.py":
            calls = (
                n for n in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(n, ast.Call)
            )
            for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
                if isinstance(call.func, ast.Name) and call.func.id in _LITERALS:
                    yield path.relative_to(ROOT), call


def text_of(path: Path, call: ast.Call) -> Text:
    arguments = call.args[: _LITERALS[ast.unparse(call.func)]]
    literals = tuple(a.value for a in arguments if isinstance(a, ast.Constant) and isinstance(a.value, str))
    if len(literals) != len(arguments):
        raise ValueError(f"{path}:{call.lineno}: text to translate must be a literal")
    return literals


def source_texts() -> dict[Text, list[str]]:
    """Each text, with the files that use it."""
    texts: dict[Text, list[str]] = {}
    for path, call in marked_calls():
        files = texts.setdefault(text_of(path, call), [])
        if path.as_posix() not in files:
            files.append(path.as_posix())
    return texts


def update(path: Path) -> int:
    """Gives the number of strings left to translate."""
    old = polib.pofile(str(path))
    new = polib.POFile(wrapwidth=0)
    new.header, new.metadata = old.header, old.metadata
    known = {entry.msgid: entry for entry in old}
    for text, files in source_texts().items():
        plural = {"msgid_plural": text[1], "msgstr_plural": dict.fromkeys(range(3), "")} if text[1:] else {}
        entry = known.get(text[0]) or polib.POEntry(msgid=text[0], **plural)
        entry.occurrences = [(file, "") for file in files[:3]]
        new.append(entry)
    new.save(str(path), newline="\n")
    return len(new.untranslated_entries())


if __name__ == "__main__":
    for catalogue in sorted(CATALOGUES.glob("*.po")):
        print(f"{catalogue.name}: {update(catalogue)} untranslated")
