"""A terminal and a server of different releases. The first release is taken from the git history."""

import io
import json
import os
import subprocess
import sys
import tarfile
from contextlib import closing
from dataclasses import MISSING, fields
from datetime import UTC, date, datetime
from itertools import islice
from pathlib import Path

import httpx
import msgspec
import pytest

import terminal
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous.orders import CancelOrder
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition, ListOffers
from terminal.exchange.api.interface import Command, OutcomeUnknown
from terminal.exchange.api.objections import FileObjection
from terminal.exchange.api.position import GetPosition
from terminal.exchange.api.pushes import ANYTHING
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import ONE_DAY
from terminal.market.problems import Problem, Rule
from terminal.remote.openapi import description
from terminal.remote.protocol import FIRST_CODES
from terminal.text import Message
from tests.support.intraday import TWO_MARKETS, entered, quote, with_share
from tests.support.market import DAY, EIC, MD, PIN, accepted, offer
from tests.support.paths import ROOT

FIRST_RELEASE = "b84fc31"
HERE = Path(__file__).parent
SELL = offer((12, "0", "5"))


@pytest.fixture
def setting():
    return "served"


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    """The environment in which Python runs that release."""
    try:
        command = ["git", "archive", FIRST_RELEASE, "terminal", "resources"]
        packed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git cannot give commit {FIRST_RELEASE} here")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    return {"PYTHONPATH": str(folder), "PYTHONSAFEPATH": "1", "PZU_PIN": PIN}


