"""Small files in the publishers' layouts, with made-up figures."""

from datetime import date
from decimal import Decimal

from terminal.shipped import load_profile

RO, MD = load_profile("ro"), load_profile("md")
DAY = date(2026, 3, 4)
WEB_PAGE = b"<!DOCTYPE html><html><body><h1>We have moved</h1></body></html>"


def ramp(count):
    return tuple(Decimal("-10.25") + 15 * index for index in range(count))


def opcom_rows(day=DAY, count=96, language="ro", resolution="PT15M"):
    if language == "ro":
        title = f"PIP si volum tranzactionat pentru ziua de livrare: {day:%d/%m/%Y}"
        header = ["Zona de tranzactionare", "Interval", "Pret de Inchidere a Pietei [lei/MWh]", "Volum [MW]"]
    else:
        title = f"Mcp and Traded Volume for delivery day: {day.month}/{day.day}/{day.year}"
        header = ["Trading Zone", "Interval", "Market Clearing Price (MCP) [Euro/MWh]", "Traded Volume [MWh]"]
    tail = [resolution] if resolution else []
    return [
        [title],
        [],
        ["", "Pret mediu [lei/MWh]", "Volum [MWh]"],
        ["ROPEX_DAM_Base (1-24)", "702.25", "2400.0"],
        ["ROPEX_DAM_Storage Lei/MWh", "First 2h/Last2h", "First 2h/Last2h", "7.50", "6.50", "PT15M"],
        [],
        header + (["Rezolutie"] if resolution else []),
        *(["Romania", str(n), str(price), "100.0", *tail] for n, price in enumerate(ramp(count), 1)),
    ]


def as_csv(rows, separator=","):
    return "\r\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows).encode()


def opcom_csv(*args, **kwargs):
    return as_csv(opcom_rows(*args, **kwargs))


def opcom_xml(day=DAY, count=96):
    details = "".join(
        f"<Detail><Interval>{n}</Interval><Price>{price}</Price><Date>{day}</Date></Detail>\n"
        for n, price in enumerate(ramp(count), 1)
    )
    return f"<resultset>\n{details}</resultset>".encode()


def series(points, start="2026-03-03T23:00Z", end="2026-03-04T23:00Z", minutes=60, **fields):
    fields = {"zone": RO.zone_eic, "contract": "A01", "sequence": None, "currency": "EUR"} | fields
    tag = "classificationSequence_AttributeInstanceComponent.position"
    return (
        f"<TimeSeries><in_Domain.mRID>{fields['zone']}</in_Domain.mRID>"
        f"<contract_MarketAgreement.type>{fields['contract']}</contract_MarketAgreement.type>"
        f"<currency_Unit.name>{fields['currency']}</currency_Unit.name>"
        + (f"<{tag}>{fields['sequence']}</{tag}>" if fields["sequence"] else "")
        + f"<Period><timeInterval><start>{start}</start><end>{end}</end></timeInterval>"
        f"<resolution>PT{minutes}M</resolution>"
        + "".join(
            f"<Point><position>{n}</position><price.amount>{p}</price.amount></Point>"
            for n, p in points.items()
        )
        + "</Period></TimeSeries>"
    )


def entsoe(*every_series, kind="A44"):
    body = f"<type>{kind}</type>{''.join(every_series)}"
    return f'<Publication_MarketDocument xmlns="urn:example">{body}</Publication_MarketDocument>'.encode()


def acknowledgement(reason="No matching data found"):
    name = "Acknowledgement_MarketDocument"
    return f"<{name}><Reason><code>999</code><text>{reason}</text></Reason></{name}>".encode()


def bnr(rates, scheme="https", attributes=""):
    cubes = "".join(
        f'<Cube date="{day}"><Rate currency="HUF" multiplier="100">1.3</Rate>'
        f'<Rate currency="EUR"{attributes}>{rate}</Rate></Cube>'
        for day, rate in rates.items()
    )
    body = f"<Body><OrigCurrency>RON</OrigCurrency>{cubes}</Body>"
    return f'<DataSet xmlns="{scheme}://www.bnr.ro/xsd">{body}</DataSet>'.encode()


def bnm(day, rate):
    euro = f"<Valute><CharCode>EUR</CharCode><Nominal>1</Nominal><Value>{rate}</Value></Valute>"
    return f'<ValCurs Date="{day}">{euro if rate else ""}</ValCurs>'.encode()
