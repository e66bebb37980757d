"""Many days of random commands, restarts and clock jumps, with the books checked after every step.

A failure replays from its seed. For a long run: PZU_RANDOM_SEEDS=50 PZU_RANDOM_STEPS=500.
"""

import os
import random
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.receipts import verify_trail
from terminal.exchange.api.gates import GetOverview, MoveGate
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import (
    GetDayBalance,
    GetGuarantee,
    GetSettlementNote,
    ListObligations,
    RecordPayment,
)
from terminal.exchange.api.offers import CancelOffers, GetOffer, ListOffers
from terminal.exchange.api.participants import SetStanding, Standing
from terminal.exchange.api.results import (
    DecideObjection,
    FileObjection,
    GetResults,
    ListConfirmations,
    ListObjections,
)
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.timetable import Milestone
from tests.support.market import LONG_DAY, SHORT_DAY, offer, send

SEEDS, STEPS = int(os.environ.get("PZU_RANDOM_SEEDS", "2")), int(os.environ.get("PZU_RANDOM_STEPS", "150"))


class World:
    def __init__(self, market, seed):
        self.market, self.chance, self.operator = market, random.Random(seed), market.operator
        self.desks = [market.trader, market.newcomer("Second"), market.newcomer("Third")]
        self.standing = {}  # the model: what each desk has bid and not withdrawn
        self.published = {}
        self.traded = 0

    def step(self):
        acts = [self.bid] * 9 + [self.jump] * 3 + [self.object, self.decide] * 2
        acts += [self.cancel, self.retry, self.restart, self.move_gate, self.suspend, self.pay]
        overview = self.operator.call(GetOverview())
        self.open_day, self.last_day = overview.next_closure.day, overview.last_published
        with suppress(Refusal):
            self.chance.choice(acts)(self.chance.choice(self.desks))

    def some_offer(self):
        chance, minutes = self.chance, self.chance.choice(self.market.profile.resolutions)
        steps = [
            (
                n,
                chance.choice(["0", "100", "100", "333.33", "-5", "900"]),
                chance.randint(1, 300) / Decimal(10),
            )
            for n in range(1, 9)
        ]
        blocks = [("B", "Bloc_Noapte", chance.choice(["50", "400"]), "2")] * chance.randint(0, 1)
        day = self.open_day + chance.choice([0, 0, 0, 0, 1, -1]) * ONE_DAY
        if self.market.profile.price_min.earlier == 0:
            steps = [(n, price.lstrip("-"), quantity) for n, price, quantity in steps]
        return offer(*steps, side=chance.choice(["buy", "sell"]), day=day, minutes=minutes, blocks=blocks)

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

    def cancel(self, desk):
        for version in desk.call(CancelOffers(self.open_day, self.chance.choice(list(Side)))):
            del self.standing[desk.eic, version.key]

    def suspend(self, desk):
        self.operator.call(SetStanding(desk.eic, Standing.SUSPENDED, "Random"))
        self.operator.call(SetStanding(desk.eic, Standing.ACTIVE, "Random"))
        for eic, key in list(self.standing):
            if eic == desk.eic and not desk.call(GetResults(key.day)):
                del self.standing[eic, key]

    def jump(self, _desk):
        stop = self.operator.call(GetOverview()).next_stop.time
        self.market.wall.now = stop + self.chance.choice(
            [timedelta(0)] * 6 + [timedelta(minutes=7), timedelta(days=2)]
        )

    def move_gate(self, _desk):
        later = self.market.wall.now + timedelta(minutes=self.chance.randint(1, 200))
        day = self.operator.call(GetOverview()).next_stop.day
        self.operator.call(MoveGate(day, self.chance.choice(list(Milestone)), later))

    def restart(self, desk):
        self.desks[self.desks.index(desk)] = self.market.sign_in(desk.signer.certificate)
        desk.close()

    def object(self, desk):
        for trade in desk.call(ListConfirmations(self.last_day))[:1] if self.last_day else ():
            desk.call(FileObjection(trade.id, "Random"))

    def decide(self, _desk):
        for objection in self.operator.call(ListObjections())[:1]:
            self.operator.call(
                DecideObjection(objection.id, True, "Random", Decimal("0.1"), Decimal("12.34"))
            )

    def pay(self, _desk):
        for owed in self.operator.call(ListObligations())[:1]:
            self.operator.call(RecordPayment(owed.participant, owed.day, abs(owed.outstanding)))

    def check(self):
        call = self.operator.call
        active = [version for version in call(ListOffers()) if version.status == "active"]
        assert sorted((v.participant, str(v.key)) for v in active) == sorted(
            (eic, str(key)) for eic, key in self.standing
        )
        for version in active[:2]:
            assert call(GetOffer(version.id)).offer == self.standing[version.participant, version.key]
        if day := call(GetOverview()).last_published:
            assert self.published.setdefault(day, call(GetResults(day))) == call(GetResults(day))
            assert call(GetDayBalance(day)).total == 0
            for owed in (owed for owed in call(ListObligations()) if owed.day == day):
                assert owed.net == call(GetSettlementNote(day, owed.participant)).settlement.net
                self.traded += 1


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_books_hold_after_every_step(open_market, seed):
    code, day = [("ro", LONG_DAY), ("md", SHORT_DAY), ("md", LONG_DAY), ("ro", SHORT_DAY)][seed % 4]
    world = World(
        open_market(
            code, day - ONE_DAY, practice=False, rate="5", guarantee="60000", overrides='fee = "0.37"'
        ),
        seed,
    )
    for _ in range(STEPS):
        world.step()
        world.check()
    days = [entry.details["day"] for entry in world.operator.call(ListAudit(action="results-published"))]
    assert days == sorted(set(days), reverse=True)
    assert (len(days) > 2, world.traded > 0) == (True, True)
    assert all(verify_trail(desk).broken_at is None for desk in world.desks)