def first_terminal(environment, desk, market, folder, *more):
    credentials.write_connection_file(desk, market.server.address, connection := folder / "own.pzu")
    command = [sys.executable, HERE / "first_terminal.py", connection, PIN, str(DAY), *more]
    done = subprocess.run(command, env=os.environ | environment, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["source"].startswith(environment["PYTHONPATH"])
    assert [name for name, answer in found["answers"].items() if "protocol" in answer] == []
    return found


def test_the_first_client_trades_on_this_server(first_release, market, tmp_path):
    desk = market.trader
    accepted(desk, SELL)
    market.go_to("results")
    (file := tmp_path / "offer.xml").write_bytes(
        desk.document_of(offer((1, "-3060", "1"), day=DAY + ONE_DAY), 1)
    )
    found = first_terminal(first_release, desk, market, tmp_path, file)
    assert (found["submitted"]["valid"], found["cancelled"][0]["status"]) == (True, "cancelled")
    assert (found["trades"][0]["quantity"], len(found["prices"]), found["objection"]["status"]) == (
        "5.0",
        96,
        "open",
    )
    assert found["profile"] == ["-600", "0.21", False, True]


@pytest.mark.parametrize("role", ["trader", "operator"])
def test_the_first_terminal_is_shown_what_it_can_read_of_newer_things(
    first_release, open_market, tmp_path, role
):
    market = open_market("md", practice=False, guarantee="1200", overrides=TWO_MARKETS)
    desk = with_share(market.trader)
    accepted(desk, offer((1, "5", "1"), day=DAY + ONE_DAY))
    market.wall.now = market.at("15:00")
    for party, side in ((with_share(market.newcomer("Bob")), "sell"), (desk, "buy")):
        entered(party, side, "40", "1", contract="10:15-10:30", market="quarters")
    market.update(desk, brp=None)
    market.wall.now = market.at("23:00", 1)
    answers = first_terminal(first_release, getattr(market, role), market, tmp_path)["answers"]
    assert sum("no balance responsible party" in text for text in answers["ListAudit"]) == 2
    assert (answers["ListOrders"], answers["ListObligations"][:7]) == (
        [],
        [] if role == "operator" else "refused",
    )


def test_this_terminal_trades_on_the_first_server(first_release, tmp_path):
    pzu, environment = (
        [sys.executable, "-m", "terminal", "--home", tmp_path / "host"],
        os.environ | first_release,
    )
    founding = ["init", "--market", "md", "--name", "Solar", "--eic", EIC, "--now", f"{DAY - ONE_DAY}T08:00"]
    subprocess.run([*pzu, *founding], env=environment, check=True, capture_output=True)
    with subprocess.Popen(
        [*pzu, "serve", "--port", "0", "--json"], env=environment, stdout=subprocess.PIPE
    ) as server:
        try:
            address = json.loads(server.stdout.readline())["address"]
            saving = ["connection-file", file := tmp_path / "own.pzu", "--address", address]
            subprocess.run([*pzu, *saving], env=environment, check=True, capture_output=True)
            home = Home(tmp_path / "desk", lambda: datetime.now(UTC))
            desk = Desk.sign_in(home, home.add_certificate(file, PIN), PIN)
            _use_the_first_server(desk)
            desk.close()
        finally:
            server.terminate()


def _use_the_first_server(desk):
    markets = {name: MD.markets[name] for name in ("intraday", "schedules")}
    assert desk.profile == (served := msgspec.structs.replace(MD, markets=markets, after_trading=None))
    with closing(desk.session.watch()) as watch:  # it pushes nothing, so the desk is told to keep asking
        assert list(islice(watch, 2)) == [ANYTHING] * 2
    warning = Problem(Rule("from-the-future"), Message("Look again."))
    assert desk.submit_file(desk.document_of(SELL, 1), (warning,)).version == 1
    assert desk.call(GetBiddingPosition(SELL.key)).terms.profile == served
    desk.call(LetTimePass(11 * 60))
    assert entered(desk, "sell", "70000", "1").ticket.contract == quote(desk).contract
    samples = {"key": SELL.key, "offer_id": 1, "interval": 1, "name": f"prices_{DAY}.xml"}
    refusals = {}
    for kind in (kind for kind in REQUESTS if not issubclass(kind, Command) and desk.role in kind.roles):
        try:
            desk.call(
                kind(**{f.name: samples.get(f.name, DAY) for f in fields(kind) if f.default is MISSING})
            )
        except UserError as refusal:
            refusals[kind] = str(refusal)
    assert GetPosition in refusals
    assert all("Ask its operator to update it" in text for text in refusals.values())
    with pytest.raises(UserError, match="older release"):
        desk.call(ListAudit(action=Action.OFFER_LAPSED))


@pytest.fixture
def later_server(monkeypatch):
    """Rewrites the server's answers by route, as a later release might give them."""
    send, changes = httpx.Client.request, {}

    def request(client, method, route, **options):
        reply = send(client, method, route, **options)
        if route not in changes or not reply.is_success:
            return reply
        changes[route](answer := reply.json())
        return httpx.Response(200, json=answer)

    monkeypatch.setattr(httpx.Client, "request", request)
    return changes


def test_this_terminal_passes_over_new_keys_markets_and_codes(open_market, later_server):
    def widen(info):
        profile = info["whole_profile"]
        info["protocol"] = info["news"] = profile["news"] = profile["gates"]["news"] = 9
        profile["markets"]["intraday"]["news"] = 9
        profile["markets"]["gas"] = {"kind": "gas", "id": "gas"}

    sentence = {"template": "Something new."}
    later_server["exchange"] = widen
    later_server["list-audit"] = lambda trail: (
        trail[0].update(action="new", sentence=sentence),
        trail[1].update(action="new", sentence=None),
    )
    later_server["submit-offer"] = lambda answer: answer["warnings"].append(
        {"rule": "new", "message": sentence}
    )
    desk = open_market("md").trader
    assert desk.profile == MD
    assert [(warning.rule, str(warning.message)) for warning in accepted(desk, SELL).warnings] == [
        ("new", "Something new.")
    ]
    first, second, *_ = desk.call(ListAudit())
    assert (str(first.action.label), str(first.message)) == ("new", "Something new.")
    assert "Update the terminal" in str(second.message)


def test_what_cannot_be_passed_over_says_to_update_the_terminal(open_market, later_server, tmp_path):
    market = open_market("md", practice=False)
    accepted(desk := market.trader, SELL)
    market.wall.now = market.at("19:00")
    order = entered(desk, "sell", "1", "1")
    later_server["list-offers"] = lambda offers: offers[0].update(status="parked")
    later_server["cancel-order"] = lambda answer: answer.update(status="parked")
    later_server["exchange"] = lambda info: info["whole_profile"].update(resolutions=[5])
    with pytest.raises(UserError, match=r"newer release.*Update the terminal\.$"):
        desk.call(ListOffers())
    with pytest.raises(OutcomeUnknown, match=r"Update the terminal\. This may have taken effect"):
        desk.call(CancelOrder(order.id))
    credentials.write_connection_file(desk, market.server.address, file := tmp_path / "own.pzu")
    with pytest.raises(UserError, match="Update the terminal"):
        terminal.Client(file, PIN)


def test_no_code_that_the_first_release_lacks_can_reach_it_unchanged():
    """A set of codes that grows must be an `OpenCode`, whose new members `remote.protocol` stands in for."""
    then = json.loads((HERE / "0.1.0" / "openapi.json").read_text())["components"]["schemas"]
    now, guarded = (
        description()["components"]["schemas"],
        {kind.__name__: codes for kind, codes in FIRST_CODES.items()},
    )
    guarded["terminal.auth.certificates.Role"] = guarded["Role"]
    for name, schema in then.items():
        if "enum" in schema:
            assert set(schema["enum"]) == set(guarded.get(name, now[name]["enum"])), name


def test_the_first_terminal_reads_an_exchange_that_has_a_tso_and_has_closed_a_month(
    first_release, open_market, tmp_path
):
    market = open_market("md", day=(day := date(2026, 6, 30)))
    market.colleague("TSO", "tso", None)
    accepted(market.trader, offer((12, "0", "5"), day=day))
    market.go_to("open", day + 2 * ONE_DAY)
    market.trader.call(FileObjection("IMB-2026-06", "Too dear", "June", "The total"))
    hers, operators = (
        first_terminal(first_release, desk, market, tmp_path)["answers"]
        for desk in (market.trader, market.operator)
    )
    assert any("IMB-2026-06 was issued" in text for text in hers["ListAudit"])
    assert (len(hers["ListObjections"]), len(operators["ListCertificates"])) == (1, 3)
