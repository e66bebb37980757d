"""The files of one participant and day. Each is made when it is asked for, from what is stored."""

from collections.abc import Iterator

from terminal.auth.certificates import Role
from terminal.exchange.api.files import FileEntry, FileKind, GetFile, ListFiles
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.market import File
from terminal.exchange.embedded.work import Work, handles
from terminal.text import excerpt, msg


@handles(ListFiles)
def list_files(work: Work, request: ListFiles) -> list[FileEntry]:
    return [entry for entry, _ in _permitted_files(work, request)]


@handles(GetFile)
def get_file(work: Work, request: GetFile) -> bytes:
    for entry, make in _permitted_files(work, request):
        if entry.name == request.name:
            return make()
    raise Refusal(msg("There is no file {name} for {day}.", name=excerpt(request.name, 80), day=request.day))


def _permitted_files(work: Work, request: ListFiles | GetFile) -> Iterator[File]:
    barred = (FileKind.OFFER, FileKind.TRADE_REPORT) if work.caller.role in (Role.BRP, Role.TSO) else ()
    party = work.subject(request.participant)
    files = (f for market in work.markets for f in market.files(party, request.day, request.remit_schema))
    return (file for file in files if file[0].kind not in barred)
