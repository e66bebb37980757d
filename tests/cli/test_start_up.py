"""What keeps the commands quick to start."""

import os
import re
import subprocess
import sys

import pytest

from terminal.shipped import set_language
from terminal.text import tr
from tests.support.market import EIC
from tests.support.paths import ROOT

LISTING = "import sys; from terminal.cli import main; main(); print(*sys.modules, file=sys.stderr)"
HEAVY = {"PySide6", "sqlalchemy", "numpy", "highspy", "httpx", "keyring"}


def loaded_by(*arguments):
    command, environment = [sys.executable, "-c", LISTING, *arguments], os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    return set(done.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "unneeded"),
    [
        (["--help"], {"cryptography", "pydantic", "terminal.market.profile"}),
        (["check", "tests/cases/offers/sell-long-day.xml"], {"cryptography", "terminal.exchange"}),
    ],
)
def test_a_command_loads_nothing_heavy_that_it_does_not_need(arguments, unneeded):
    loaded = loaded_by(*arguments)
    assert ("typer" in loaded, loaded & (HEAVY | unneeded)) == (True, set())


def test_listing_romanian_offers_loads_none_of_moldovas_markets(pzu):
    """Import such a module within the function that needs it. Each takes a part of the command's second."""
    pzu(f"init --market ro --name Solar --eic {EIC}")
    pzu("offers")  # which runs the gates that were due
    loaded = loaded_by("offers")
    assert "terminal.exchange.embedded.service" in loaded
    assert loaded & {"terminal.feeds", "terminal.sheets.reading.files", "numpy", "httpx"} == set()
    assert [
        name for name in loaded if re.search(r"embedded\.(balancing|imbalance|procurement|priority)", name)
    ] == []


def test_the_compiled_catalogue_is_kept_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    (kept := tmp_path / ".ro.mo").write_bytes(b"damaged")
    set_language("ro", tmp_path)
    assert kept.stat().st_size > 10_000
    set_language("en")
    monkeypatch.delattr("polib.pofile")
    set_language("ro", tmp_path)
    assert tr("Romania") == "România"
