"""Condenses large offers in a second process, so that a rush before the gate has two processors."""

import gc
import logging
import multiprocessing
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

from terminal.market.profile import MarketProfile
from terminal.xml.condensed_offer import CondensedOffer, condense

_LEAST_BYTES = 50_000  # about 500 pairs; a smaller file is read sooner than it is sent there


class OfferCondenser:
    """The process starts with the first large offer at the latest, and ends whenever this one does."""

    def __init__(self, profile: MarketProfile) -> None:
        self._profile, self._lock = profile, threading.Lock()
        self._pipe: Connection | None = None

    def condense(self, document: bytes) -> CondensedOffer | None:
        """None also if the process fails. The exchange then reads the file itself."""
        if len(document) < _LEAST_BYTES:
            return None
        with self._lock:
            try:
                pipe = self.start()
                pipe.send_bytes(document)
                condensed: CondensedOffer | None = pipe.recv()
            except (OSError, EOFError):
                logging.getLogger(__name__).exception("The process that reads offers has failed")
                self.close()
                return None
        return condensed

    def close(self) -> None:
        if self._pipe:
            self._pipe.close()
            self._pipe = None

    def start(self) -> Connection:
        if self._pipe is None:
            context = multiprocessing.get_context("spawn")  # a fork would copy the locks of other threads
            ours, theirs = context.Pipe()
            with theirs:
                context.Process(target=_serve, args=(theirs, self._profile), daemon=True).start()
            self._pipe = ours
        return self._pipe


def _serve(pipe: Connection, profile: MarketProfile) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server still answers what has arrived
    gc.freeze()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(condense(pipe.recv_bytes(), profile))
