"""Many days of random commands, restarts and clock jumps, with the books checked after every step.

A failure replays from its seed. For a long run: PZU_RANDOM_SEEDS=50 PZU_RANDOM_STEPS=500.
"""

import os
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest

from terminal.desk.receipts import verify_trail
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, ListOrders
from terminal.exchange.api.day_ahead.gates import GetTimetable, MoveGate
from terminal.exchange.api.day_ahead.offers import CancelOffers, GetOffer, ListOffers
from terminal.exchange.api.day_ahead.results import ClearAgain, GetResults, ListConfirmations
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import (
    GetDayBalance,
    GetGuarantee,
    GetSettlementNote,
    ListObligations,
    ListRates,
    RecordPayment,
    SetRate,
)
from terminal.exchange.api.objections import DecideObjection, FileObjection, ListObjections
from terminal.exchange.api.participants import ListParticipants, SetStanding, Standing
from terminal.exchange.api.position import GetPosition
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import ONE_DAY, parse_day
from terminal.market.offer import OfferKey, Side
from terminal.market.orders import Ticket
from terminal.market.timetable import Milestone
from tests.support.intraday import with_share
from tests.support.market import LONG_DAY, SHORT_DAY, offer, send

SEEDS, STEPS = int(os.environ.get("PZU_RANDOM_SEEDS", "2")), int(os.environ.get("PZU_RANDOM_STEPS", "200"))
FEE, VAT = Decimal("0.37"), {"ro": Decimal("0.21"), "md": Decimal("0.20")}
NUDGES = [timedelta(0)] * 15 + [timedelta(minutes=7), timedelta(minutes=45), timedelta(days=2)]  # or outages


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


