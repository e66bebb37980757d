"""What the terminal remembers of the user's choices."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Preferences:
    language: str = "en"
    local_time: bool = False  # show Romanian time beside CET
    lock_minutes: float = 15  # without a key or a click; 0 is never
    geometry: bytes = b""  # the window's, as Qt saves it
    certificate: str = ""  # the fingerprint of the one used last
    feed_addresses: dict[str, str] = field(default_factory=dict)  # where they differ from the usual ones
    company: str = ""  # the EIC of the one that she last worked for
    fetches: bool | None = None  # whether the live desk may fetch rates and prices. None: she has not said.
    declined_live_desk: bool = False
    offers_folder: str = ""  # where she last saved offer files for the portal
    theme: str = "system"  # or "light", or "dark"
    folded: bool = False  # the side bar shows only icons
    news_seen: dict[str, int] = field(default_factory=dict)  # the last audit entry, by certificate and EIC
