"""What the portfolio adds to Today: how its forecasts stand, and whether preparing is the next step."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from terminal.desk.desk import Desk
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.origins import OfferOrigin, origin_of
from terminal.desk.portfolio.readiness import Readiness, readiness_of
from terminal.desk.today.bidding import Bidding, SizedOffer
from terminal.desk.today.progress import Stage, StageState, Task, clock_time
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.market.offer import OfferKey
from terminal.market.profile import MarketProfile
from terminal.text import Message, tr


@dataclass(frozen=True, slots=True)
class PortfolioDay:
    readiness: Readiness
    origins: dict[OfferKey, OfferOrigin] = field(default_factory=dict)
    others_wait: bool = False  # another of her companies has assets, and has not been prepared
    fault: Message | None = None  # in the portfolio's own files

    def made_from(self, offer: SizedOffer) -> str:
        origin = self.origins.get(offer.key)
        if origin and origin.is_edited:
            return tr("{assets}, edited", assets=origin.summary)
        return origin.summary if origin else ""

    def stage(self, profile: MarketProfile) -> Stage | None:
        """None for a company without assets."""
        found = self.readiness
        if not found.assets:
            return None
        detail = tr("{done} of {total}", done=found.ready, total=found.expected)
        if found.newest:
            detail = tr("{count}, newest {time}", count=detail, time=clock_time(found.newest, profile))
        state = StageState.DONE if found.ready == found.expected else StageState.UNDER_WAY
        return Stage(tr("Forecasts"), detail, state)

    def comes_before(self, task: Task, offer: SizedOffer | None) -> bool:
        """Whether Prepare tomorrow comes before that task. Work on a draft of her own comes first."""
        own = self.readiness
        if task is Task.SEND and offer:
            return (
                offer.key.day == own.day
                and offer.key in self.origins
                and not self.origins[offer.key].is_edited
            )
        if task in (Task.MEND, Task.APPROVE):
            return False
        is_due = task is Task.BEGIN or not own.is_prepared or bool(own.new)
        return self.others_wait or (bool(own.assets) and is_due)


def portfolio_day(desk: Desk, bidding: Bidding, other_companies: Sequence[str]) -> PortfolioDay:
    others = (PortfolioFiles(desk.home.companies.folder(desk.profile.code, eic)) for eic in other_companies)
    others_wait = True
    with suppress(UserError):  # preparing says what is wrong with their files
        others_wait = any(files.is_in_use() and not files.preparations(bidding.day) for files in others)
    try:
        found = {offer.key: _origin(desk, offer) for offer in bidding.offers}
        origins = {key: origin for key, origin in found.items() if origin}
        return PortfolioDay(readiness_of(desk, bidding.day), origins, others_wait)
    except UserError as error:
        return PortfolioDay(Readiness(bidding.day, (), False), fault=error.message)


def _origin(desk: Desk, sized: SizedOffer) -> OfferOrigin | None:
    if not desk.files.portfolio.preparations(sized.key.day):
        return None
    position = desk.call(GetBiddingPosition(sized.key))
    offer = sized.held.draft or (position.baseline and position.baseline.offer)
    return origin_of(desk.files, offer, position.terms) if offer else None
