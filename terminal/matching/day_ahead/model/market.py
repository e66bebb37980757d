"""The whole of a book, as the search sees it."""

from dataclasses import dataclass

from terminal.matching.day_ahead.model.arrays import Flags, Ints
from terminal.matching.day_ahead.model.blocks import Blocks
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.network import Network


@dataclass(frozen=True)
class Model:
    grid: Divisibles
    blocks: Blocks
    network: Network | None

    def welfare(self, accepted: Flags, fills: Ints) -> int:
        return int(self.grid.value @ fills) + int(self.blocks.value @ accepted)
