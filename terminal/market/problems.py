"""What can be wrong with an offer, and where."""

from dataclasses import dataclass
from typing import Literal

from terminal.market.codes import OpenCode
from terminal.text import Message, msg


class Rule(OpenCode):
    MALFORMED = "malformed"
    TOO_LARGE = "too-large"
    BAD_DAY = "bad-day"
    RESOLUTION = "resolution"
    BAD_INTERVAL = "bad-interval"
    DECIMALS = "decimals"
    BAD_QUANTITY = "bad-quantity"
    PRICE_SCALE = "price-scale"
    NOT_MONOTONE = "not-monotone"
    TOO_MANY_PAIRS = "too-many-pairs"
    UNKNOWN_BLOCK = "unknown-block"
    BLOCK_PERIOD = "block-period"
    BLOCK_QUANTITY = "block-quantity"
    BLOCK_COUNT = "block-count"
    BLOCK_LINK = "block-link"
    VOLUME_LIMIT = "volume-limit"
    GUARANTEE = "guarantee"
    NO_RATE = "no-rate"
    GATE_CLOSED = "gate-closed"
    NOT_ENTITLED = "not-entitled"
    STALE_VERSION = "stale-version"
    # Only intraday:
    RESTRICTION = "restriction"
    ICEBERG = "iceberg"
    VALIDITY = "validity"
    SELF_TRADE = "self-trade"
    BASKET = "basket"
    HALTED = "halted"
    # Only ever warnings:
    SENDER = "sender"
    PARTY = "party"
    RECEIPT = "receipt"
    UNUSUAL_QUANTITY = "unusual-quantity"
    UNUSUAL_PRICE = "unusual-price"
    OTHER_SIDE = "other-side"
    SHIFTED_HOUR = "shifted-hour"
    SELF_CROSSING = "self-crossing"
    MISSING_INTERVALS = "missing-intervals"
    WRONG_DAY = "wrong-day"
    SIMULATED = "simulated"
    PORTFOLIO = "portfolio"  # about the forecasts or the contracts that an offer was prepared from


Field = Literal["interval", "price", "quantity", "id", "name", "parent"]


@dataclass(frozen=True, slots=True)
class Place:
    """One field of `offer.steps[index]` or `offer.blocks[index]`: a cell in a grid, a line in a file."""

    part: Literal["steps", "blocks"]
    index: int
    field: Field


@dataclass(frozen=True, slots=True)
class Problem:
    rule: Rule
    message: Message
    place: Place | None = None  # None: the offer as a whole
    line: int | None = None

    @property
    def located(self) -> Message:
        return msg("Line {line}: {fault}", line=self.line, fault=self.message) if self.line else self.message
