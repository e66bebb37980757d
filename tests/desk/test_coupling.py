"""Why Romania's price differs, on a made-up result of one interval."""

from datetime import UTC, datetime
from decimal import Decimal

from terminal.desk.reports.coupling import price_differences
from terminal.exchange.api.day_ahead.capacities import Capacity
from terminal.exchange.api.day_ahead.results import BindingConstraint, Results, ZoneResult
from terminal.market.flow_based import NetworkConstraint
from tests.support.market import DAY, RO

LINE = NetworkConstraint("Arad", 1, 1, Decimal(60), {"RO": Decimal("-0.5"), "HU": Decimal("0.1")})


def explained(decoupled=False, **prices):
    zones = {zone: ZoneResult((Decimal(price),), (), ()) for zone, price in prices.items()}
    region, binding = dict.fromkeys(("RO", "HU"), (0,)), (BindingConstraint(LINE, (Decimal(200),)),)
    results = Results(DAY, 1, datetime.now(UTC), False, None, 0, 0, zones, (), "", region, binding)
    links = [Capacity("RO", "BG", (Decimal(75),), decoupled, False)]
    return [line.strip() for line in price_differences(results, links, RO, 1)]


def test_each_difference_has_its_cause():
    full, *differences = explained(RO=520, HU=400, BG=530)
    assert full.startswith("Arad is full, at its margin of 60 MW. Its shadow price is 200.00 RON/MWh")
    assert differences == [
        "RO is 120.00 RON/MWh dearer than HU.",
        "Arad: 200.00 × (0.1 HU − (-0.5) RO) = 120.00",
        "RO is 10.00 RON/MWh cheaper than BG. RO→BG is full, at 75 MW.",
    ]
    assert explained(decoupled=True, RO=520, BG=530)[-1].endswith("Their border is decoupled.")
    assert explained(RO=520, BG=520)[-1] == "RO has the same price as BG."


def test_a_price_at_the_end_of_the_scale_is_not_blamed_on_the_grid():
    assert (
        explained(RO=500, HU=400)[-1]
        == "The other -20.00 is because a price stopped at the end of the scale."
    )
