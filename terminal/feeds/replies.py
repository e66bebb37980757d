"""What a reply says before its figures are read: that the query was bad, or that it asked for too much."""

from contextlib import suppress
from http import HTTPStatus

from terminal.feeds import entsoe, transelectrica
from terminal.feeds.archives import PublishedFile, unpacked
from terminal.feeds.documents import open_document
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.imbalance_files import is_json
from terminal.feeds.queries import FeedQuery
from terminal.text import msg
from terminal.xml.parsing import local_name


def files_of_reply(query: FeedQuery, status: int, body: bytes) -> list[PublishedFile]:
    """Raises `FeedError` unless the reply is an answer, and with `Cause.TOO_LARGE` if it was cut."""
    if status == HTTPStatus.BAD_REQUEST:
        raise _explanation(query, body) or _bad_query(status)
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        if query.is_range:  # a service says "no data" in its answer, so this is a wrong address
            raise _explanation(query, body) or _bad_query(status)
        raise FeedError(msg("The site has no data for it (HTTP {status}).", status=status), Cause.NO_DATA)
    files = _files(query, body)
    # Even a day that looks whole in a cut reply may have lost its finer series, or a later revision.
    if query.can_split and _is_cut(files):
        raise FeedError(msg("The site sent only a part of what was asked for."), Cause.TOO_LARGE)
    return files


def _files(query: FeedQuery, body: bytes) -> list[PublishedFile]:
    """Without the token: messages quote the reply, and a reply may quote the request."""
    files = unpacked(body) if query.is_range else [PublishedFile("", body)]
    if not files:
        raise FeedError(msg("The reply is a zip without any document."), Cause.EMPTY)
    if not (token := query.token):
        return files
    return [PublishedFile(n.replace(token, "***"), c.replace(token.encode(), b"***")) for n, c in files]


def _is_cut(files: list[PublishedFile]) -> bool:
    if is_json(files[0].content):
        return transelectrica.is_cut(files[0].content)
    return entsoe.is_cut([file.content for file in files])


def _explanation(query: FeedQuery, body: bytes) -> FeedError | None:
    """ENTSO-E answers 400 both to a bad query and, at times, where it has no data; only its words tell."""
    with suppress(FeedError):
        root = open_document(_files(query, body)[0].content)
        if root is not None and local_name(root) == entsoe.ACKNOWLEDGEMENT and entsoe.reason_given(root):
            return entsoe.acknowledgement_fault(root)
    return None


def _bad_query(status: int) -> FeedError:
    text = msg("The site did not accept the request (HTTP {status}). Check the address.", status=status)
    return FeedError(text, Cause.BAD_QUERY)
