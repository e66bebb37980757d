"""How long the commands take from start to exit: `python -m benchmarks.start_up`."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

OFFER, RUNS = Path(__file__).parent.parent / "tests/cases/offers/sell-long-day.xml", 7
FOUNDING = ("--market", "ro", "--name", "Solar", "--eic", "30XROSOLAR-----B", "--now", "2026-10-24")


def main() -> None:
    with TemporaryDirectory() as folder:
        # With compiled bytecode, as in an installed package.
        environment = os.environ | {"PZU_HOME": folder, "PZU_PIN": "2468", "PYTHONDONTWRITEBYTECODE": ""}

        def pzu(*arguments: object) -> float:
            start, command = time.perf_counter(), [sys.executable, "-m", "terminal", *map(str, arguments)]
            subprocess.run(command, env=environment, capture_output=True, check=True)
            return time.perf_counter() - start

        pzu("init", *FOUNDING)
        pzu("submit", OFFER)
        for arguments in (["--help"], ["check", OFFER], ["offers"]):
            _, *seconds = (pzu(*arguments) for _ in range(RUNS + 1))
            print(
                f"pzu {arguments[0]}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
            )


if __name__ == "__main__":
    main()
