"""What an exchange keeps in its folder. This module loads no database, so it is cheap to ask."""

from pathlib import Path

from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.profile import MarketProfile
from terminal.shipped import load_profile
from terminal.text import msg

STORE = "exchange.db"
OVERRIDES = "market.toml"


def profile_in(folder: Path, market: str) -> MarketProfile:
    """The market's profile with the operator's overrides, if the folder has any."""
    path = folder / OVERRIDES
    if not path.exists():
        return load_profile(market)
    try:
        return load_profile(market, read_file(path).decode("utf-8-sig", errors="replace"))
    except UserError as error:
        raise UserError(msg("{path}: {fault}", path=path, fault=error.message)) from error
