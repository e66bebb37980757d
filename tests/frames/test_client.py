from datetime import UTC, datetime

import pytest

import terminal
from terminal import Client, UserError, make_offer
from terminal.desk.home import Home
from terminal.exchange.api.files import GetFile, ListFiles
from tests.frames.making import flat, rules, starts
from tests.support.market import DAY, PIN


def test_a_practice_day_from_a_notebook(open_market, monkeypatch):
    # The client goes by the real clock, and so must the certificate.
    day = datetime.now(UTC).date()
    market = open_market(day=day)
    monkeypatch.setenv("PZU_HOME", str(market.home.path))
    with Client(pin=PIN) as client:
        offer = make_offer(flat(2, day, 60), day, "sell", price=-100)
        before = client.trades(day, frame=True)
        assert before.empty
        assert client.prices(day, frame=True).empty
        assert client.submit(offer)["version"] == 1
        assert [version["status"] for version in client.cancel(str(day), "Sell")] == ["cancelled"]
        assert client.submit(offer)["version"] == 2
        with pytest.raises(UserError, match="another market"):
            client.submit(make_offer(flat(2, day, 60, "md"), day, "sell", price=0, market="md"))
        with pytest.raises(UserError, match="Choose from: open"):
            client.advance("noon")
        assert client.advance("Results", str(day)) == market.at("13:05")

        prices, trades = client.prices(str(day), frame=True), client.trades(day, frame=True)
        assert prices.tolist() == [float(price) for price in client.prices(day)]
        assert (prices.index == starts(day)).all()
        assert list(trades.columns) == list(client.trades(day)[0])
        assert trades.dtypes.equals(before.dtypes)
        assert trades.index.isin(starts(day, 60)).all()
        assert list(client.offers(day, frame=True).columns) == list(client.offers(day)[0])
    files = [file.name for file in market.trader.call(ListFiles(day)) if "price" in file.name.lower()]
    saved = [terminal.read_prices(market.trader.call(GetFile(day, name))) for name in files]

    result = terminal.backtest(offer, prices.tz_convert("UTC"))
    assert result["value"].sum() == pytest.approx(trades["value"].sum())
    assert saved
    assert all(series.equals(prices) and series.name == "simulated price" for series in saved)
    assert all(table.attrs["simulated"] for table in (prices, trades, result, *saved))
    with pytest.warns(UserWarning, match="simulated"):
        assert "simulated" in rules(make_offer(result["quantity"], day, "buy", price=0).warnings)


def test_a_company_is_never_guessed(open_market):
    market = open_market(day=datetime.now(UTC).date())
    market.newcomer("Wind")
    with pytest.raises(UserError, match="Wind trader"):
        Client(market.home.path, PIN)
    with Client(market.home.path, PIN, holder="wind trader") as client:
        assert client.offers(DAY) == []
    with pytest.raises(UserError, match="Wrong PIN"):
        Client(market.home.path, "0000", holder="wind trader")


def test_the_live_desk_is_never_opened(open_live):
    home = open_live(day=datetime.now(UTC).date()).home
    with pytest.raises(UserError, match="live desk"):
        Client(home.path / "live", PIN)
    with Client(home.path, PIN) as client:
        assert client.advance()  # only a practice clock moves


def test_a_folder_without_an_exchange_says_how_to_make_one():
    with pytest.raises(UserError, match="pzu init"):
        Client(pin=PIN)
    with pytest.raises(UserError, match="PIN as text"):
        Client(Home().path)
