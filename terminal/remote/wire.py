"""What goes over the network besides the requests and their answers. All of it is public, as version 1."""

from dataclasses import dataclass

from terminal.market.problems import Rule
from terminal.text import Message

PREFIX = "/v1"
DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8443
DEFAULT_ADDRESS = f"https://{DEFAULT_HOST}:{DEFAULT_PORT}"


@dataclass(frozen=True, slots=True)
class ChallengeWanted:
    certificate: bytes  # DER


@dataclass(frozen=True, slots=True)
class Challenge:
    challenge: bytes


@dataclass(frozen=True, slots=True)
class SignedChallenge:
    challenge: bytes
    signature: bytes


@dataclass(frozen=True, slots=True)
class Admission:
    token: str


@dataclass(frozen=True, slots=True)
class Failure:
    text: str
    message: Message  # the same, for the client to translate
    rule: Rule | None = None
