"""The figures of a party's monthly imbalance note, before VAT."""

from collections.abc import Mapping
from dataclasses import dataclass

from terminal.matching.imbalance.settlement import ImbalanceCharge, SettledMonth
from terminal.matching.ticks import Bani, worth


@dataclass(frozen=True, slots=True)
class ImbalanceNote:
    lines: Mapping[int, ImbalanceCharge]  # by hour of the month, from zero
    costs: Mapping[int, Bani]  # what trading that imbalance at the day-ahead price would have saved
    redistribution: Bani = 0

    @property
    def debts(self) -> Bani:
        """Zero or below."""
        return sum(min(line.amount, 0) for line in self.lines.values())

    @property
    def credits(self) -> Bani:
        return sum(max(line.amount, 0) for line in self.lines.values())

    @property
    def total(self) -> Bani:
        return self.debts + self.credits + self.redistribution


def brp_note(month: SettledMonth, party: str) -> ImbalanceNote:
    """What the TSO settles with her, for the hours in which she was a BRP."""
    lines = {number: hour.brps[party] for number, hour in enumerate(month.hours) if party in hour.brps}
    return ImbalanceNote(lines, _costs(month, lines), month.redistribution.get(party, 0))


def member_note(month: SettledMonth, party: str) -> ImbalanceNote:
    """Her own share of her group's amounts."""
    lines = {number: hour.members[party] for number, hour in enumerate(month.hours)}
    return ImbalanceNote(lines, _costs(month, lines))


def _costs(month: SettledMonth, lines: Mapping[int, ImbalanceCharge]) -> dict[int, Bani]:
    return {
        number: worth(line.imbalance, month.hours[number].day_ahead_price) - line.amount
        for number, line in lines.items()
    }
