"""Getting one reply over HTTP: within a time and a size, with a few retries, and cancellable at any moment.

The calls block. Inside, each attempt is an asyncio task, because only a task can be stopped in the middle
of a read, whether for a cancel or for a server that sends a byte now and then.
"""

import asyncio
import logging
import re
from http import HTTPStatus
from http.cookiejar import CookieJar, DefaultCookiePolicy
from threading import Event

import httpx

from terminal.feeds.faults import PASSING, Cause, FeedError
from terminal.feeds.settings import Patience, is_this_computer
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.text import msg

_CANCEL_POLL_SECONDS = 0.05
_MAX_REDIRECTS = 3
_TOKEN = re.compile(r"(securityToken=)[^&\s\"]+", re.IGNORECASE)


def _hide_token(record: logging.LogRecord) -> bool:
    record.msg, record.args = _TOKEN.sub(r"\1…", record.getMessage()), ()
    return True


logging.getLogger("httpx").addFilter(_hide_token)  # it logs every address that it asks


class Downloader:
    """Asks one site, over one connection."""

    def __init__(self, address: str, patience: Patience, cancel: Event) -> None:
        self._patience, self._cancel = patience, cancel
        try:
            self._client = httpx.AsyncClient(
                cookies=CookieJar(DefaultCookiePolicy(allowed_domains=[])),
                headers={"User-Agent": "pzu-terminal", "Accept-Encoding": "identity"},
                timeout=None,  # `_watch` holds the whole attempt to one deadline
                trust_env=not is_this_computer(address),
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL):
            text = msg("This computer's proxy or certificate settings cannot be used. Check them.")
            raise FeedError(text, Cause.UNREACHABLE) from None
        self._loop = asyncio.new_event_loop()

    def close(self) -> None:
        for task in asyncio.all_tasks(self._loop):  # left by Ctrl+C
            task.cancel()
        self._loop.run_until_complete(self._client.aclose())
        self._loop.run_until_complete(self._loop.shutdown_asyncgens())
        self._loop.close()

    def get(self, address: str) -> bytes:
        """Raises `FeedError`, which never holds the address: that may hold a token."""
        for attempt in range(self._patience.retries):
            try:
                return self._loop.run_until_complete(self._watch(address))
            except FeedError as error:
                if error.cause not in PASSING:
                    raise
            self._cancel.wait(self._patience.pause * 2**attempt)
        return self._loop.run_until_complete(self._watch(address))

    async def _watch(self, address: str) -> bytes:
        deadline = self._loop.time() + self._patience.seconds
        attempt = asyncio.create_task(self._attempt(address))
        while not self._cancel.is_set() and self._loop.time() < deadline:
            await asyncio.wait([attempt], timeout=_CANCEL_POLL_SECONDS)
            if attempt.done():
                return attempt.result()
        attempt.cancel()
        await asyncio.gather(attempt, return_exceptions=True)
        if self._cancel.is_set():
            raise FeedError(msg("You cancelled the download."), Cause.CANCELLED)
        text = msg(
            "The site did not answer within {seconds} s. Try later.", seconds=f"{self._patience.seconds:g}"
        )
        raise FeedError(text, Cause.TIMED_OUT)

    async def _attempt(self, address: str) -> bytes:
        try:
            for _ in range(_MAX_REDIRECTS + 1):
                async with self._client.stream("GET", address) as reply:
                    if reply.next_request is None:
                        _check_status(reply.status_code)
                        return await _body(reply)
                    old, new = reply.url, reply.next_request.url
                if (new.scheme, new.netloc) != (old.scheme, old.netloc):
                    break
                address = str(new)
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError):
            text = msg("The site cannot be reached, or broke off. Check the connection and the address.")
            raise FeedError(text, Cause.UNREACHABLE) from None
        raise FeedError(msg("The site sends the request elsewhere. Update its address."), Cause.MOVED)


def _check_status(status: int) -> None:
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        raise FeedError(msg("The site has no data for it (HTTP {status}).", status=status), Cause.NO_DATA)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.TOO_MANY_REQUESTS:
        text = msg("The site is busy or out of order (HTTP {status}). Try later.", status=status)
        raise FeedError(text, Cause.SERVER_ERROR)
    # ENTSO-E explains a 400 in its body, which the readers know.
    if status >= HTTPStatus.MULTIPLE_CHOICES and status != HTTPStatus.BAD_REQUEST:
        text = msg(
            "The site refused (HTTP {status}). Check the address, and the token if any.", status=status
        )
        raise FeedError(text, Cause.REFUSED)


async def _body(reply: httpx.Response) -> bytes:
    body = bytearray()
    async for chunk in reply.aiter_bytes():
        body += chunk
        if len(body) > MAX_FILE_BYTES:
            raise FeedError(
                msg("The reply is over the limit of {limit} MB.", limit=MAX_FILE_MB), Cause.TOO_LARGE
            )
    return bytes(body)
