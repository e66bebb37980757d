"""The `pzu` command. Exit 0 is success, 1 a refusal, and 2 wrong usage."""

import atexit
import codecs
import gc
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from terminal.defects import summary
from terminal.desk.data_folder import data_folder, preferences_in
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.shipped import set_language
from terminal.text import tr

_BARE_LETTERS = "pzu-bare-letters"
_OBJECTS_TO_A_COLLECTION = 200_000


def _bare_letters(error: UnicodeError) -> tuple[str, int]:
    """Windows-1250 lacks ș and ț, which read better as s and t than as question marks."""
    assert isinstance(error, UnicodeEncodeError)
    bare = (unicodedata.normalize("NFKD", letter)[0] for letter in error.object[error.start : error.end])
    return "".join(letter if letter.isascii() else "?" for letter in bare), error.end


def _collect_garbage_seldom() -> None:
    """Modules make few cycles, and searching them again and again took a fifth of a command's time."""
    gc.set_threshold(_OBJECTS_TO_A_COLLECTION)
    atexit.register(gc.freeze)


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process is ours
        _collect_garbage_seldom()
    codecs.register_error(_BARE_LETTERS, _bare_letters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_BARE_LETTERS)  # a narrow console must not fail on a diacritic
    home_path, rest = _take_home(sys.argv[1:] if arguments is None else arguments)
    try:
        return _run(home_path, rest)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader, `head` say, has left
        return 0
    except UserError as error:
        _refuse(str(error), getattr(error, "rule", None), rest)
    except OSError as error:
        _refuse(f"{error.filename or ''}: {error.strerror}".lstrip(": "), None, rest)
    except Exception as error:
        if os.environ.get("PZU_DEBUG"):
            raise
        _refuse(
            tr("A defect stopped the command: {cause}. Set PZU_DEBUG=1 for details.", cause=summary(error)),
            None,
            rest,
        )
    return 1


def _run(home_path: str | None, arguments: list[str]) -> int:
    folder = data_folder(home_path)
    set_language(os.environ.get("PZU_LANGUAGE") or _preferred_language(folder), folder)
    if not arguments:
        from terminal.desk.home import Home
        from terminal.views.shell.launch import open_window

        return open_window(Home(folder))
    from terminal.cli.commands import app_for, home_for  # only now, since its help is translated as it loads

    try:
        app_for(arguments[0])(arguments, prog_name="pzu", obj=home_for(arguments[0], folder))
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def _preferred_language(folder: Path) -> str:
    with suppress(UserError):  # commands that need no set-up work whatever state the folder is in
        return (preferences_in(folder).load() or Preferences()).language
    return Preferences().language


def _take_home(arguments: Sequence[str]) -> tuple[str | None, list[str]]:
    """`--home` may stand before or after the command, and decides the language of everything else."""
    rest = list(arguments)
    for index, argument in enumerate(rest):
        if argument.startswith("--home="):
            return argument.partition("=")[2], rest[:index] + rest[index + 1 :]
        if argument == "--home" and index + 1 < len(rest):
            return rest[index + 1], rest[:index] + rest[index + 2 :]
    return None, rest


def _refuse(message: str, rule: str | None, arguments: list[str]) -> None:
    from terminal.cli.output import print_error, print_json

    print_error(message)
    if "--json" in arguments or arguments[:1] in (["clear"], ["replay"]):
        problems = [{"rule": rule or "refused", "message": message, "line": None}]
        print_json({"valid": False, "error": message, "problems": problems, "warnings": []})
