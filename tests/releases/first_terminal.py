"""Runs under release 0.1.0, against a later server: `first_terminal.py CONNECTION PIN DAY [OFFER]`.

It uses the public client, and then asks every question as that release's window would.
"""

import json
import sys
from dataclasses import MISSING, fields
from datetime import date
from pathlib import Path

import terminal
from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.interface import Command, Refusal
from terminal.market.offer import OfferKey, Side

connection, pin, day, *offer = sys.argv[1:]
day, found = date.fromisoformat(day), {"source": terminal.__file__, "answers": {}}
samples = {"key": OfferKey(day, Side.SELL, 60), "offer_id": 1, "interval": 1, "name": f"prices_{day}.xml"}
with terminal.Client(connection, pin) as client:
    if offer:
        found["submitted"] = client.submit(Path(offer[0]).read_bytes(), receipt="receipt.json")
        found["cancelled"] = client.cancel(day.replace(day=day.day + 1), "sell")
        found["objection"] = client.object_to(client.trades(day)[0]["id"], "Why")
    found |= {"offers": client.offers(day), "trades": client.trades(day), "prices": client.prices(day)}
    profile = client._profile
    found["profile"] = [
        str(profile.price_min),
        str(profile.vat),
        bool(profile.intraday),
        bool(profile.bilateral),
    ]
    for kind in (kind for kind in REQUESTS if not issubclass(kind, Command)):
        needed = {f.name: samples.get(f.name, day) for f in fields(kind) if f.default is MISSING}
        try:
            answer = client._session.call(kind(**needed))
        except Refusal as refusal:
            answer = f"refused: {refusal}"
        found["answers"][kind.__name__] = (
            [str(getattr(x, "message", x)) for x in answer] if isinstance(answer, list) else str(answer)
        )
print(json.dumps(found))
