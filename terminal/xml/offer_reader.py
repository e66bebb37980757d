"""Reads an `EnergyOfferMessage`, reporting all that is wrong with it rather than the first thing."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache
from itertools import chain, repeat

from terminal.files import MAX_FILE_BYTES
from terminal.market.amounts import parse_plain
from terminal.market.calendar import FIRST_DAY, LAST_DAY, DeliveryDay
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES, Block, Offer, Side, Step
from terminal.market.parties import is_eic
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.validation import at_interval, check_resolution
from terminal.text import Message, excerpt, msg
from terminal.xml.fields import Fields, whole_number
from terminal.xml.offer_document import (
    MESSAGE_TYPES,
    NAMESPACE,
    OLDER_HOURLY_BLOCK,
    OLDER_HOURLY_RESOLUTION,
    Lines,
    OfferDocument,
    WrittenPair,
)
from terminal.xml.parsing import Element, UnreadableXml, local_name, parse_xml
from terminal.xml.tidy_curves import STAND_IN, TidyCurve, take_out_tidy_curves
from terminal.xml.writing import time_span

MAX_ELEMENTS = 100_000  # seven times the fullest lawful offer

_HEADER = {
    *("MessageIdentification", "MessageVersion", "MessageType", "MessageDateTime", "MessageTimeInterval"),
    *("SenderIdentification", "ReceiverIdentification", "Resolution"),
}
_BID = {
    *("OfferIdentification", "Version", "Type", "TradingZone", "PartyIdentification", "Currency"),
    *("Interval", "BlockIdentification", "LinkedOffer"),
}
_PAIR = ("Pos", "Price", "Qty")
_PAIR_TAGS = [f"{{{NAMESPACE}}}{name}" for name in _PAIR]
_STEP_MINUTES = {code: minutes for minutes, code in STEP_TYPES.items()}
_BLOCK_MINUTES = {code: minutes for minutes, code in BLOCK_TYPES.items()} | {OLDER_HOURLY_BLOCK: 60}
_SIDES = {code: side for side, code in MESSAGE_TYPES.items()}


def read_offer(content: bytes, profile: MarketProfile) -> OfferDocument:
    return _read_quickly(content, profile) or _read(content, profile, {})


def _read_quickly(content: bytes, profile: MarketProfile) -> OfferDocument | None:
    """None unless the file is sound. Faults, and the lines of bids, always come from reading all of it."""
    if len(content) > MAX_FILE_BYTES or content.count(b"<") > MAX_ELEMENTS:
        return None
    rest, tidy_curves = take_out_tidy_curves(content)
    if not tidy_curves:
        return None
    document = _read(rest, profile, tidy_curves)
    if document.problems or tidy_curves:  # one that is left stood where no curve belongs
        return None
    return replace(document, bid_lines=cache(lambda: _read(content, profile, {}).bid_lines()))


def _read(content: bytes, profile: MarketProfile, tidy_curves: dict[str, TidyCurve]) -> OfferDocument:
    try:
        root = parse_xml(content)
    except UnreadableXml as error:
        return OfferDocument(problems=(error.problem,))
    if root.tag != f"{{{NAMESPACE}}}EnergyOfferMessage":
        text = msg(
            'This is no offer: it starts with <{name}>, not <EnergyOfferMessage xmlns="{namespace}">.',
            name=excerpt(local_name(root)),
            namespace=NAMESPACE,
        )
        return OfferDocument(problems=(Problem(Rule.MALFORMED, text, line=root.sourceline),))
    if root.xpath("count(//*)") > MAX_ELEMENTS:
        text = msg("The file has over {limit} elements, far more than any offer.", limit=MAX_ELEMENTS)
        return OfferDocument(problems=(Problem(Rule.TOO_LARGE, text),))
    return _OfferReader(root, profile, tidy_curves).read()


def read_sender(content: bytes) -> str:
    """Empty if the file names none, or is no XML."""
    try:
        return Fields(parse_xml(content), _HEADER, [], repeats="EnergyOffer").optional("SenderIdentification")
    except UnreadableXml:
        return ""


class _OfferReader:
    def __init__(self, root: Element, profile: MarketProfile, tidy_curves: dict[str, TidyCurve]) -> None:
        self._profile, self._tidy_curves = profile, tidy_curves
        self._steps: dict[int, Iterable[Step]] = {}
        self._problems: list[Problem] = []
        self._warnings: list[Problem] = []
        self._header = Fields(root, _HEADER, self._problems, repeats="EnergyOffer")
        self._sender = self._header.optional("SenderIdentification")
        self._curves: dict[int, list[WrittenPair]] = {}
        self._blocks: list[tuple[Block, Lines]] = []
        self._repeated: list[tuple[int, list[WrittenPair]]] = []
        self._unreadable_blocks: set[str | None] = set()
        self._said: set[str] = set()

    def read(self) -> OfferDocument:
        header = self._header
        version, side, day, minutes = self._version(), self._side(), self._day(), self._minutes()
        if header.text("SenderIdentification") and not is_eic(self._sender):
            text = msg("The sender “{sender}” is not a valid EIC.", sender=excerpt(self._sender))
            self._warnings.append(Problem(Rule.SENDER, text, line=header.line("SenderIdentification")))
        for element in header.repeated:
            self._read_bid(Fields(element, _BID, self._problems, repeats="Block"), minutes)
        bid_lines = {
            "steps": [pair.lines for interval in sorted(self._curves) for pair in self._curves[interval]],
            "blocks": [lines for _, lines in self._blocks],
        }
        steps = tuple(chain.from_iterable(self._steps[interval] for interval in sorted(self._steps)))
        # A child is not at fault because its parent could not be read.
        blocks = tuple(
            replace(b, parent=None) if b.parent in self._unreadable_blocks else b for b, _ in self._blocks
        )
        offer = Offer(day, side, minutes, steps, blocks) if day and side and minutes else None
        strays = self._repeated + ([] if offer else list(self._curves.items()))
        return OfferDocument(
            offer=offer,
            stray_curves=tuple((side, interval, pairs) for interval, pairs in strays) if side else (),
            identification=excerpt(header.optional("MessageIdentification"), 100),
            version=version,
            sender=self._sender,
            problems=tuple(self._problems),
            warnings=tuple(self._warnings),
            header_lines={name: header.line(name) for name in _HEADER},
            bid_lines=lambda: bid_lines,
        )

    def _version(self) -> int | None:
        version = self._header.whole("MessageVersion")
        if version is not None and version < 1:
            self._header.fault("MessageVersion", msg("MessageVersion counts from 1."))
            return None
        return version

    def _side(self) -> Side | None:
        code = self._header.text("MessageType")
        if code and code not in _SIDES:
            text = msg("MessageType is X01 to buy or X02 to sell, not “{code}”.", code=excerpt(code))
            self._header.fault("MessageType", text)
        return _SIDES.get(code or "")

    def _day(self) -> date | None:
        """The delivery day. For a wrong span it is the day most likely meant, so that checking can go on."""
        if not (span := self._header.text("MessageTimeInterval")):
            return None
        if not (ends := _parse_span(span)):
            text = msg(
                "“{span}” is not a delivery day. Write it in UTC, like 2026-06-17T22:00Z/2026-06-18T22:00Z.",
                span=excerpt(span, 60),
            )
            self._header.fault("MessageTimeInterval", text, Rule.BAD_DAY)
            return None
        start, end = ends
        if day := DeliveryDay.spanning(start, end, self._profile.clock):
            return day.date
        meant = self._profile.day(self._profile.date_of(start + (end - start) / 2))
        text = msg(
            "{span} is not exactly one delivery day in {clock}. For {day}, write {right}.",
            span=span,
            clock=self._profile.clock_name,
            day=meant.date,
            right=time_span(meant),
        )
        self._header.fault("MessageTimeInterval", text, Rule.BAD_DAY)
        return meant.date

    def _minutes(self) -> int | None:
        if not (code := self._header.text("Resolution")):
            return None
        match = re.fullmatch(r"PT([0-9]{1,4})M", "PT60M" if code == OLDER_HOURLY_RESOLUTION else code)
        if not match:
            text = msg("The resolution “{code}” is none of PT15M, PT30M and PT60M.", code=excerpt(code))
            self._header.fault("Resolution", text, Rule.RESOLUTION)
        elif problem := check_resolution(int(match[1]), self._profile):
            self._header.fault("Resolution", problem.message, problem.rule)
        else:
            return int(match[1])
        return None

    def _read_bid(self, bid: Fields, minutes: int | None) -> None:
        self._check_codes(bid)
        if not (kind := bid.text("Type")):
            return
        own_minutes = _STEP_MINUTES.get(kind) or _BLOCK_MINUTES.get(kind)
        if own_minutes is None:
            known = ", ".join([*STEP_TYPES.values(), *BLOCK_TYPES.values()])
            self._fault_once(
                bid, "Type", msg("The type “{type}” is none of {known}.", type=kind, known=known)
            )
            return
        if minutes and own_minutes != minutes:
            text = msg(
                "The type {type} is for {own} minutes, and the file is for {minutes}. Use {step} or {block}.",
                type=kind,
                own=own_minutes,
                minutes=minutes,
                step=STEP_TYPES[minutes],
                block=BLOCK_TYPES[minutes],
            )
            self._fault_once(bid, "Type", text, Rule.RESOLUTION)
        is_step = kind in _STEP_MINUTES
        for name in ("BlockIdentification", "LinkedOffer") if is_step else ("Interval",):
            if bid.optional(name):
                bid.fault(name, msg("A bid of type {type} takes no {name}.", type=kind, name=name))
        if is_step:
            self._read_curve(bid)
        else:
            self._read_block(bid)

    def _check_codes(self, bid: Fields) -> None:
        for name, expected in (("TradingZone", self._profile.zone_eic), ("Currency", self._profile.currency)):
            if (code := bid.optional(name)) and code != expected:
                text = msg(
                    "{name} is “{code}”, but this market's is {expected}. Is the file for another market?",
                    name=name,
                    code=excerpt(code),
                    expected=expected,
                )
                self._fault_once(bid, name, text)
        party = bid.optional("PartyIdentification")
        if party and party != self._sender and self._first_time("PartyIdentification", party):
            text = msg(
                "The party “{party}” differs from the sender “{sender}”. The offer counts as the sender's.",
                party=excerpt(party),
                sender=excerpt(self._sender),
            )
            self._warnings.append(Problem(Rule.PARTY, text, line=bid.line("PartyIdentification")))

    def _read_curve(self, bid: Fields) -> None:
        key = bid.repeated[0].get(STAND_IN, "") if len(bid.repeated) == 1 else ""
        tidy = self._tidy_curves.pop(key, None)
        interval, pairs = bid.whole("Interval"), [] if tidy else self._read_pairs(bid)
        if interval in self._curves:
            text = msg("It is given twice. Put all its pairs in one EnergyOffer.")
            bid.fault("Interval", at_interval(interval, text), Rule.BAD_INTERVAL)
            self._repeated.append((interval, pairs))
        elif interval is not None:
            for pair in pairs:
                pair.lines["interval"] = bid.line("Interval")
            self._curves[interval] = pairs
            prices, quantities = tidy or ([p.price for p in pairs], [p.quantity for p in pairs])
            self._steps[interval] = map(Step, repeat(interval), prices, quantities)

    def _read_block(self, bid: Fields) -> None:
        identification, name = bid.text("OfferIdentification"), bid.text("BlockIdentification")
        pairs = self._read_pairs(bid)
        if len(bid.repeated) > 1:
            bid.fault("", msg("A block has one price and one quantity. Make each pair a block of its own."))
        if identification and name and pairs:
            price, quantity, lines = pairs[0]
            lines["id"] = bid.line("OfferIdentification")
            lines["name"] = bid.line("BlockIdentification")
            lines["parent"] = bid.line("LinkedOffer")
            parent = bid.optional("LinkedOffer") or None
            self._blocks.append((Block(identification, name, price, quantity, parent), lines))
        else:
            self._unreadable_blocks.add(identification)

    def _read_pairs(self, bid: Fields) -> list[WrittenPair]:
        if not bid.repeated:
            bid.fault("", msg("This EnergyOffer has no price and quantity. Add a Block to it, or remove it."))
        pairs: dict[int, WrittenPair] = {}
        for element in bid.repeated:
            position, pair = _tidy_pair(element) or self._untidy_pair(element)
            if position in pairs:
                text = msg("Pos {position} is used twice. Number the pairs 1, 2, 3…", position=position)
                self._problems.append(Problem(Rule.MALFORMED, text, line=element.sourceline))
            elif position is not None and pair:
                pairs[position] = pair
        return [pairs[position] for position in sorted(pairs)]

    def _untidy_pair(self, element: Element) -> tuple[int | None, WrittenPair | None]:
        fields = Fields(element, _PAIR, self._problems)
        position, price, quantity = fields.whole("Pos"), fields.amount("Price"), fields.amount("Qty")
        if price is None or quantity is None:
            return position, None
        return position, WrittenPair(
            price, quantity, {"price": fields.line("Price"), "quantity": fields.line("Qty")}
        )

    def _fault_once(self, bid: Fields, name: str, message: Message, rule: Rule = Rule.MALFORMED) -> None:
        """For a wrong code that a generator repeats on every bid."""
        if self._first_time(name, bid.optional(name)):
            bid.fault(name, message, rule)

    def _first_time(self, name: str, value: str) -> bool:
        new = f"{name}={value}" not in self._said
        self._said.add(f"{name}={value}")
        return new


def _tidy_pair(element: Element) -> tuple[int, WrittenPair] | None:
    """A pair whose elements are the usual ones. Reading it this way takes half the time."""
    children = element[:]
    if [child.tag for child in children] != _PAIR_TAGS:
        return None
    position, price, quantity = children
    number = whole_number(position.get("v", ""))
    amount, megawatts = parse_plain(price.get("v", "")), parse_plain(quantity.get("v", ""))
    if number is None or amount is None or megawatts is None:
        return None
    return number, WrittenPair(
        amount, megawatts, {"price": price.sourceline, "quantity": quantity.sourceline}
    )


def _parse_span(text: str) -> tuple[datetime, datetime] | None:
    try:
        start, end = (datetime.fromisoformat(part.strip()) for part in text.split("/"))
    except ValueError:
        return None
    if all(moment.tzinfo and FIRST_DAY < moment.date() < LAST_DAY for moment in (start, end)):
        return start.astimezone(UTC), end.astimezone(UTC)
    return None
