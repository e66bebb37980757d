"""An exchange's folder, and what it takes to found one. This module loads no database, so it is cheap."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.profile import MarketProfile
from terminal.shipped import load_profile
from terminal.text import msg

STORE = "exchange.db"
DATABASE_URL = "database.url"  # in place of the store, for PostgreSQL
OVERRIDES = "market.toml"


@dataclass(frozen=True, slots=True)
class Founding:
    market: str
    company: str
    eic: str
    pin: str = field(repr=False)
    guarantee: Decimal | None = None  # None: the profile's figure for practice, and otherwise none
    rate: Decimal | None = None  # serves every day that has no rate of its own
    now: datetime | None = None  # None: the start of today's trading
    practice: bool = True
    database: str | None = None  # a PostgreSQL URL
    live: bool = False  # a live desk, which is never for practice
    capacity: Decimal | None = None  # a live desk's company has these MW installed
    intraday_percent: Decimal | None = None  # of the guarantee, set aside for intraday purchases


def holds_exchange(folder: Path) -> bool:
    return (folder / STORE).exists() or (folder / DATABASE_URL).exists()


def store_in(folder: Path) -> Path | str:
    named = folder / DATABASE_URL
    return read_file(named).decode(errors="replace").strip() if named.exists() else folder / STORE


def profile_in(folder: Path, market: str, *, live: bool = False) -> MarketProfile:
    """The market's profile with the operator's overrides, if the folder has any."""
    path = folder / OVERRIDES
    if not path.exists():
        return load_profile(market, live=live)
    try:
        return load_profile(market, read_file(path).decode("utf-8-sig", errors="replace"), live=live)
    except UserError as error:
        raise UserError(msg("{path}: {fault}", path=path, fault=error.message)) from error
