"""The last minute before the gate, on loopback: `python -m benchmarks.serving [POSTGRESQL_URL]`. Linux only.

200 participants each send one full 96 × 32 offer, at seeded random moments of that minute, and the last five
together in its final 0.3 s. The server is the real `pzu serve`, in its own process and on the real clock.
"""

import os
import random
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from terminal.auth.certificates import Role
from terminal.auth.keys import KeyPair, Purpose
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.gates import GetOverview, MoveGate
from terminal.exchange.api.interface import LastingSession
from terminal.exchange.api.offers import SubmitOffer
from terminal.exchange.api.participants import RegisterParticipant, Registration
from terminal.exchange.embedded.folder import Founding
from terminal.market.offer import Offer, Side, Step
from terminal.market.parties import practice_eic
from terminal.market.timetable import Milestone
from terminal.remote.client import RemoteExchange
from terminal.xml.offer_writer import write_offer

PARTICIPANTS, AT_THE_BELL, SECONDS, PIN = 200, 5, 60, "2468"
# Open round the clock, so that the gate can be put a minute ahead at any time of day.
ALWAYS_OPEN = (
    "[gates]\noffers_open = 00:00:00\noffers_close = 23:30:00\nresults = 23:35:00\nnotifications = 23:58:00\n"
)


def prepare(operator: Desk, number: int, day: date) -> tuple[KeyPair, SubmitOffer]:
    eic = practice_eic(f"P{number}")
    operator.call(RegisterParticipant(Registration(eic, f"Participant {number}", brp=eic)))
    key = credentials.issue(operator, eic, f"Trader {number}", Role.TRADER, PIN)
    steps = (
        Step(n, Decimal(number + n + 30 * m), Decimal(1 + (n * m + number) % 90) / 10)
        for n in range(1, 97)
        for m in range(32)
    )
    document = write_offer(
        Offer(day, Side.SELL, 15, tuple(steps)),
        operator.profile,
        sender=eic,
        version=1,
        created=datetime.now(UTC),
    )
    return key, SubmitOffer(document, key.sign(Purpose.OFFER, document))


def rush(operator: Desk, address: str) -> None:
    day, chance = operator.call(GetOverview()).next_closure.day, random.Random(1)
    prepared = [prepare(operator, number, day) for number in range(PARTICIPANTS)]
    sessions = [
        LastingSession(RemoteExchange(address, operator.exchange.info.authority), key) for key, _ in prepared
    ]
    gate = datetime.now(UTC) + timedelta(seconds=SECONDS + 1)
    operator.call(MoveGate(day, Milestone.CLOSE, gate))
    leads = [chance.uniform(0.3, SECONDS) for _ in range(PARTICIPANTS - AT_THE_BELL)] + [0.3] * AT_THE_BELL

    def send(number: int) -> tuple[float, bool, bool]:
        time.sleep(max(0.0, gate.timestamp() - leads[number] - time.time()))
        start = time.perf_counter()
        answer = sessions[number].call(prepared[number][1])
        return time.perf_counter() - start, answer.valid, datetime.now(UTC) > gate

    with ThreadPoolExecutor(PARTICIPANTS) as pool:
        waits, accepted, late = zip(*pool.map(send, range(PARTICIPANTS)), strict=True)
    ms = sorted(wait * 1000 for wait in waits)
    print(f"accepted {sum(accepted)} of {PARTICIPANTS}; {sum(late)} of them answered after the gate")
    nearly_all = ms[len(ms) * 99 // 100 - 1]
    print(f"median {statistics.median(ms):.0f} ms, 99 % within {nearly_all:.0f} ms, worst {ms[-1]:.0f} ms")


def main(database: str | None = None) -> None:
    with TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.exchange_folder.mkdir()
        (home.exchange_folder / "market.toml").write_text(ALWAYS_OPEN)
        home.found_exchange(
            Founding(
                "ro", "Host", practice_eic("Host"), PIN, rate=Decimal(5), practice=False, database=database
            )
        )
        command = [sys.executable, "-m", "terminal", "--home", folder, "serve", "--port", "0"]
        with subprocess.Popen(
            command, env=os.environ | {"PZU_PIN": PIN}, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                with closing(Desk.sign_in(home, home.wallet.certificates()[1], PIN)) as operator:
                    rush(operator, server.stdout.readline().split()[-1])
                peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())
                print(f"the server's peak memory: {int(peak[1]) // 1024} MB")
            finally:
                server.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:2])
