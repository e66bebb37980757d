"""Seeded sessions, drawn from few values so that ties and exact fits are common."""

import json

from terminal.matching.replay.session import replay_session
from terminal.matching.replay.session_json import outcome_json
from tests.support.paths import CASES

PRICES = ["0", "100.01", "500", "999.99", "1500", "2000", "2000.01", "2500", "3333.33", "9000", "75000"]
SIZES = ["0.001", "0.002", "1", "2", "3.333", "5", "5", "10", "10", "20"]
PRODUCTS, WAYS = ["afrr", "mfrr", "rr"], ["up", "down"]


def case(name):
    return json.loads((CASES / "after-trading" / f"{name}.json").read_bytes())


def replayed(session):
    return outcome_json(replay_session(json.dumps(session).encode()))


def some(draw, keys, values):
    return {key: draw.choice(values) for key in keys if draw.random() < 0.75}


def _unit(draw, id):
    minimum, scheduled = draw.choice([0, 0, 2, 5]), draw.choice([0, 1, 5, 10, 12, 20])
    unit = {"id": id, "kind": draw.choice(["generator", "generator", "load"])}
    unit |= {"minimum": minimum, "scheduled": scheduled, "limits": some(draw, PRODUCTS, [*SIZES, "50", "50"])}
    unit["available"] = max(minimum, scheduled) + draw.choice([0, 3, 10, 30])
    if draw.random() < 0.85:
        prices = sorted(draw.sample(PRICES, draw.randint(1, 5)), key=float, reverse=draw.random() < 0.05)
        unit["pairs"] = [{"price": price, "quantity": draw.choice(SIZES)} for price in prices]
        if minimum and draw.random() < 0.95:
            unit["pairs"][0]["quantity"] = minimum
    if draw.random() < 0.4:
        unit["delivered"] = some(draw, WAYS, ["0", *SIZES])
    return unit


def balancing_session(draw):
    units = [_unit(draw, f"u{number}") for number in draw.sample(range(9), draw.randint(1, 7))]
    needs = [
        {
            "product": draw.choice(PRODUCTS),
            "direction": draw.choice(WAYS),
            "quantity": draw.choice([*SIZES, "45"]),
        }
        for _ in range(draw.randint(1, 8))
    ]
    for need in needs:
        if need["product"] != "afrr" and draw.random() < 0.2:
            need["units"] = [unit["id"] for unit in reversed(units) if draw.random() < 0.6]
    return {
        "market": "balancing",
        "day_ahead_price": draw.choice(PRICES),
        "band": draw.choice(["0", *SIZES]),
        "band_factor": draw.choice(["0", "0.25", "0.333"]),
        "penalty_factors": {"up": "1.5", "down": "1.125"},
        "units": units,
        "needs": needs,
    }


def _activation(draw, ids):
    product, way = draw.choice(PRODUCTS), draw.choice(WAYS)
    line = {"party": draw.choice(ids), "product": product, "direction": way, "amount": draw.choice(PRICES)}
    if product == "afrr" and draw.random() < 0.3:
        return line | {"delivered": "0"}
    line["amount"] = "-" * (way == "down") + line["amount"]
    return line | {"delivered": draw.choice(SIZES), "congestion": product != "afrr" and draw.random() < 0.2}


def imbalance_session(draw, hours):
    ids = [f"p{number}" for number in range(draw.randint(2, 6))]
    leaders = draw.sample(ids, draw.randint(1, len(ids)))
    return {
        "market": "imbalance",
        "parties": [
            {"id": id, "role": draw.choice(["supplier", "trader", "trader", "other"])}
            | ({} if id in leaders else {"brp": draw.choice(leaders)})
            for id in ids
        ],
        "factors": case("imbalance-group")["factors"],
        **some(draw, ["fixed_cost", "penalties"], PRICES),
        **some(draw, ["retained_share"], ["0", "0.125", "1"]),
        "hours": [
            {
                "day_ahead_price": draw.choice([*PRICES, "-10.05"]),
                "positions": {
                    id: some(
                        draw, draw.sample(["sold", "bought", "production", "consumption"], 2), SIZES[4:8]
                    )
                    for id in ids
                    if draw.random() < 0.8
                },
                "activations": [_activation(draw, ids) for _ in range(draw.randint(0, 4))],
                **some(draw, ["flow", "flow_cost"], ["-300.01", "0", "12.5"]),
            }
            for _ in range(hours)
        ],
    }
