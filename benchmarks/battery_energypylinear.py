"""Perfect foresight by energypylinear: a day's prices in on each line, and its profit and seconds out.

energypylinear is under the GPL. It is no dependency of the product, and only this file imports it.
"""

import json
import os
import sys
from contextlib import redirect_stdout
from time import perf_counter

import energypylinear


def processor_seconds() -> float:
    """With those of the solver, which is a process of its own."""
    return sum(os.times()[:4])


def main() -> None:
    for line in sys.stdin:
        task = json.loads(line)
        started, worked = perf_counter(), processor_seconds()
        with redirect_stdout(sys.stderr):
            results = energypylinear.Battery(**task).optimize(verbose=False).results
        seconds = perf_counter() - started, processor_seconds() - worked
        sales = results["site-export_power_mwh"] - results["site-import_power_mwh"]
        print(json.dumps([float((sales * task["electricity_prices"]).sum()), seconds]), flush=True)


if __name__ == "__main__":
    main()
