"""Getting one reply over HTTP: within a time and a size, with a few retries, and cancellable at any moment.

The calls block. Inside, each attempt is an asyncio task, because only a task can be stopped in the middle
of a read, whether for a cancel or for a server that sends a byte now and then.
"""

import asyncio
import logging
import os
import re
import ssl
from datetime import UTC, datetime
from http import HTTPStatus
from http.cookiejar import CookieJar, DefaultCookiePolicy
from threading import Event
from typing import NamedTuple

import httpx
import truststore

from terminal.feeds.bans import USUAL_BAN, Banned, asked_pause
from terminal.feeds.faults import TEMPORARY, Cause, FeedError
from terminal.feeds.settings import Patience, is_this_computer
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.text import msg

_CANCEL_POLL_SECONDS = 0.05
_MAX_REDIRECTS = 3
_LEFT_TO_THE_CALLER = (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_TOKEN = re.compile(r"(securityToken=)[^&\s\"]+", re.IGNORECASE)


def _hide_token(record: logging.LogRecord) -> bool:
    record.msg, record.args = _TOKEN.sub(r"\1…", record.getMessage()), ()
    return True


logging.getLogger("httpx").addFilter(_hide_token)  # it logs every address that it asks
logging.getLogger("httpcore.http11").addFilter(_hide_token)  # and this logs those of redirects


class SiteReply(NamedTuple):
    status: int  # a success, or one whose meaning depends on the publisher
    body: bytes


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
                verify=_system_trust(),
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

    def get(self, address: str) -> SiteReply:
        """Raises `FeedError`, which never holds the address: that may hold a token."""
        for attempt in range(self._patience.retries):
            pause = self._patience.pause * 2**attempt
            try:
                return self._loop.run_until_complete(self._watch(address))
            except Banned as ban:
                if ban.pause.total_seconds() > self._patience.longest_wait:
                    raise
                pause = max(pause, ban.pause.total_seconds())
            except FeedError as error:
                if error.cause not in TEMPORARY:
                    raise
            self._cancel.wait(pause)
        return self._loop.run_until_complete(self._watch(address))

    async def _watch(self, address: str) -> SiteReply:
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

    async def _attempt(self, address: str) -> SiteReply:
        try:
            for _ in range(_MAX_REDIRECTS + 1):
                async with self._client.stream("GET", address) as reply:
                    if reply.next_request is None:
                        _check_status(reply)
                        return SiteReply(reply.status_code, await _body(reply))
                    old, new = reply.url, reply.next_request.url
                if (new.scheme, new.netloc) != (old.scheme, old.netloc):
                    break
                address = str(new)
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
            raise _connection_fault(error) from None
        raise FeedError(msg("The site sends the request elsewhere. Update its address."), Cause.MOVED)


def _system_trust() -> ssl.SSLContext:
    """The system's store is where a company puts the certificate of a proxy that opens TLS."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    file, folder = os.environ.get("SSL_CERT_FILE") or None, os.environ.get("SSL_CERT_DIR") or None
    if file or folder:  # of itself, truststore heeds these only on Linux
        context.load_verify_locations(file, folder)
    return context


def _connection_fault(error: BaseException) -> FeedError:
    """Never in the library's own words, which may hold the address or the proxy's password."""
    if isinstance(error, httpx.ProxyError) and str(error).startswith("4"):  # its text opens with the status
        return _proxy_refusal()
    if _is_distrust(error):
        text = msg(
            "This computer does not trust the site's certificate. Check the computer's date. "
            "Behind a company's proxy, have the proxy's certificate added to the system's store."
        )
        return FeedError(text, Cause.REFUSED)
    text = msg("The site cannot be reached, or broke off. Check the connection and the address.")
    return FeedError(text, Cause.UNREACHABLE)


def _is_distrust(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _proxy_refusal() -> FeedError:
    text = msg(
        "The proxy refused the request. Check its user name and password, and that it allows the site."
    )
    return FeedError(text, Cause.REFUSED)


def _check_status(reply: httpx.Response) -> None:
    status, now = reply.status_code, datetime.now(UTC)
    pause = asked_pause(reply.headers.get("Retry-After", ""), now)
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        raise Banned(status, USUAL_BAN if pause is None else pause, now)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        if pause:
            raise Banned(status, pause, now)
        text = msg("The site is busy or out of order (HTTP {status}). Try later.", status=status)
        raise FeedError(text, Cause.SERVER_ERROR)
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        raise _proxy_refusal()
    if status >= HTTPStatus.MULTIPLE_CHOICES and status not in _LEFT_TO_THE_CALLER:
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
