"""`pzu clear`: a book of orders in, its result out."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Json
from terminal.cli.output import print_json
from terminal.files import read_file
from terminal.text import tr

app = typer.Typer()


@app.command()
def clear(
    book: Annotated[Path, typer.Argument(metavar="BOOK")],
    time_limit: Annotated[
        float | None, typer.Option(min=0, metavar="S", help=tr("Search for up to this many seconds more."))
    ] = None,
    json: Json = True,
) -> None:
    from terminal.matching.day_ahead import auction, book_json

    parsed = book_json.read_book(read_file(book, book_json.MAX_BOOK_BYTES))
    print_json(book_json.clearing_json(auction.clear(parsed, time_limit)))
