"""Published prices may hold several bidding zones, or a zone's two auctions. One series of them is read."""

import re
from collections.abc import Container
from dataclasses import replace

from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.findings import Findings
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import Heading
from terminal.sheets.reading.cells import Cell, cell_text, folded
from terminal.text import excerpt, msg

_AREA = re.compile(
    r"zon. ?de ?tranzac|(?:trading|bidding|price) ?(?:zone|area)|"
    r"(?:area|map)(?: ?(?:display ?)?(?:name|code))?$|(?:zon[ae]|country|tara)$"
)
_ZONE_HEADING = re.compile(r"bzn\|")  # ENTSO-E's older files head an empty column with the zone
_COUNTRIES = {"RO": "rom", "MD": "mold"}


def is_own_area(name: str, profile: MarketProfile) -> bool:
    words = re.split(r"[^a-z0-9-]+", folded(name))
    country = _COUNTRIES.get(profile.zone, profile.zone)
    return any(word.upper() in (profile.zone, profile.zone_eic) or word.startswith(country) for word in words)


def one_series(body: Body, profile: MarketProfile, findings: Findings) -> tuple[Body, str | None]:
    """The first auction's rows of the market's own zone, or of the only other one; and that zone's name."""
    for heading in (h for h in body.header.headings if h.words.startswith("sequence")):
        later = {cell for cell in set(body.column(heading)) if re.search("[2-9]", cell_text(cell))}
        body = _without(body, heading, later)
    for heading in body.header.headings:
        if _ZONE_HEADING.match(heading.words):
            return body, excerpt(heading.text)
        if _AREA.match(heading.words) and (names := set(body.column(heading)) - {None}):
            own = {name for name in names if is_own_area(cell_text(name), profile)}
            if not own and len(names) > 1:
                if heading.words in ("zona", "zone"):  # those of a tariff, say
                    continue
                fault = msg("The file holds several bidding zones, and none is this market's. Keep one.")
                findings.refuse(Rule.MALFORMED, fault, (body.header.row, heading.column))
            kept = own or names
            return _without(body, heading, names - kept), excerpt(min(map(cell_text, kept)))
    return body, None


def _without(body: Body, heading: Heading, cells: Container[Cell]) -> Body:
    rows = zip(body.rows, body.column(heading), strict=True)
    return replace(body, rows=[row for row, cell in rows if cell not in cells])
