"""What a release offers to programs: its routes, its commands with their JSON, and its Python names.

`python -m tests.releases.surface 0.2.0` saves them beside that release's data folders.
"""

import inspect
import io
import json
import os
import shlex
import sys
from contextlib import chdir, redirect_stdout
from dataclasses import fields, is_dataclass
from enum import EnumType
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args, get_origin
from unittest.mock import patch

from typer.main import get_command

import terminal
from terminal.cli import main
from terminal.remote.openapi import description

CASES = Path(__file__).parents[1] / "cases"

_FILES = {
    "prices.csv": "Day,Interval,Price\n" + "".join(f"2026-10-25,{n},500\n" for n in range(1, 101)),
    "two-days.csv": "Day,Interval,Price\n"
    + "".join(
        f"2026-10-{day},{n},{n * 9}\n" for day, count in ((24, 96), (25, 100)) for n in range(1, count + 1)
    ),
    "imbalance.csv": "Day,Interval,Surplus price (RON/MWh),Deficit price (RON/MWh)\n"
    + "".join(f"2026-10-25,{n},100,900\n" for n in range(1, 101)),
    "forecast.csv": "Interval,MW\n" + "".join(f"{n},{5 + n % 3}\n" for n in range(1, 101)),
    "roster.csv": "Name,Company\nAna,Ana's park\n",
    "basket.csv": "day,contract,side,price,quantity\n2026-10-25,11-12,sell,70000,1\n",
}
_OWN = "--name Solar --eic 30XROSOLAR-----B"
_DAY = "--day 2026-10-25"
_PERIOD = "--first 2026-10-26 --last 2026-10-26"
# Between them they print every key. `@` stands for the folder of cases, and `$key` for that key's last value.
_SCRIPT = f"""
demo
check @/offers/sell-long-day.xml --rate 5.1
check @/offers/sell-five-faults.xml --rate 5.1
check missing.xml
convert @/sheets/matrix-romanian-excel.csv --side sell {_DAY} --eic 30XROSOLAR-----B -o offer.xml
prices prices.csv --currency RON
backtest @/offers/sell-for-backtest.xml --prices prices.csv --currency RON
clear @/books/child-carries-parent.json
replay @/sessions/intraday-iceberg.json
replay @/sessions/extended-auction.json
--home ro init --market ro {_OWN} --now 2026-10-24T09:00
--home ro blocks --block Early=00:00-02:00
--home ro submit @/offers/sell-long-day.xml
--home ro receipt $receipt
--home ro approve 1
--home ro cancel {_DAY} --side sell
--home ro submit @/offers/sell-long-day.xml
--home ro convert @/sheets/list.csv --side sell {_DAY} --eic 30XROSOLAR-----B --version 9 -o offer.xml
--home ro submit offer.xml
--home ro offers
--home ro advance --to results {_DAY}
--home ro trades {_DAY}
--home ro object $id --reason Why
--home ro objections
--home ro audit
--home ro audit --verify
--home ro download --day 2026-10-26 --out files
--home ro reset --now 2026-10-24T09:00
--home ro register --name Wind --eic 30XROOPCOM-----C
--home ro invite --holder Ana --eic 30XROOPCOM-----C -o ana.pzu
--home ana connect ana.pzu
--home ro certificates
--home ro connection-file own.pzu
--home ro backup backup.zip
--home ro restore backup.zip
--home ro pin
--home ro renew
--home ro revoke $serial --reason Test
--home md init --market md {_OWN} --now 2026-10-24T19:00
--home md intraday terms --share 50
--home md intraday book
--home md intraday enter {_DAY} --contract 10-11 --side sell --price 0 --quantity 1
--home md intraday enter {_DAY} --contract 10-11 --side sell --price 75000.001 --quantity 0
--home md intraday basket basket.csv
--home md intraday orders
--home md intraday change $id --price 69000
--home md intraday hibernate
--home md intraday activate $id
--home md intraday cancel $id
--home md intraday trades
--home md register --name Wind --eic 30XROOPCOM-----C
--home md bilateral register --reference C-1 --side sell --counterparty 30XROOPCOM-----C {_PERIOD}
--home md bilateral notify $id --day 2026-10-26 --quantity 0
--home md bilateral notifications --day 2026-10-26
--home md class roster.csv --out class --address https://localhost:8443
--home md clock
--home md console
battery --power 10 --energy 20 --efficiency 0.88 --prices two-days.csv --currency RON {_DAY}
--home new init --market ro {_OWN} --now 2026-10-22T09:00
--home new bilateral respond 1 --price 600 --quantity 2.5
--home new bilateral auctions
--home new bilateral book --profile base
--home new bilateral enter --first 2026-11-01 --last 2026-11-30 --side buy --price 900 --quantity 0.5
--home new bilateral orders
--home new bilateral trades
--home new bilateral contracts
--home new bilateral sign $id
--home new portfolio asset South --kind wind --capacity 10
--home new portfolio forecast South forecast.csv {_DAY}
--home new portfolio list {_DAY}
--home new portfolio contracts
--home new prepare {_DAY} --out offers
--home real live init --market ro {_OWN}
--home real live record @/offers/sell-long-day.xml --rate 5.1
--home real live offers
--home real live companies
--home real live results {_DAY} --prices prices.csv --currency RON
--home real live meter forecast.csv {_DAY} --side sell
--home real live imbalance {_DAY} --prices imbalance.csv
--home real live month 2026-10
"""


