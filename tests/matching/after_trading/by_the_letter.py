"""The rules followed step by step in fractions, from session to answer, with none of the product's code."""

from fractions import Fraction
from math import floor

WAYS = {"up": 1, "down": -1}
KW = Fraction(1, 1000)


def amount(entry, key):
    return Fraction(entry.get(key, 0))


def cents(value):
    return Fraction(floor(abs(value) * 100 + Fraction(1, 2)), 100) * (1 if value > 0 else -1)


def text(value, places=2):
    whole, part = divmod(abs(value) * 10**places, 10**places)
    assert part == int(part)
    return f"{'-' * (value < 0)}{whole}.{int(part):0{places}}"


def shared(total, weights, tick=KW):
    if not any(weights):
        return [0] * len(weights)
    exact = [abs(total) * weight / sum(weights) for weight in weights]
    shares = [each // tick * tick for each in exact]
    while sum(shares) < abs(total):
        shares[max(range(len(exact)), key=lambda i: exact[i] - shares[i])] += tick
    return [share if total > 0 else -share for share in shares]


def _valid(pairs, minimum):
    prices = [price for price, _ in pairs]
    return (
        1 <= len(pairs) <= 10
        and prices == sorted(set(prices))
        and all(0 <= price <= 75000 and quantity > 0 for price, quantity in pairs)
        and minimum in (0, pairs[0][1])
    )


def _offered(unit, pip):
    """Its pairs each way, as [price, MW, whole-only], and whether its offer was refused."""
    minimum, scheduled, available = (amount(unit, key) for key in ("minimum", "scheduled", "available"))
    pairs = [(amount(pair, "price"), amount(pair, "quantity")) for pair in unit.get("pairs", [])]
    refused = "pairs" in unit and not _valid(pairs, minimum)
    pairs, load = [] if refused else pairs, unit["kind"] == "load"
    if not load:
        pairs = pairs or [(pip, minimum)] * bool(minimum)
        pairs.append((pip, max(0, available - sum(quantity for _, quantity in pairs))))
    first, rest = pairs[: bool(minimum)], pairs[bool(minimum) :]
    rest = [(price, sum(q for p, q in rest if p == price)) for price in sorted({p for p, _ in rest})]
    below, above, level = [], [], 0
    for number, (price, offered) in enumerate(first + rest):
        quantity = min(offered, available - level)
        under = max(0, min(quantity, scheduled - level))
        level += quantity
        is_minimum = number < len(first)
        if not (load and is_minimum):
            below += [[price, under, load or is_minimum]] * bool(under)
            above += [[price, quantity - under, load or is_minimum]] * (quantity > under)
    return {"up": below if load else above, "down": (above if load else below)[::-1]}, refused


def _merit_order(queues, room, need, sign):
    taken = []
    while need:
        shown = {
            id: (queue[0][0], min(queue[0][1], room[id]), queue[0][2])
            for id, queue in queues.items()
            if queue and room[id] and not (queue[0][2] and queue[0][1] > min(room[id], need))
        }
        if not shown:
            break
        best = sign * min(sign * price for price, _, _ in shown.values())
        tied = [id for id in shown if shown[id][0] == best]
        tied = [id for id in tied if shown[id][2]][:1] or tied
        sizes = [shown[id][1] for id in tied]
        for id, share in zip(tied, shared(min(need, sum(sizes)), sizes), strict=True):
            if share:
                taken.append((id, best, share))
                _use(queues[id], share)
                room[id] -= share
                need -= share
    return taken


def _use(queue, quantity):
    """Gives the last price used."""
    while quantity:
        price, part = queue[0][0], min(quantity, queue[0][1])
        queue[0][1] -= part
        quantity -= part
        if not queue[0][1]:
            queue.pop(0)
    return price


def _bands(offered, limits, required):
    slices = {}
    for id, ways in offered.items():
        up, down, slices[id] = [list(p) for p in ways["up"]], [list(p) for p in ways["down"]], []
        while up and down and not up[0][2] and not down[0][2]:
            size = min(up[0][1], down[0][1])
            slices[id].append([_use(up, size) - _use(down, size), size, False])
    taken, bands = _merit_order(slices, limits, required, 1), {}
    for id, ways in offered.items():
        if size := sum(share for owner, _, share in taken if owner == id):
            spread = max(price for _, price, _ in taken)
            down = cents(max(0, (_use(ways["up"], size) + _use(ways["down"], size) - spread) / 2))
            bands[id] = {"quantity": size, "up": down + spread, "down": down}
            ways["down"] = [pair for pair in ways["down"] if not pair[2]]
    return bands


def _activations(session, units, offered, bands):
    room = {
        (p, way): {id: amount(u["limits"], p) for id, u in units.items()}
        for p in ("mfrr", "rr")
        for way in WAYS
    }
    left = {way: {id: band["quantity"] for id, band in bands.items()} for way in WAYS}
    lines, unmet = [], []
    for need in session["needs"]:
        product, way, wanted = need["product"], need["direction"], amount(need, "quantity")
        if product == "afrr":
            sizes = list(left[way].values())
            shares = dict(zip(bands, shared(min(wanted, sum(sizes)), sizes), strict=True))
            left[way] = {id: left[way][id] - shares[id] for id in bands}
            taken = [(id, bands[id][way], share) for id, share in shares.items() if share]
        else:
            queues = {id: offered[id][way] for id in units if id in need.get("units", units)}
            taken = _merit_order(queues, room[product, way], wanted, WAYS[way])
        unmet.append(wanted - sum(share for _, _, share in taken))
        for id, price, share in taken:
            done = share
            if way in (given := units[id].get("delivered", {})):
                before = sum(x["delivered"] for x in lines if (x["unit"], x["direction"]) == (id, way))
                done = min(share, amount(given, way) - before)
            line = {"unit": id, "product": product, "direction": way, "price": price, "quantity": share}
            lines.append(line | {"delivered": done, "amount": cents(WAYS[way] * price * done)})
    return lines, unmet


def balancing(session):
    units = {unit["id"]: unit for unit in session["units"]}
    read = {id: _offered(unit, amount(session, "day_ahead_price")) for id, unit in units.items()}
    offered = {id: ways for id, (ways, _) in read.items()}
    bands = _bands(
        offered, {id: amount(u["limits"], "afrr") for id, u in units.items()}, amount(session, "band")
    )
    lines, unmet = _activations(session, units, offered, bands)
    paid = {id: sum(x["amount"] for x in lines if x["unit"] == id) for id in units}
    fined = dict.fromkeys(units, 0)
    for way in WAYS:
        fast = [x for x in lines if x["direction"] == way and x["product"] != "rr"]
        for id in units:
            own = [x for x in fast if x["unit"] == id]
            if own:
                price = amount(session["penalty_factors"], way) * max(x["price"] for x in fast)
                price -= min(x["price"] for x in own)
                fined[id] += cents(price * sum(x["quantity"] - x["delivered"] for x in own))
            if id in bands:
                used = sum(x["delivered"] for x in own if x["product"] == "afrr")
                paid[id] += cents(
                    bands[id][way] * max(0, amount(session, "band_factor") * bands[id]["quantity"] - used)
                )

    def written(entry):
        return {
            k: v if isinstance(v, str) else text(v, 2 + (k in ("quantity", "delivered")))
            for k, v in entry.items()
        }

    return {
        "bands": {id: written(band) for id, band in bands.items()},
        "activations": [written(line) for line in lines],
        "unmet": [text(each, 3) for each in unmet],
        "payments": written(paid),
        "penalties": written(fined),
        "refused": [id for id, (_, refused) in read.items() if refused],
    }


def _prices(session, hour, afrr):
    net = sum(WAYS[x["direction"]] * amount(x, "delivered") for x in hour["activations"])
    case, prices = "up" if net > 0 else "down" if net < 0 else "none", {}
    for name, way, pick in ("deficit", "up", max), ("surplus", "down", min):
        own = [x for x in hour["activations"] if x["direction"] == way and x["product"] != "afrr"]
        own = [x for x in own if not x.get("congestion")]
        energy = sum(amount(x, "delivered") for x in own)
        money = WAYS[way] * (sum(amount(x, "amount") for x in own) + afrr[way] / len(session["hours"]))
        money += max(0, WAYS[way] * amount(hour, "flow_cost"))
        base = amount(session["factors"][name], case) * amount(hour, "day_ahead_price")
        prices[name] = cents(pick(base, money / energy) if energy else base)
    return net + amount(hour, "flow"), prices


def _imbalance(hour, party):
    position = hour["positions"].get(party, {})
    contractual = amount(position, "sold") - amount(position, "bought")
    contractual += sum(
        WAYS[x["direction"]] * amount(x, "delivered") for x in hour["activations"] if x["party"] == party
    )
    return amount(position, "production") - amount(position, "consumption") - contractual


def imbalance(session):
    roles = {party["id"]: party["role"] for party in session["parties"]}
    brp = {party["id"]: party.get("brp", party["id"]) for party in session["parties"]}
    groups = {id: [member for member in brp if brp[member] == id] for id in brp if brp[id] == id}
    every = [x for hour in session["hours"] for x in hour["activations"]]
    afrr = {
        way: sum(
            (amount(x, "amount") for x in every if (x["product"], x["direction"]) == ("afrr", way)),
            Fraction(),
        )
        for way in WAYS
    }
    cost = (
        sum(amount(x, "amount") for x in every) + amount(session, "fixed_cost") - amount(session, "penalties")
    )
    hours, members, consumed = [], dict.fromkeys(roles, 0), dict.fromkeys(groups, 0)
    for hour in session["hours"]:
        system, prices = _prices(session, hour, afrr)
        row = {"system": text(system, 3), "imbalances": {}, "amounts": {}} | {
            k: text(v) for k, v in prices.items()
        }
        for leader, group in groups.items():
            own = {party: _imbalance(hour, party) for party in group}
            total = sum(own.values())
            price = (
                prices["deficit"]
                if total < 0
                else prices["surplus"] * any(roles[p] != "trader" for p in group)
            )
            due = cents(total * price)
            row["imbalances"][leader], row["amounts"][leader] = text(total, 3), text(due)
            cost += due
            members[leader] += due
            for party in group:
                share = cents(own[party] * (price if total else amount(hour, "day_ahead_price")))
                members[party] += share
                members[leader] -= share
                consumed[leader] += amount(hour["positions"].get(party, {}), "consumption") * (
                    roles[party] == "supplier"
                )
        cost += amount(hour, "flow_cost")
        hours.append(row)
    charged = shared(-cents(cost * (1 - amount(session, "retained_share"))), list(consumed.values()), 10 * KW)
    return {
        "hours": hours,
        "members": {party: text(total) for party, total in members.items()},
        "additional_cost": text(cost),
        "redistribution": {leader: text(share) for leader, share in zip(groups, charged, strict=True)},
        "retained": text(cost + sum(charged)),
    }
