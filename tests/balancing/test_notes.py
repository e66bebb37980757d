"""A month's balancing notes, held against sums worked out apart from them."""

from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from terminal.desk.reports.balancing import note_report
from terminal.desk.reports.columns import Columns
from terminal.exchange.api.balancing.dispatch import DeliveredAmount, RecordDelivery
from terminal.exchange.api.balancing.notes import GetBalancingDay, GetBalancingNote
from terminal.exchange.api.balancing.units import QualifyUnit
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.settlement import CloseMonth, GetSystemMonth
from terminal.market.months import days_from, next_month
from tests.support.balancing import MFRR, declare, offer_unit, qualification
from tests.support.market import SHORT_DAY, told


def worth(line):
    amount = (line.price * line.delivered).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return amount if line.direction == "up" else -amount


def test_the_notes_agree_with_the_orders_and_with_the_systems_month(open_market):
    day = SHORT_DAY
    market = open_market("md", day, overrides=f'[after_trading]\nband_factor = {{ {day} = "0.25" }}')
    desk, tso, month = market.trader, market.colleague("TSO", "tso", None), day.replace(day=1)
    desk.call(QualifyUnit(qualification()))
    declare(market, desk, "CET-1", 100, 50)
    offer_unit(market, desk, "CET-1", "900x20 2200x30 2250x50")
    desk.call(AdvanceClock(day=next_month(day) + timedelta(1)))
    days = [
        tso.call(GetBalancingDay(d)) for d in days_from(day - timedelta(1), next_month(day) - timedelta(1))
    ]
    activations = [line for lines in days for line in lines.activations]
    bands = [band for lines in days for band in lines.bands]
    assert {band.day >= day for band in bands if band.amount} == {True}

    def earned(is_counted):
        return sum(worth(a) for a in activations if is_counted(a)) + sum(
            b.amount for b in bands if is_counted(b)
        )

    system, note = tso.call(GetSystemMonth(month)), desk.call(GetBalancingNote(month))
    assert (system.as_closed, system.balancing) == (True, earned(lambda _: True))
    assert system.penalties == desk.call(GetBalancingNote(month, DocumentKind.PENALTY_NOTE)).lines.amount
    assert note.document.amount == earned(lambda line: line.unit == "CET-1") + system.fixed_cost
    report = note_report(desk.exchange.info, Columns(market.profile), note)
    *parts, before_vat, vat, total = (amount for _, amount in report.totals)
    assert (sum(parts), before_vat + vat) == (note.document.amount, total)
    assert f"Factors from {day}: band 0.25; penalty 1.5 upward and 1.5 downward." in report.heading
    assert any("our reconstruction" in line and "placeholders" in line for line in report.heading)

    line = next(line for line in note.lines.activations if line.product is MFRR and line.amount)
    tso.call(RecordDelivery(line.day, (DeliveredAmount("CET-1", line.hour, line.direction, Decimal(0)),)))
    assert desk.call(GetBalancingNote(month)) == note
    assert f"The balancing figures of {line.day} were changed." in told(tso, "correction-due")[0]
    tso.call(CloseMonth(month, "A meter was misread."))
    corrected = desk.call(GetBalancingNote(month))
    assert (
        corrected.document.version,
        corrected.lines.activations[note.lines.activations.index(line)].amount,
    ) == (2, 0)
    assert desk.call(GetBalancingNote(month, DocumentKind.PENALTY_NOTE)).document.amount < system.penalties