def _commands(group, path=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def _choices(kind):
    if isinstance(kind, EnumType):
        return [member.value for member in kind]
    return list(get_args(kind)) if get_origin(kind) is Literal else []


def options():
    """Each command's options, with their choices if they are few, and those that it requires."""
    from terminal.cli.commands import app_for

    found = {}
    for name, command in _commands(get_command(app_for())):
        words = found[name] = {"takes": {}, "requires": []}
        for place, parameter in enumerate(command.params):
            flags = [flag for flag in parameter.opts if flag.startswith("-")] or [f"argument {place + 1}"]
            words["takes"] |= dict.fromkeys(flags, _choices(parameter.type_descriptor.annotation))
            words["requires"] += flags[:1] * parameter.required
    return found


def _keys(value, path=""):
    if isinstance(value, dict) and not path.endswith(".details"):  # those depend on what the auction did
        return {key for name, item in value.items() for key in _keys(item, f"{path}.{name}")}
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, f"{path}[]")} | {f"{path}: list"}
    return {path} | (set() if value is None else {f"{path}: {type(value).__name__}"})


@cache
def json_keys():
    """For each line of the script, its exit code and the path and type of every value that it prints."""
    found, last = {}, {}
    environment = patch.dict(os.environ, PZU_PIN="2468", PZU_NEW_PIN="2468", PZU_DEBUG="1", PZU_HOME="home")
    with TemporaryDirectory() as scratch, chdir(scratch), environment:
        for name, content in _FILES.items():
            Path(name).write_text(content)
        for number, line in enumerate(_SCRIPT.strip().splitlines(), 1):
            words = [w.replace("@", str(CASES)) for w in shlex.split(line)]
            with redirect_stdout(io.StringIO()) as printed:
                code = main([*(str(last[w[1:]]) if w.startswith("$") else w for w in words), "--json"])
            answer = json.loads(printed.getvalue())
            last |= answer[-1] if isinstance(answer, list) else answer
            found[f"{number}. {line}"] = [f"exit {code}", *sorted(_keys(answer))]
    return found


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    stars = {"KEYWORD_ONLY": "*, ", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [f"{stars.get(p.kind.name, '')}{p.name}{'=' * (p.default is not p.empty)}" for p in parameters]


def python_names():
    """Each public name and member, with its parameters. `=` marks those that have a default."""
    from terminal.client import BilateralClient, IntradayClient

    found = {}
    parts = {"Client().intraday": IntradayClient, "Client().bilateral": BilateralClient}
    for name, public in ({name: getattr(terminal, name) for name in terminal.__all__} | parts).items():
        is_made_by_callers = not isinstance(public, EnumType) and name not in ("CheckedOffer", *parts)
        found[name] = _parameters(public) if is_made_by_callers else []
        derived = (
            {field.name for field in fields(public) if not field.init} if is_dataclass(public) else set()
        )
        members = sorted(_own_names(public) - derived) if isinstance(public, type) else ()
        found |= {f"{name}.{m}": _parameters(getattr(public, m)) for m in members if not m.startswith("_")}
    return found


def _own_names(kind):
    """With those that it inherits within the project."""
    return {name for base in kind.__mro__ if base.__module__.startswith("terminal") for name in vars(base)}


def _write(path, table):
    """An entry a line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder = Path(__file__).parent / sys.argv[1]
    (folder / "openapi.json").write_text(json.dumps(description()) + "\n")
    _write(folder / "options.json", options())
    _write(folder / "json-keys.json", json_keys())
    _write(folder / "python.json", python_names())
