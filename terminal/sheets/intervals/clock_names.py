"""Which clock a sheet's times are on."""

import re
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.calendar import load_zone
from terminal.market.profile import MarketProfile
from terminal.sheets.mapping import Choices, verbatim
from terminal.sheets.reading.cells import folded
from terminal.text import excerpt, msg

SEASONS = (datetime(2026, 1, 1, tzinfo=UTC), datetime(2026, 7, 1, tzinfo=UTC))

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
_TIME = (
    r"(?:or[ae]\w*|times?|timp\w*|hours?|zone|timezone|fus|tz|europe|(?:utc|gmt) ?[+-][0-9:]+\W+(?:athens)?)"
)
# In Romanian a CET is also a heat and power plant.
_PLANT = re.compile(
    r"\bcet[ -]?(?:[12]\b(?![.:/-][0-9])|nord|sud|vest|govora|arad|oradea|iasi|brazi|balti|grozav|progres)"
)
_ZULU = re.compile(r"\bzulu\b|(?<=time )\(?z\b|(?<=stamp )\(?z\b|\buniversal time")
_UNIVERSAL = re.compile(r"\b(?:utc|gmt)(?: ?([+-]) ?0?([0-9]{1,2})(?::00)?)?\b")


def named_zones(words: str, profile: MarketProfile, *, in_title: bool = False) -> set[str]:
    """The zones that a heading or a title names."""
    words = _ZULU.sub("utc", _PLANT.sub(" ", words.replace("_", " ")))
    patterns = list(_CLOCKS.items())
    for zone, place in _PLACES.items():
        beside_time = rf"{_TIME}\W*(?:(?:in|din|de)\W+)?(?:{place})|(?:{place})\W+{_TIME}"
        patterns.append((zone, beside_time if in_title else place))
    found = {zone for zone, pattern in patterns if re.search(rf"\b(?:{pattern})\b", words)}
    found = found or {f"Europe/{city.title()}" for city in re.findall(r"\beurope/([a-z]+)", words)}
    if len(found) > 1:  # "local time (CET)" is CET
        found.discard(_LOCAL if not re.search(rf"\b(?:{_CLOCKS[_LOCAL]})\b", words) else _MARKET)
    own = {_LOCAL: profile.local_timezone, _MARKET: profile.timezone}
    return {own.get(zone, zone) for zone in found} or {
        # The signs of the Etc zones run the other way.
        f"Etc/GMT{-int(sign + hours):+}" if hours and 0 < int(hours) <= 12 else "UTC"
        for sign, hours in _UNIVERSAL.findall(words)
    }


def is_clock(words: str) -> bool:
    """Whether a cell is nothing but the name of a clock. `RO` is not: it may be the bidding zone."""
    return bool(
        re.fullmatch(r"[ce]es?t(?: ?/ ?[ce]es?t)?|europe/\w+|or[ae] (?:rom|mold|local)\w*|local time", words)
        or _UNIVERSAL.fullmatch(words)
    )


def same_clock(one: tzinfo, other: tzinfo) -> bool:
    """Bucharest and Chișinău are two zones, but one clock."""
    return all(
        moment.astimezone(one).utcoffset() == moment.astimezone(other).utcoffset() for moment in SEASONS
    )


def clock_choices(profile: MarketProfile) -> Choices:
    local = {profile.local_timezone: msg("Romanian time")}
    return local | {profile.timezone: verbatim(profile.clock_name), "UTC": verbatim("UTC")}


def chosen_zone(name: str, profile: MarketProfile) -> ZoneInfo:
    """The zone that a user means by `name`."""
    if re.fullmatch(r"[A-Za-z]{1,20}(?:/[A-Za-z0-9_+-]{1,30}){1,2}", name):
        return load_zone(name.title() if name.islower() else name)
    if len(zones := named_zones(folded(name), profile)) == 1:
        return load_zone(zones.pop())
    raise UserError(
        msg("There is no time zone “{name}”. Name one like Europe/Bucharest.", name=excerpt(name))
    )