class World:
    def __init__(self, market, seed):
        self.market, self.chance, self.operator = market, random.Random(seed), market.operator
        self.desks = [market.trader, market.newcomer("Second"), market.newcomer("Third")]
        self.in_moldova = market.profile.code == "md"
        for desk in self.desks:
            with_share(desk, 40)
        self.companies = {desk.call(GetOverview()).company: desk.eic for desk in self.desks}
        self.standing = {}  # the model: what each desk has bid and not withdrawn
        self.published, self.last_entry = {}, 0
        self.seen = Counter()
        self.check()

    def step(self):
        acts = [self.bid] * 20 + [self.jump] * 5 + [self.object, self.decide, self.change_rights] * 2
        acts += [self.cancel, self.retry, self.restart, self.move_gate, self.suspend, self.pay, self.lodge]
        acts += [self.order] * 8 + ([self.clear_again] * 2 if self.in_moldova else [self.set_rate])
        with suppress(Refusal):
            self.chance.choice(acts)(self.chance.choice(self.desks))

    def some_offer(self):
        chance, minutes = self.chance, self.chance.choice(self.market.profile.resolutions)
        prices = ["0", "100", "100", "333.33", "900", "5" if self.in_moldova else "-5"]
        steps = [(n, chance.choice(prices), chance.randint(1, 300) / Decimal(10)) for n in range(1, 9)]
        if not self.in_moldova and chance.random() < 0.2:
            steps.append((9, "20000", "0.1"))  # the scale's end, at the first rate
        blocks = [("B", "Bloc_Noapte", chance.choice(["50", "400"]), "2")] * chance.randint(0, 1)
        day = self.open_day + chance.choice([0, 0, 0, 0, 1, -1]) * ONE_DAY
        return offer(*steps, side=chance.choice(["buy", "sell"]), day=day, minutes=minutes, blocks=blocks)

    # What traders do

    def bid(self, desk):
        before = desk.call(GetGuarantee()).free
        if send(desk, bids := self.some_offer()).valid:
            self.standing[desk.eic, bids.key] = bids
            assert desk.call(GetGuarantee()).free >= min(before, 0)

    def retry(self, desk):
        command = desk.signed(desk.document_of(bids := self.some_offer(), 1))
        answer = desk.send(command)
        assert desk.send(command) == answer
        if answer.valid:
            self.standing[desk.eic, bids.key] = bids
        with pytest.raises(Refusal, match="already used"):
            desk.send(replace(desk.signed(desk.document_of(bids, 2)), command_id=command.command_id))

    def cancel(self, desk):
        for version in desk.call(CancelOffers(self.open_day, self.chance.choice(list(Side)))):
            del self.standing[desk.eic, version.key]

    def order(self, desk):
        chance = self.chance
        for quote in desk.call(GetBoard(market="intraday")).quotes[-1:]:
            price, quantity = Decimal(chance.choice([100, 400, 900])), Decimal(chance.randint(1, 25))
            desk.call(EnterOrders((Ticket(quote.contract, chance.choice(list(Side)), price, quantity),)))

    def restart(self, desk):
        self.desks[self.desks.index(desk)] = self.market.sign_in(desk.signer.certificate)
        desk.close()

    def object(self, desk):
        for trade in desk.call(ListConfirmations(self.last_day))[:1] if self.last_day else ():
            desk.call(FileObjection(trade.id, "Random"))

    # What the operator and the clock do

    def jump(self, _desk):
        stop = self.operator.call(GetOverview()).next_stop.time
        self.market.wall.now = stop + self.chance.choice(NUDGES)

    def suspend(self, desk):
        """For one step's checks, so that the members of its group are seen without a BRP."""
        self.operator.call(SetStanding(desk.eic, Standing.SUSPENDED, "Random"))
        for eic, key in list(self.standing):
            if eic == desk.eic and key.day > self.today and not desk.call(GetResults(key.day)):
                del self.standing[eic, key]
        if self.chance.random() < 0.5:
            self.jump(desk)
        self.check()
        self.operator.call(SetStanding(desk.eic, Standing.ACTIVE, "Random"))

    def change_rights(self, desk):
        """Whoever lost a right before gets it back."""
        losses = [{"brp": None}, {"licence_until": self.today}, {"sell_limit": Decimal(20)}]
        for other in self.desks:
            sound = {"brp": self.chance.choice(self.desks).eic, "licence_until": None, "sell_limit": None}
            self.market.update(other, **sound | (self.chance.choice(losses) if other is desk else {}))

    def lodge(self, desk):
        self.market.lodge(desk, self.chance.choice(["1200", "30000", "60000", "900000"]))

    def set_rate(self, _desk):
        (serving,) = (rate for rate in self.operator.call(ListRates()) if rate.day == self.open_day)
        try:
            self.operator.call(SetRate(serving.rate_day, Decimal(self.chance.choice(["4", "5"]))))
        except Refusal as refusal:
            if "auction is over" not in str(refusal):
                pytest.fail(str(refusal))

    def move_gate(self, _desk):
        day = self.operator.call(GetOverview()).next_stop.day
        soon = self.market.wall.now + timedelta(minutes=self.chance.randint(1, 200))
        last_minute = self.market.profile.day(day).start - timedelta(minutes=1)
        time = self.chance.choice([soon, soon, last_minute])
        plan = self.operator.call(MoveGate(day, self.chance.choice(list(Milestone)), time))
        assert plan.times[Milestone.RESULTS] < plan.delivery_start

    def clear_again(self, _desk):
        active = [v for v in self.operator.call(ListOffers(self.last_day)) if v.status == "active"]
        for annulled in active[:1] if self.last_day else ():
            before = [desk.call(GetGuarantee()).free for desk in self.desks]
            self.operator.call(ClearAgain(self.last_day, "Random", annulled.id))
            del self.standing[annulled.participant, annulled.key], self.published[self.last_day]
            for desk, free in zip(self.desks, before, strict=True):
                after = desk.call(GetGuarantee())
                assert after.free >= min(free, 0) or not after.offers

    def decide(self, _desk):
        for objection in self.operator.call(ListObjections())[:1]:
            self.operator.call(
                DecideObjection(objection.id, True, "Random", Decimal("0.1"), Decimal("12.34"))
            )

    def pay(self, _desk):
        for owed in [owed for owed in self.operator.call(ListObligations()) if owed.outstanding][:2]:
            amount = self.chance.choice([abs(owed.outstanding), cents(abs(owed.outstanding) / 3)])
            self.operator.call(RecordPayment(owed.participant, owed.day, amount, owed.segment))
            (after,) = (
                o for o in self.operator.call(ListObligations()) if replace(o, paid=owed.paid) == owed
            )
            assert abs(after.outstanding) == abs(owed.outstanding) - amount

    # What must hold after each step

    @property
    def today(self):
        return self.market.profile.date_of(self.market.wall.now)

    def may_bid(self, eic, day):
        known = {p.registration.eic: p for p in self.operator.call(ListParticipants())}
        own = known[eic].registration
        in_good_standing = all(code and known[code].standing == "active" for code in (eic, own.brp))
        return in_good_standing and day <= (own.licence_until or day)

    def check(self):
        """Whatever changes anything leaves an audit entry."""
        if not self.check_offers():
            return
        overview = self.operator.call(GetOverview())
        self.open_day, self.last_day = overview.next_closure.day, overview.last_published
        if day := self.last_day:
            if day not in self.published:
                self.check_publication(day)
            assert self.published[day] == self.operator.call(GetResults(day))
            self.check_money(day)
        for desk in self.desks:
            self.check_orders(desk)

    def check_offers(self):
        call = self.operator.call
        for entry in reversed(entries := call(ListAudit(after=self.last_entry))):
            self.last_entry, details = entry.number, entry.details
            self.seen[entry.action] += 1
            if entry.action == "offer-lapsed":
                key = OfferKey(parse_day(details["day"]), Side(details["side"]), int(details["minutes"]))
                del self.standing[self.companies[entry.company], key]
            elif entry.action == "auction-lapsed":
                self.standing = {k: v for k, v in self.standing.items() if str(k[1].day) != details["day"]}
        active = [version for version in call(ListOffers()) if version.status == "active"]
        assert Counter((version.participant, version.key) for version in active) == Counter(
            list(self.standing)
        )
        for version in active[:2]:
            assert call(GetOffer(version.id)).offer == self.standing[version.participant, version.key]
        return entries

    def check_publication(self, day):
        """In the step in which it happened, so the rights are still those that it went by."""
        call, now = self.operator.call, self.market.wall.now
        results, plan = self.published.setdefault(day, call(GetResults(day))), call(GetTimetable(day))
        assert results.published == now < plan.delivery_start
        assert plan.times[Milestone.OBJECTIONS] >= now + timedelta(minutes=20)
        for eic in {trade.participant for trade in call(ListConfirmations(day)) if trade.quantity}:
            assert self.may_bid(eic, day)
        for desk in self.desks:
            bought = (trade.value for trade in desk.call(ListConfirmations(day)) if trade.side is Side.BUY)
            assert sum(bought) * (1 + VAT[desk.profile.code]) <= desk.call(GetGuarantee()).lodged + self.paid(
                desk, day
            )

    def paid(self, desk, day):
        return -sum(
            o.paid for o in self.operator.call(ListObligations()) if (o.participant, o.day) == (desk.eic, day)
        )

    def check_money(self, day):
        """Each note is worked out again from its confirmations, since a wrong fee would also balance."""
        call, vat = self.operator.call, VAT[self.market.profile.code]
        assert call(GetDayBalance(day)).total == 0
        trades = call(ListConfirmations(day))
        for owed in (o for o in call(ListObligations()) if (o.day, o.segment) == (day, "day-ahead")):
            own = [trade for trade in trades if trade.participant == owed.participant]
            before_vat = sum(trade.side.sign * trade.value - trade.energy * FEE for trade in own)
            assert abs(owed.net - before_vat * (1 + vat)) < Decimal("0.05")  # each total is rounded
            assert owed.net == call(GetSettlementNote(day, owed.participant)).settlement.net
            self.seen["notes"] += 1

    def check_orders(self, desk):
        resting = [
            order.ticket for order in desk.call(ListOrders(market="intraday")) if order.status == "active"
        ]
        if not resting:
            return
        guarantee, (own,) = desk.call(GetGuarantee()), desk.call(ListParticipants())
        rates = {rate.day: rate.rate or 1 for rate in desk.call(ListRates())}
        buys = sum(
            max(-x.side.sign * x.value(desk.profile), 0) * rates[x.contract.day(desk.profile)]
            for x in resting
        )
        assert buys == guarantee.intraday.active_buys
        if buys:
            assert buys + guarantee.intraday.bought <= guarantee.validation
        for contract in {x.contract for x in resting}:
            day = contract.day(desk.profile)
            assert self.may_bid(desk.eic, day)
            first = contract.intervals(desk.profile, day)[0]
            sold = sum(market.net_sales[first - 1] for market in desk.call(GetPosition(day)))
            on_sale = sum(x.quantity for x in resting if (x.contract, x.side) == (contract, Side.SELL))
            assert not on_sale or sold + on_sale <= own.sell_limit
            self.seen["resting orders"] += 1


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_books_hold_after_every_step(open_market, seed):
    code, day = [("ro", LONG_DAY), ("md", SHORT_DAY), ("md", LONG_DAY), ("ro", SHORT_DAY)][seed % 4]
    figures = {"rate": "5", "guarantee": "60000", "overrides": f'fee = "{FEE}"'}
    world = World(open_market(code, day - ONE_DAY, practice=False, **figures), seed)
    for _ in range(STEPS):
        world.step()
        world.check()
    published = world.operator.call(ListAudit(action="results-published"))
    days = [entry.details["day"] for entry in published if entry.details["version"] == "1"]
    assert days == sorted(set(days), reverse=True)
    assert all(verify_trail(desk).broken_at is None for desk in world.desks)
    if seed < 2:  # those that always run must reach what they are for
        wanted = ["notes", "offer-lapsed", "resting orders", "order-traded"]
        assert [name for name in wanted if not world.seen[name]] == []
