"""Times the whole of `pzu clear`: starting Python, reading the book, clearing it and printing the result."""

import json
import subprocess
import sys
from dataclasses import fields, is_dataclass
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from terminal import Book

_KEYS = {"source": "from", "target": "to"}


def time_command(book: Book) -> float:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "book.json"
        path.write_text(json.dumps(book, default=_written), encoding="utf-8")
        started = perf_counter()
        subprocess.run(
            [sys.executable, "-m", "terminal", "clear", path], check=True, stdout=subprocess.DEVNULL
        )
        return perf_counter() - started


def _written(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}"
    assert is_dataclass(value)
    given = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
    return {_KEYS.get(name, name): held for name, held in given.items() if held not in (None, ())}
