"""The settings for fetching: where prices and rates are published, and how long to wait for them."""

import ipaddress
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self
from urllib.parse import urlsplit

from terminal.errors import UserError
from terminal.text import excerpt, msg

_FIELD = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True, slots=True)
class FeedAddresses:
    """`{day}`, `{month}` and `{year}` stand for the date; OPCOM's also takes `{language}` and `{minutes}`."""

    opcom: str = (
        "https://www.opcom.ro/rapoarte-pzu-raportPIP-export-csv/{day}/{month}/{year}/{language}"
        "?resolution={minutes}"
    )
    entsoe: str = "https://web-api.tp.entsoe.eu/api"
    bnr_year: str = "https://curs.bnr.ro/files/xml/years/nbrfxrates{year}.xml"
    bnr_recent: str = "https://curs.bnr.ro/nbrfxrates10days.xml"
    bnm: str = "https://www.bnm.md/en/official_exchange_rates?get_xml=1&date={day}.{month}.{year}"
    transelectrica: str = (
        "https://newmarkets.transelectrica.ro/usy-durom-publicreportg01/00121002500000000000000000000100"
        "/publicReport/estimatedImbalancePrices"
    )
    opcom_book: str = "https://www.opcom.ro/order_book/curbe_agregate_RO_{year}{month}{day}.xml"

    @classmethod
    def with_changes(cls, changes: Mapping[str, str]) -> Self:
        return cls(
            **{setting.name: changes[setting.name] for setting in fields(cls) if setting.name in changes}
        )

    def check(self) -> None:
        """Raises `UserError` for the first address that could not be used."""
        for setting in fields(self):
            filled(getattr(self, setting.name), day="", month="", year="", language="", minutes="")


@dataclass(frozen=True, slots=True)
class Patience:
    seconds: float = 30  # for one attempt, from connecting to the last byte
    retries: int = 2
    pause: float = 1  # before the first retry; it doubles for each further one
    longest_wait: float = 30  # seconds, when a site asks for a pause; a longer pause ends the fetch


def filled(template: str, **values: object) -> str:
    """The address with its fields filled in, once it is known to be safe to ask."""
    if unknown := [name for name in _FIELD.findall(template) if name not in values]:
        raise UserError(
            msg("An address cannot hold “{field}”. Correct the setting.", field=excerpt(unknown[0]))
        )
    address = _FIELD.sub(lambda field: str(values[field[1]]), template.strip())
    try:
        parts = urlsplit(address)
        is_safe = parts.scheme == "https" or (parts.scheme == "http" and is_this_computer(address))
        if is_safe and parts.hostname and parts.port != 0 and address.isprintable():
            return address
    except ValueError:
        pass
    shown = excerpt(address.partition("?")[0], 80)  # the query may hold a token
    raise UserError(msg("“{address}” is not an https:// address. Correct the setting.", address=shown))


def is_this_computer(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
