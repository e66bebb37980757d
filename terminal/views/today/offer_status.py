"""How an offer stands, in a few words and a colour."""

from terminal.desk.today.bidding import SizedOffer
from terminal.desk.today.progress import clock_time
from terminal.exchange.api.day_ahead.offers import OfferStatus
from terminal.market.amounts import exact
from terminal.market.profile import MarketProfile
from terminal.models.tints import Tint
from terminal.text import tr, trn


def status_of(offer: SizedOffer, profile: MarketProfile, *, live: bool) -> tuple[str, Tint]:
    held, version = offer.held, offer.held.standing
    if offer.faults:
        return trn("Draft, with {count} fault", "Draft, with {count} faults", len(offer.faults)), Tint.FAULT
    if held.pending and not offer.is_open:
        return tr("Version {version} was not approved in time", version=held.pending.version), Tint.FAULT
    if held.pending:
        return tr("Version {version} awaits approval", version=held.pending.version), Tint.NOTE
    if held.draft and version:
        return tr("Changed since version {version}", version=version.version), Tint.NOTE
    if held.draft:
        return tr("Draft, not exported") if live else tr("Draft, not submitted"), Tint.NOTE
    if not version:
        state = (held.latest and held.latest.portal) or OfferStatus.CANCELLED
        return str(state.label), Tint.NEUTRAL
    number, time = version.version, clock_time(version.received, profile)
    if live:
        text = tr("Version {version}, exported at {time}", version=number, time=time)
    elif offer.traded is not None:
        text = tr("Version {version}: {energy} MWh traded", version=number, energy=exact(offer.traded))
    elif offer.is_open:
        text = tr("Version {version}, submitted at {time}", version=number, time=time)
    else:
        text = tr("Version {version} is in the auction", version=number)
    return text, Tint.NOTE if offer.is_unticked else Tint.GOOD
