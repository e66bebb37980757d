"""Files in the layout of OPCOM's published order book, with made-up figures."""

from tests.feeds.samples import DAY, RO

SUPPLY = ((0, -600), (0, 10), (100, 10), (100, 80), (120, 80), (120, 120), (150, 120), (150, 4000))
DEMAND = ((0, 4000), (90, 4000), (90, 60), (110, 60), (110, -600))


def field(name, value):
    return f'<{name} v="{value}"/>'


def element(name, *parts):
    return f"<{name}>\n" + "\n".join(parts) + f"\n</{name}>"


def span(day):
    return "/".join(f"{moment:%Y-%m-%dT%H:%MZ}" for moment in (RO.day(day).start, RO.day(day).end))


def period(minutes, contents, day=DAY):
    """`contents` has the XML of each interval, by its number."""
    intervals = [element("Interval", field("Pos", number), content) for number, content in contents.items()]
    return element(
        "Period", field("TimeInterval", span(day)), field("Resolution", f"PT{minutes}M"), *intervals
    )


def curve(points, minutes=15, day=DAY):
    """The same points, each a quantity and a price, in every interval of the day."""
    content = "\n".join(
        element("Point", field("Qty", quantity), field("PriceAmount", price), field("SeqNr", number))
        for number, (quantity, price) in enumerate(points, 1)
    )
    return period(minutes, dict.fromkeys(range(1, RO.day(day).count(minutes) + 1), content), day)


def block(name, side, price, quantities, *more, minutes=60, accepted=1, kind="C01", rejection=0):
    return element(
        "BlockOrder",
        field("OrderIdentification", name),
        field("OrderType", kind),
        field("BuySell", side),
        "<MinimumAcceptanceRatio>1.0</MinimumAcceptanceRatio>",
        field("PriceAmount", price),
        *more,
        f"<ActualAcceptanceRatio>{accepted}</ActualAcceptanceRatio>",
        f"<ParadoxicallyRejected>{rejection}</ParadoxicallyRejected>",
        period(minutes, {number: field("Qty", quantity) for number, quantity in quantities.items()}),
    )


def order_book(supply=None, demand=None, blocks=(), day=DAY):
    """`supply` and `demand` are lists of curves, one for each resolution."""
    series = element(
        "AggregatedOrderTimeSeries",
        field("ClusterName", RO.zone_eic),
        field("Currency", "EUR"),
        element("SupplyCurve", *(supply or [curve(SUPPLY, day=day)])),
        element("DemandCurve", *(demand or [curve(DEMAND, day=day)])),
        *blocks,
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<ns2:AggregatedOrderDocument xmlns:ns2="http://pmb.unicorn.eu/Aggorder-1.1">\n'
        f"{field('DocumentTimeInterval', span(day))}\n{series}\n</ns2:AggregatedOrderDocument>\n"
    ).encode()
