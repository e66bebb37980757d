"""The server's threads."""

from concurrent.futures import ThreadPoolExecutor


class Workers:
    """Offers have threads of their own, so a rush of them holds up no question and few orders."""

    def __init__(self) -> None:
        self.questions = ThreadPoolExecutor(6, "question")
        self.offers = ThreadPoolExecutor(2, "offer")  # one offer is read while the one before it is written

    def close(self) -> None:
        self.questions.shutdown()
        self.offers.shutdown()
