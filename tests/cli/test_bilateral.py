from pathlib import Path

from tests.support.market import EIC

JULY = "--first 2026-07-01 --last 2026-07-31"


def test_auctions_negotiation_and_contracts_in_romania(pzu):
    pzu(f"init --market ro --name Solar --eic {EIC} --now 2026-06-17T09:00")
    sale, purchase, fuel = pzu("bilateral auctions --json")
    assert [auction["kind"] for auction in (sale, fuel)] == ["extended-auction", "fuel-processing"]
    answered = pzu(f"bilateral respond {sale['id']} --price 900 --quantity 2,5 --json")
    assert [(offer["own"], offer["quantity"]) for offer in answered["offers"]] == [
        (False, "15.0"),
        (True, "2.5"),
    ]
    assert "Co-initiator" in pzu(f"bilateral join {purchase['id']} --price 1").out
    own = pzu(f"bilateral publish {JULY} --profile 8-17 --side sell --price 900 --quantity 5 --whole --json")
    assert (own["profile"], own["hours"], own["partial"]) == ("08-17", 279, False)
    assert pzu(f"bilateral improve {own['id']} --price 890 --json")["offers"][0]["price"] == "890.00"
    gas = pzu(f"bilateral publish-fuel {JULY} --price 1 --quantity 5 --fuel Gas --fuel-price 150 --json")
    assert gas["fuel"] == {"kind": "Gas", "price": "150", "limit": None}

    july = next(
        x for x in pzu("bilateral book --json") if (x["first_day"], x["hours"]) == ("2026-07-01", 744)
    )
    bought = pzu(
        f"bilateral enter {JULY} --side buy --price {july['asks'][0]['price']} --quantity 0.1 --json"
    )
    assert pzu("bilateral trades --json") == bought["trades"] != []
    assert "The receipt is genuine: Order" in pzu("receipt", bought["receipt"]).out
    assert (
        "calendar day"
        in pzu(
            "bilateral enter --first 2026-07-01 --last 2026-07-09 --side buy --price 1 --quantity 1", code=1
        ).out
    )
    assert pzu("bilateral sign 1 --json")["status"] == "signed"

    pzu("advance --minutes 3000")
    (won,) = (deal for deal in pzu("bilateral contracts --json") if deal["status"] == "unsigned")
    assert "Signing refused" in pzu(f"bilateral refuse {won['id']} --reason Slip").out
    assert [penalty["amount"] for penalty in pzu("bilateral penalties --json")] == ["10000.00"]
    assert "began at" in pzu(f"bilateral withdraw {own['id']}", code=1).err
    assert "no bilateral notifications" in pzu("bilateral notifications --day 2026-07-01", code=1).err


def test_notifications_in_moldova(pzu):
    pzu(f"init --market md --name Solar --eic {EIC} --now 2026-10-24T08:00")
    number = pzu("bilateral register --reference C1 --side sell --first 2026-10-25 --last 2026-10-31 --json")[
        "id"
    ]
    notify = f"bilateral notify {number} --day 2026-10-25"
    pzu(notify, code=2)
    assert "Hours that differ: 1" in pzu(f"{notify} --quantity 2").out
    Path("hours.csv").write_text("Interval;MW\n" + "".join(f"{hour};1.250\n" for hour in range(1, 26)))
    unclear = pzu(f"{notify} hours.csv --json", code=1)
    assert ("--decimal" in unclear["problems"][0]["message"], unclear["sold"][0]) == (True, "2.000")
    assert pzu(f"{notify} hours.csv --decimal point --json")["agreed"] == ["1.250"] * 25
    assert pzu("bilateral notifications --day 2026-10-25 --json")["net_position"] == ["1.250"] * 25
    assert "no bilateral trading" in pzu("bilateral contracts", code=1).err
