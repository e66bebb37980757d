"""The server's threads, and its second process."""

from concurrent.futures import ThreadPoolExecutor

from terminal.market.profile import MarketProfile
from terminal.remote.offer_condenser import OfferCondenser


class Workers:
    """Offers have threads of their own, so a rush of them holds up no question and few orders."""

    def __init__(self, profile: MarketProfile) -> None:
        self.condenser = OfferCondenser(profile)
        self.questions = ThreadPoolExecutor(6, "question")
        self.offers = ThreadPoolExecutor(2, "offer")  # one offer is read while the one before it is written

    def close(self) -> None:
        self.questions.shutdown()
        self.offers.shutdown()
        self.condenser.close()
