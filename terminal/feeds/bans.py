"""A site's demand to be left alone for a while: HTTP 429, and `Retry-After`."""

import re
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from math import ceil

from terminal.feeds.faults import Cause, FeedError
from terminal.text import msg

USUAL_BAN = timedelta(minutes=10)  # ENTSO-E's, which names no time
LONGEST_BAN = timedelta(days=7)  # so that one garbled header cannot end fetching for good

_SECONDS = re.compile(r"[0-9]+(?:\.[0-9]+)?")


class Banned(FeedError):
    def __init__(self, status: int, pause: timedelta, now: datetime) -> None:
        text = msg(
            "The site asks for a pause (HTTP {status}). Try again in {minutes} min.",
            status=status,
            minutes=max(1, ceil(pause / timedelta(minutes=1))),
        )
        super().__init__(text, Cause.BANNED)
        self.pause, self.retry_at = pause, now + pause


def asked_pause(retry_after: str, now: datetime) -> timedelta | None:
    """What the header asks for, in seconds or by a date; None if it is neither."""
    if _SECONDS.fullmatch(retry_after):
        seconds = float(retry_after)
    else:
        try:
            moment = parsedate_to_datetime(retry_after)
        except (ValueError, OverflowError):
            return None
        seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - now).total_seconds()
    return timedelta(seconds=min(max(seconds, 0), LONGEST_BAN.total_seconds()))
