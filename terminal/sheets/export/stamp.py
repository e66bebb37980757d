"""The line in A1 by which an exported sheet says what it was made for. It is the same in every language."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from terminal.market.offer import OfferKey, Side
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import Part
from terminal.sheets.reading.cells import Worksheet, cell_text
from terminal.text import msg

_LINE = re.compile(
    r"PZU Terminal (steps|blocks): (\w+) (buy|sell) ([0-9]{4}-[0-9]{2}-[0-9]{2}) ([0-9]{2}) min"
)


@dataclass(frozen=True, slots=True)
class ExportStamp:
    part: Literal["steps", "blocks"]
    market: str
    key: OfferKey

    def __str__(self) -> str:
        return (
            f"PZU Terminal {self.part}: {self.market} {self.key.side} {self.key.day} {self.key.minutes} min"
        )

    @classmethod
    def of(cls, table: Worksheet) -> Self | None:
        if not table.width or not (match := _LINE.fullmatch(cell_text(table.rows[0][0]))):
            return None
        try:
            key = OfferKey(date.fromisoformat(match[4]), Side(match[3]), int(match[5]))
        except ValueError:
            return None
        return cls("steps" if match[1] == "steps" else "blocks", match[2], key)

    def check(self, market: str, key: OfferKey, findings: Findings) -> None:
        if (self.market, self.key) == (market, key):
            return
        shown = {"made": self.key.label, "made_in": self.market, "offer": key.label, "market": market}
        if findings.given(Part.OTHER_OFFER):
            fault = msg("The workbook was made for {made} ({made_in}), not {offer} ({market}).", **shown)
            if self.key.day != key.day:
                findings.warn(Rule.WRONG_DAY, fault, (0, 0))
            if self.key.side is not key.side:
                findings.warn(Rule.OTHER_SIDE, fault, (0, 0))
            if (self.key.day, self.key.side) == (key.day, key.side):
                findings.note(fault)
            return
        fault = msg(
            "The workbook was made for {made} ({made_in}), and this offer is {offer} ({market}). "
            "If you mean to reuse it, say so, or clear this cell.",
            **shown,
        )
        other_resolution = Rule.RESOLUTION if self.key.minutes != key.minutes else Rule.MALFORMED
        rule = Rule.BAD_DAY if self.key.day != key.day else other_resolution
        findings.ask(Part.OTHER_OFFER, fault, (0, 0), rule=rule)
