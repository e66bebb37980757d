"""The user's own files (preferences, drafts, templates, prices), as JSON with its format's version."""

from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES, read_file, write_file
from terminal.text import msg

FORMAT = 1

_UNREADABLE = (msgspec.DecodeError, UnicodeError, RecursionError)

Content = TypeVar("Content")


class _Envelope(msgspec.Struct):
    format: int
    content: msgspec.Raw = msgspec.Raw(b"null")  # a later format may have none


class DamagedFile(UserError):
    pass


class StoredFile(Generic[Content]):
    def __init__(self, path: Path, shape: type[Content]) -> None:
        self.path, self._shape = path, shape

    def read(self) -> Content | None:
        """None if there is no file."""
        if not self.path.exists():
            return None
        try:
            return msgspec.json.decode(self._envelope().content, type=self._shape)
        except _UNREADABLE as error:
            raise DamagedFile(msg("{path} is damaged.", path=self.path)) from error

    def load(self) -> Content | None:
        """Like `read`, but a damaged file is set aside, so that it is kept and stands in nobody's way."""
        try:
            return self.read()
        except DamagedFile as error:
            kept = self.path.replace(self.path.with_suffix(".damaged"))
            raise DamagedFile(
                msg("A saved file was damaged, and was set aside as {path}.", path=kept)
            ) from error

    def save(self, content: Content, *, private: bool = False) -> None:
        self._refuse_newer()
        document: dict[str, Any] = {"format": FORMAT, "content": content}
        write_file(self.path, msgspec.json.encode(document), private=private)

    def delete(self) -> None:
        self._refuse_newer()
        self.path.unlink(missing_ok=True)

    def _refuse_newer(self) -> None:
        if self.path.exists():
            with suppress(*_UNREADABLE):
                self._envelope()

    def _envelope(self) -> _Envelope:
        envelope = msgspec.json.decode(read_file(self.path, 2 * MAX_FILE_BYTES), type=_Envelope)
        if envelope.format > FORMAT:
            raise newer_release(self.path)
        return envelope


def newer_release(path: Path | str) -> UserError:
    return UserError(
        msg(
            "{path} was saved by a newer release of PZU Terminal, and was left untouched. "
            "Update the terminal to open it.",
            path=path,
        )
    )
