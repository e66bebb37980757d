"""Makes a solar park's offer, tries it on past prices, and saves it.

python examples/solar_offer.py PRICES_FILE OFFER_FILE
"""

import sys
from pathlib import Path

import pandas as pd

import terminal

prices_file, offer_file = sys.argv[1:]

# MW for each hour of the delivery day, which in Romania starts at 01:00 on the wall clock.
hours = pd.date_range("2026-07-15 01:00", periods=24, freq="h", tz="Europe/Bucharest")
forecast = pd.Series([0] * 6 + [1, 3, 5, 7, 9, 10, 10, 9, 7, 5, 3, 1] + [0] * 6, index=hours)

# Sell 70 % unless the price is negative, and the rest only from 150 lei.
shares = [
    pd.DataFrame({"price": price, "quantity": forecast * part}) for price, part in [(0, 0.7), (150, 0.3)]
]
offer = terminal.make_offer(pd.concat(shares), "2026-07-15", "sell", rate=5.1)
for problem in offer.problems:
    print(problem["message"])

result = terminal.backtest(offer, terminal.read_prices(prices_file))
print(f"{result['energy'].sum():.1f} MWh for {result['value'].sum():.2f} {result.attrs['currency']}")

Path(offer_file).write_bytes(offer.to_xml("30XROSOLAR-----B"))
