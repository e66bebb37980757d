"""What must be known of a workbook before calamine opens it.

calamine gives an error cell as an empty one, which would drop a bid unnoticed, and it allocates the whole
rectangle up to the farthest cell. So each format is first walked for its errors and its size.
"""

from dataclasses import dataclass, field

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES
from terminal.sheets.reading.cells import MAX_CELLS, CellError, Position, check_extent
from terminal.text import msg

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES  # of which only plain rows of cells may exceed a file's own limit
MAX_CHARACTERS = 5 * MAX_FILE_BYTES  # a text stored once may be shown in any number of cells


@dataclass(slots=True)
class SheetSurvey:
    height: int = 0
    width: int = 0
    characters: int = 0
    errors: dict[Position, CellError] = field(default_factory=dict)

    def reach(self, row: int, column: int) -> None:
        if row < 0 or column < 0:
            raise ValueError("a cell before A1")
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_extent(self.height, self.width)


def too_large(limit: int = MAX_UNPACKED_BYTES) -> UserError:
    return UserError(
        msg(
            "The workbook unpacks to over {limit} MB. Copy the rows that you need to a smaller one.",
            limit=limit >> 20,
        )
    )


def check_total(sheets: list[SheetSurvey]) -> None:
    cells = sum(sheet.height * sheet.width for sheet in sheets)
    if cells > 2 * MAX_CELLS or sum(sheet.characters for sheet in sheets) > MAX_CHARACTERS:
        raise too_large()
