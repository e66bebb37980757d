"""Release 0.1.0 kept no copy of what it exported. It did count the versions, and the portal holds those."""

from datetime import date

from terminal.desk.company_files import keys_named
from terminal.desk.desk import Desk
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.market.offer import OfferKey


def counted_versions(desk: Desk) -> dict[OfferKey, int]:
    """The last version of each offer that it exported under this company's code."""
    habits = desk.files.habits()
    if habits.sender not in ("", desk.eic):
        return {}
    return {key: habits.export_versions[stem] for stem, key in keys_named(habits.export_versions).items()}


def unrecorded_exports(desk: Desk, first_day: date) -> dict[OfferKey, int]:
    """Those from `first_day` on of which the live desk has no version. They may well be trading."""
    counted = {key: version for key, version in counted_versions(desk).items() if key.day >= first_day}
    recorded = {offer.key for offer in desk.call(ListOffers(first_day=first_day))} if counted else set()
    return {key: version for key, version in counted.items() if key not in recorded}
