"""What goes over the network besides the requests and their answers. All of it is public, as version 1."""

from dataclasses import dataclass
from typing import Any

from terminal.market.problems import Rule
from terminal.remote.first_profile import FirstMarketProfile
from terminal.text import Message

PREFIX = "/v1"
PROTOCOL_HEADER = "PZU-Protocol"
FIRST_PROTOCOL, PROTOCOL = 1, 2  # a request without the header is in the first
HEARTBEAT_SECONDS = 10  # the longest silence in a stream of pushes
DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8443
DEFAULT_ADDRESS = f"https://{DEFAULT_HOST}:{DEFAULT_PORT}"


@dataclass(frozen=True, slots=True)
class Introduction:
    """What an exchange says of itself. `whole_profile` has every market, and each figure with its dates."""

    name: str
    practice: bool
    profile: FirstMarketProfile
    authority: bytes
    protocol: int = FIRST_PROTOCOL
    whole_profile: dict[str, Any] | None = None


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
    in_doubt: bool = False  # the command may have taken effect all the same
