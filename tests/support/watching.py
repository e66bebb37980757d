"""Collects a desk's pushes."""

from queue import Queue
from threading import Thread

from terminal.errors import UserError
from terminal.exchange.api.pushes import ANYTHING


class Watcher:
    def __init__(self, market, desk):
        self._watch, self._heard = desk.session.watch(), Queue()
        thread = Thread(target=self._listen)
        thread.start()
        market.callback(thread.join)
        market.callback(self._watch.close)
        assert self.next() == ANYTHING

    def _listen(self):
        try:
            for push in self._watch:
                self._heard.put(push)
            self._heard.put(None)
        except UserError as error:
            self._heard.put(error)

    def next(self):
        """A push; or at the end None, or the error."""
        return self._heard.get(timeout=30)

    def until(self, wanted):
        while not wanted(push := self.next()):
            pass
        return push
