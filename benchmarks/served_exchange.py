"""What the benchmarks of a served exchange share: the real `pzu serve`, in its own process. Linux only."""

import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from terminal.auth.certificates import Role
from terminal.auth.keys import KeyPair, Purpose
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.interface import Session
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import RegisterParticipant, Registration
from terminal.exchange.embedded.folder import Founding
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.parties import practice_eic
from terminal.remote.client import RemoteExchange

PIN = "2468"


@contextmanager
def new_exchange(overrides: str, database: str | None) -> Iterator[Desk]:
    """Romania's, on the real clock. Gives its operator."""
    with TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.exchange_folder.mkdir()
        (home.exchange_folder / "market.toml").write_text(overrides)
        figures = {"rate": Decimal(5), "practice": False, "database": database}
        home.found_exchange(Founding("ro", "Host", practice_eic("Host"), PIN, **figures))
        with closing(Desk.sign_in(home, home.wallet.certificates()[1], PIN)) as operator:
            yield operator


def new_trader(operator: Desk, number: int, **limits: Decimal) -> tuple[str, KeyPair]:
    """Of a company of her own. Gives its code, and her key."""
    eic = practice_eic(f"P{number}")
    operator.call(RegisterParticipant(Registration(eic, f"Participant {number}", brp=eic, **limits)))
    operator.call(LodgeGuarantee(eic, LodgedGuarantee(Decimal(10**10), FIRST_DAY, LAST_DAY)))
    return eic, credentials.issue(operator, eic, f"Trader {number}", Role.TRADER, PIN)


@dataclass(frozen=True)
class ServerProcess:
    address: str
    authority: bytes
    pid: int

    def sign_in(self, key: KeyPair) -> Session:
        exchange = RemoteExchange(self.address, self.authority)
        assert exchange.info  # as every desk does first
        challenge = exchange.challenge(key.certificate.der)
        return exchange.sign_in(challenge, key.sign(Purpose.SIGN_IN, challenge))

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self) -> int:
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())[1]) // 1024


@contextmanager
def served(operator: Desk, module: str = "terminal") -> Iterator[ServerProcess]:
    """`module` takes the arguments of `pzu`."""
    command = [sys.executable, "-m", module, "--home", operator.home.path, "serve", "--port", "0"]
    environment = os.environ | {"PZU_PIN": PIN}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            yield ServerProcess(address, operator.exchange.info.authority, server.pid)
        finally:
            server.terminate()


def spread(seconds: Sequence[float]) -> str:
    ms = sorted(1000 * value for value in seconds)
    nearly_all = ms[-(len(ms) // 100) - 1]
    return f"median {statistics.median(ms):.1f} ms, 99 % within {nearly_all:.0f} ms, worst {ms[-1]:.0f} ms"
