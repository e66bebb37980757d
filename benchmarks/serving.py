"""The last minute before the gate: `python -m benchmarks.serving [POSTGRESQL_URL] [--offers N]`.

Each company sends a sell and a buy offer of 96 × 32 pairs, at seeded random moments of that minute, with the
terminal's own client. The last five go together, 0.3 s before the gate.
"""

import argparse
import random
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from benchmarks.served_exchange import ServerProcess, new_exchange, new_trader, served, spread
from terminal.auth.keys import Purpose
from terminal.desk.desk import Desk
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.gates import MoveGate
from terminal.exchange.api.day_ahead.offers import ListOffers, OfferStatus, SubmitOffer
from terminal.market.offer import Offer, Side, Step
from terminal.market.timetable import Milestone
from terminal.xml.offer_writer import write_offer

AT_THE_BELL, KINDS_OF_FILE, SENDER = 5, 10, "30XROSOLAR-----B"
# Open round the clock, so that the gate can be put a minute ahead at any time of day.
ALWAYS_OPEN = (
    "[gates]\noffers_open = 00:00:00\noffers_close = 23:30:00\nresults = 23:35:00\nnotifications = 23:58:00\n"
)


def full_offer(operator: Desk, day: date, side: Side, chance: random.Random) -> bytes:
    steps = (
        Step(interval, Decimal(cents).scaleb(-2), Decimal(chance.randint(1, 900)).scaleb(-1))
        for interval in range(1, 97)
        for cents in sorted(chance.sample(range(300_000), 32), reverse=side is Side.BUY)
    )
    offer = Offer(day, side, 15, tuple(steps))
    return write_offer(offer, operator.profile, sender=SENDER, version=1, created=datetime.now(UTC))


def rush(operator: Desk, server: ServerProcess, offers: int, seconds: float) -> None:
    day, chance = operator.call(GetOverview()).next_closure.day, random.Random(1)
    files = [full_offer(operator, day, list(Side)[number % 2], chance) for number in range(KINDS_OF_FILE)]
    traders = [new_trader(operator, number) for number in range(offers // 2)]
    sessions = [server.sign_in(key) for _, key in traders]
    gate = datetime.now(UTC) + timedelta(seconds=seconds + 1)
    operator.call(MoveGate(day, Milestone.CLOSE, gate))
    leads = [chance.uniform(0.3, seconds) for _ in range(offers - AT_THE_BELL)] + [0.3] * AT_THE_BELL

    arrivals: list[float] = []

    def send(number: int, due: float) -> float:
        """Its time runs from when it was due, so a client that falls behind hides nothing."""
        eic, key = traders[number // 2]
        document = files[number % KINDS_OF_FILE].replace(SENDER.encode(), eic.encode())
        answer = sessions[number // 2].call(SubmitOffer(document, key.sign(Purpose.OFFER, document)))
        if answer.receipt:
            arrivals.append(answer.receipt.verified().received.timestamp() - due)
        return time.time() - due

    before, sent = server.processor_seconds(), []
    with ThreadPoolExecutor(offers) as pool:
        for due, number in sorted((gate.timestamp() - lead, number) for number, lead in enumerate(leads)):
            time.sleep(max(0.0, due - time.time()))
            sent.append(pool.submit(send, number, due))
    cost = (server.processor_seconds() - before) / offers * 1000
    time.sleep(max(0.0, gate.timestamp() - time.time()))
    counting = sum(offer.status is OfferStatus.ACTIVE for offer in operator.call(ListOffers(day)))
    print(f"{counting} of {offers} count after the gate")
    print(f"arrivals: {spread(arrivals)}")
    print(f"answers: {spread([answer.result() for answer in sent])}")
    print(f"main process: {cost:.1f} ms of processor time an offer, {server.peak_megabytes()} MB at most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?", help="an empty PostgreSQL database; without it, SQLite")
    parser.add_argument("--offers", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=60)
    given = parser.parse_args()
    with new_exchange(ALWAYS_OPEN, given.database) as operator, served(operator) as server:
        rush(operator, server, given.offers, given.seconds)


if __name__ == "__main__":
    main()
