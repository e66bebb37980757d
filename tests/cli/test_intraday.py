from pathlib import Path

from tests.support.market import EIC

HOUR = "--day 2026-10-25 --contract 03-04B"


def test_an_evening_of_intraday_trading(pzu):
    pzu(f"init --market md --name Solar --eic {EIC} --guarantee 1200000 --now 2026-10-24T08:00")
    pzu("advance --minutes 660")
    hour = next(quote for quote in pzu("intraday book --json") if quote["contract"] == "03:00-04:00 B")
    ask = hour["asks"][0]["price"]
    buy = f"intraday enter {HOUR} --side buy --price {ask} --quantity 0,5 --restriction fok"
    assert "none of yours is set aside" in pzu(buy, code=1).out
    assert pzu("intraday terms --share 10 --json") == {"share": "10", "limit": "999", "free": "100000.00"}
    bought = pzu(f"{buy} --json")
    assert (bought["order"]["status"], bought["trades"][0]["price"]) == ("filled", ask)
    assert pzu("receipt --json", bought["receipt"])["orders"][0]["id"] == bought["order"]["id"]
    assert pzu("intraday trades --day 2026-10-25 --json") == bought["trades"]

    held = pzu(f"intraday enter {HOUR} --side sell --price 26 --quantity 9 --careful --json", code=1)
    assert (held["valid"], held["order"], len(held["warnings"])) == (False, None, 1)
    resting = pzu(f"intraday enter {HOUR} --side sell --price 9000 --quantity 9 --peak 5 --json")
    assert [warning["rule"] for warning in resting["warnings"]] == ["unusual-price"]
    number = resting["order"]["id"]
    assert pzu(f"intraday change {number} --quantity 8 --json")["order"]["left"] == "8.000"
    assert "Hibernated" in pzu("intraday hibernate").out
    assert "8.000 MW are in the book" in pzu(f"intraday activate {number}").out
    assert (
        pzu(f"intraday cancel {number} --reason Slip --json")[0]["status"] == "cancelled"
    )  # as the operator
    assert "has ended" in pzu(f"intraday cancel {number}", code=1).err

    Path("b.csv").write_text(
        "day,contract,side,price,quantity\n2026-10-25,22-24,sell,9000,1\n2026-10-26,10-11,sell,1,1\n"
    )
    assert "Not taken: Sell 1.000 MW at 9000.00" in pzu("intraday basket b.csv", code=1).out
    answer = pzu("intraday basket b.csv --rule none --json", code=1)
    assert [order["valid"] for order in answer["orders"]] == [True, False]
    assert [order["status"] for order in pzu("intraday orders --json")] == ["filled", "cancelled", "active"]
    saved = {Path(path).name for path in pzu("download --day 2026-10-25 --out files --json")["files"]}
    assert {"intraday_notification_2026-10-25.xml", "intraday_confirmations_2026-10-25.pdf"} <= saved
    assert pzu("audit --verify --json")["valid"]
