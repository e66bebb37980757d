"""An exchange served on loopback, in a thread of the test."""

import threading

from terminal.remote.limits import Limits
from terminal.remote.server import Server


class RunningServer:
    def __init__(self, home, pin):
        self._home = home
        self.authority = home.wallet.unlock_authority(home.wallet.certificates()[0], pin)
        self._port, self._thread = 0, None

    def start(self, **limits):
        """After a stop, it comes back at the same address."""
        self.exchange = self._home.open_exchange()
        self._server = Server(self.exchange, self.authority, "127.0.0.1", self._port, Limits(**limits))
        self.address, self.attendance = self._server.address, self._server.attendance
        self.exchange.timekeeper.chores.remove(self.attendance.take)  # no write that a test has not asked for
        self._port = int(self.address.rpartition(":")[2])
        self._thread = threading.Thread(target=self._server.run)
        self._thread.start()

    def stop(self):
        if self._thread:
            self._server.stop()
            self._thread.join()
            self.exchange.close()
            self._thread = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
