"""Reading users' files within a limit, and writing files whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from terminal.errors import UserError
from terminal.text import msg

MAX_FILE_MB = 20
MAX_FILE_BYTES = MAX_FILE_MB * 1024 * 1024


def read_file(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """At most one byte more than `limit`, so that a reader can refuse a huge file without loading it."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except FileNotFoundError:
        raise UserError(msg("There is no file {path}. Check its name and folder.", path=path)) from None
    except OSError as error:
        raise UserError(msg("Cannot read {path}: {cause}.", path=path, cause=error.strerror)) from error


@contextmanager
def replacing(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """A file that replaces `path` in one step: a crash or a full disk leaves the old content in place."""
    scratch = path.parent / f".{secrets.token_hex(6)}.part"
    mode = 0o600 if private else 0o666
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise UserError(msg("Cannot save {path}: {cause}.", path=path, cause=error.strerror)) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_file(path: Path, content: bytes, *, private: bool = False) -> None:
    with replacing(path, private=private) as file:
        file.write(content)
