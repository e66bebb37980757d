"""Which clock a sheet's times are on."""

import re
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.calendar import load_zone
from terminal.market.profile import MarketProfile
from terminal.sheets.cells import folded
from terminal.text import excerpt, msg

_ROMANIA, _MOLDOVA, _CENTRAL = "Europe/Bucharest", "Europe/Chisinau", "Europe/Brussels"
_LOCAL, _MARKET = "local", "market"

# Names of clocks, which mean one wherever they stand.
_CLOCKS = {
    _CENTRAL: r"ces?t|central european|europei centrale",
    _LOCAL: r"ees?t|eastern european",
}
# Places, which in a title mean a clock only beside a word for time: "Solar România SRL" names none.
_PLACES = {
    _ROMANIA: r"ro|rom|rom[a?\ufffd]n\w*|bucure\S+|bucharest",
    _MOLDOVA: r"md|moldov\w*|chi\Sin\Su\w*",
    _CENTRAL: r"brussels|berlin|budapest|vienna|paris",
    _LOCAL: r"local\S?",
    _MARKET: r"market|pietei",
}
_TIME = r"(?:or[ae]\w*|times?|timp\w*|hours?|zone|timezone|fus orar|europe)"
_UNIVERSAL = re.compile(r"\b(?:utc|gmt)(?: ?([+-]) ?0?([0-9]{1,2})(?::00)?)?\b")


def named_zones(words: str, profile: MarketProfile, *, in_title: bool = False) -> set[str]:
    """The zones that a heading or a title names."""
    words = words.replace("_", " ")
    patterns = list(_CLOCKS.items())
    for zone, place in _PLACES.items():
        beside_time = rf"{_TIME}\W+(?:(?:in|din|de)\W+)?(?:{place})|(?:{place})\W+{_TIME}"
        patterns.append((zone, beside_time if in_title else place))
    found = {zone for zone, pattern in patterns if re.search(rf"\b(?:{pattern})\b", words)}
    if len(found) > 1:  # "local time (CET)" is CET
        found.discard(_LOCAL if not re.search(rf"\b(?:{_CLOCKS[_LOCAL]})\b", words) else _MARKET)
    own = {_LOCAL: profile.local_timezone, _MARKET: profile.timezone}
    return {own.get(zone, zone) for zone in found} or {
        # The signs of the Etc zones run the other way.
        f"Etc/GMT{-int(sign + hours):+}" if hours and 0 < int(hours) <= 12 else "UTC"
        for sign, hours in _UNIVERSAL.findall(words)
    }


def chosen_zone(name: str, profile: MarketProfile) -> ZoneInfo:
    """The zone that a user means by `name`."""
    if re.fullmatch(r"[A-Za-z]{1,20}(?:/[A-Za-z0-9_+-]{1,30}){1,2}", name):
        return load_zone(name.title() if name.islower() else name)
    if len(zones := named_zones(folded(name), profile)) == 1:
        return load_zone(zones.pop())
    raise UserError(
        msg("There is no time zone “{name}”. Name one like Europe/Bucharest.", name=excerpt(name))
    )
