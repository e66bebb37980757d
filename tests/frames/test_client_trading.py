"""Intraday and bilateral trading from Python."""

from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

from terminal import Client, UserError
from terminal.desk.receipts import read_receipt
from terminal.exchange.api.clock import LetTimePass
from terminal.market.products import months_later
from tests.frames.making import starts
from tests.support.market import PIN

DAY = datetime.now(UTC).date() + timedelta(days=1)  # the client goes by the real clock


def opened(open_market, code):
    """Founded two days ago, so that its certificates are in force at any time of day."""
    market = open_market(code, day=DAY - timedelta(days=1))
    market.trader.call(LetTimePass(24 * 60))
    return market


def frame_like_its_records(reader, *arguments):
    """The frame has a row for each record, and a column or the index for each of its keys."""
    records, frame = reader(*arguments), reader(*arguments, frame=True)
    assert len(frame) == len(records) > 0
    assert {*frame, frame.index.name} - {None, "best_bid", "best_ask"} == set(records[0])
    assert frame.attrs["simulated"]
    return frame


def test_romanias_intraday_and_bilateral_markets(open_market, tmp_path):
    market = opened(open_market, "ro")
    with Client(market.home.path, PIN) as client:
        market.trader.call(LetTimePass(8 * 60))
        intraday, bilateral = client.intraday, client.bilateral
        readers = (intraday.orders, intraday.trades, bilateral.orders, bilateral.trades, bilateral.penalties)
        empty = {reader: reader(frame=True) for reader in readers}
        assert intraday.terms(share=10)["share"] == "10"
        book = frame_like_its_records(intraday.book)
        assert (book["best_bid"] < book["best_ask"]).any()
        quarter = book[(book["day"] == DAY) & (book["contract"] == "19:15-19:30")].iloc[0]
        bought = intraday.enter(DAY, "19:15-19:30", "Buy", quarter["best_ask"], 0.1, receipt=tmp_path / "r")
        assert [(x["currency"], x["rate"]) for x in intraday.trades(DAY)] == [("EUR", "5.1000")]
        assert read_receipt(tmp_path / "r").verified().orders[0].id == bought["order"]["id"]

        frame = pd.DataFrame({"day": DAY, "contract": ["10-11", "11-13"], "side": "sell", "price": 9000.1})
        frame = frame.assign(quantity=[10, 0.1 + 0.2], peak=[5, None], until=[f"{DAY} 08:00", None])
        iceberg, block = (placed["order"] for placed in intraday.basket(frame)["orders"])
        assert (iceberg["peak"], block["left"], block["restriction"]) == ("5.0", "0.3", "AON")
        assert (
            intraday.change(iceberg["id"], quantity=8, revision=iceberg["revision"])["order"]["left"] == "8.0"
        )
        with pytest.raises(UserError, match="changed meanwhile"):
            intraday.change(iceberg["id"], 1, revision=iceberg["revision"])
        assert len(intraday.hibernate()) == 2
        assert intraday.activate(block["id"])["valid"]
        assert intraday.cancel(block["id"])["status"] == "cancelled"
        assert intraday.enter(DAY, "10-11", "sell", 1, 0.05)["problems"][0]["rule"] == "decimals"
        row = {"day": DAY, "contract": "10-11", "side": "sell", "price": 1, "quantity": 1}
        for orders, words in (
            ([row, row | {"price": float("nan")}], "Order 2 of the basket: “nan” is not a number"),
            ([row | {"qty": 1}], "has the keys day"),
            ([row | {"until": "soon"}], "not a time"),
            ([row | {"restriction": "GTC"}], "none of these: NON"),
            ([row] * 101, "1 to 100 orders"),
            (None, "1 to 100 orders"),
        ):
            with pytest.raises(UserError, match=words):
                intraday.basket(orders)
        assert [order["status"] for order in intraday.orders()] == ["filled", "hibernated", "cancelled"]

        year = bilateral.book("peak")[-1]
        assert bilateral.enter(
            year["first_day"], year["last_day"], "sell", year["bids"][0]["price"], 0.1, profile="peak"
        )["trades"]
        assert bilateral.sign(bilateral.contracts()[0]["id"])["status"] == "signed"
        first = months_later(DAY.replace(day=1), 2)
        own = bilateral.publish(first, months_later(first, 1) - timedelta(days=1), "sell", 600, 5)
        assert bilateral.improve(own["id"], 590.5)["offers"][0]["improved"]
        other = next(auction for auction in bilateral.auctions() if auction["id"] != own["id"])
        assert bilateral.respond(other["id"], 400, 1)["offers"][-1]["own"]
        assert bilateral.withdraw(own["id"])["offers"][0]["withdrawn"]
        assert len(bilateral.penalties()) == 1

        for reader, before in empty.items():
            assert before.empty
            assert frame_like_its_records(reader).dtypes.equals(before.dtypes)
        for reader in (bilateral.book, bilateral.auctions, bilateral.contracts):
            assert frame_like_its_records(reader).attrs["currency"] == "RON"
        trades = intraday.trades(frame=True)
        assert (trades.index[0], trades.attrs["currency"]) == (
            market.profile.day(DAY).intervals(15)[77].start,
            "EUR",
        )
        assert trades[["day", "quantity", "rate"]].to_numpy().tolist() == [[DAY, 0.1, 5.1]]


def test_moldovas_notifications(open_market):
    market = opened(open_market, "md")
    with Client(market.home.path, PIN) as client:
        number = client.bilateral.register("C1", "buy", "", DAY, DAY)["id"]
        assert client.bilateral.notify(number, DAY, 2)["differing"] == [1]
        notified = client.bilateral.notifications(DAY, frame=True)
        assert (notified.index == starts(DAY, 60, "md")).all()
        assert (set(notified["bought"]), notified["differing"].tolist()[:2]) == ({2.0}, [True, False])
        hours = pd.Series(1.5, starts(DAY, 60, "md")).tz_convert("UTC")
        for wrong in (hours.shift(1, "h"), hours.tz_localize(None)):
            with pytest.raises(UserError, match="start of each hour"):
                client.bilateral.notify(number, DAY, wrong)
        client.bilateral.notify(number, DAY, hours)
        assert set(client.bilateral.notifications(DAY)["net_position"]) == {"-1.500"}
        with pytest.raises(UserError, match="no bilateral trading"):
            client.bilateral.auctions()
