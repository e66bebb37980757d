"""The data folders that are saved with each release. Each is filled once, and read by every later release."""

from functools import partial

import msgspec

from tests.releases.folders import after_trading, live_desk, trading

FOLDERS = {  # how each is filled, and how it is read
    "ro": (partial(trading.fill, "ro"), partial(trading.contents, "ro")),
    "md": (partial(trading.fill, "md"), partial(trading.contents, "md")),
    "after-trading": (after_trading.fill, after_trading.contents),
    "live": (live_desk.fill, live_desk.contents),
}


def contents(name, folder):
    """As plain JSON values, by the kind of thing."""
    _, read = FOLDERS[name]
    return msgspec.json.decode(msgspec.json.encode(read(folder)))
