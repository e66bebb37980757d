"""Why a file or a reply gave no prices or rates."""

from enum import StrEnum

from terminal.errors import UserError
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import Question
from terminal.text import Message


class Cause(StrEnum):
    EMPTY = "empty"
    WEB_PAGE = "web-page"
    NO_DATA = "no-data"
    INCOMPLETE = "incomplete"
    UNREADABLE = "unreadable"
    TOO_LARGE = "too-large"
    # Only when fetching:
    UNREACHABLE = "unreachable"
    TIMED_OUT = "timed-out"
    SERVER_ERROR = "server-error"
    REFUSED = "refused"
    BAD_QUERY = "bad-query"
    BANNED = "banned"
    MOVED = "moved"
    CANCELLED = "cancelled"


TEMPORARY = frozenset({Cause.UNREACHABLE, Cause.TIMED_OUT, Cause.SERVER_ERROR})  # worth another attempt


class FeedError(UserError):
    def __init__(self, message: Message, cause: Cause = Cause.UNREADABLE) -> None:
        super().__init__(message)
        self.cause = cause


class OpenQuestion(FeedError):
    """The file can be read once the user has answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.problem.message)
        self.question = question


def first_obstacle(findings: Findings) -> FeedError:
    """What keeps a sheet from being read: its first fault, or else its first question."""
    return FeedError(findings.faults[0].message) if findings.faults else OpenQuestion(findings.questions[0])
