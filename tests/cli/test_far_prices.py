from tests.support.market import EIC


def test_an_auction_offer_far_from_its_reference_is_warned_of_and_held_back_on_request(pzu):
    pzu(f"init --market ro --name Solar --eic {EIC} --now 2026-06-17T09:00")
    pzu("advance --to results")
    sale, _, _ = pzu("bilateral auctions --json")
    usual = sale["offers"][0]["price"]
    slipped = f"bilateral respond {sale['id']} --price {usual.replace('.', '')[:-1]} --quantity 1 --json"
    assert pzu(f"{slipped} --careful", code=1)["problems"][0]["rule"] == "unusual-price"
    assert len(pzu(f"bilateral auction {sale['id']} --json")["offers"]) == 1
    (warning,) = pzu(slipped)["warnings"]
    assert warning["message"].startswith(f"The initiator's price is {usual} RON/MWh")
    publish = "bilateral publish --first 2026-08-01 --last 2026-08-31 --side sell --quantity 5 --price 45"
    assert "The last day-ahead base price is" in pzu(f"{publish} --careful", code=1).err
