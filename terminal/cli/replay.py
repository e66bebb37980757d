"""The command that replays a trading session from a file."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Json
from terminal.cli.output import print_error, print_json
from terminal.files import read_file
from terminal.text import excerpt, tr

app = typer.Typer()


@app.command(help=tr("Replay an intraday or bilateral session, and print its trades as JSON."))
def replay(session: Annotated[Path, typer.Argument(metavar="SESSION")], json: Json = True) -> None:
    from terminal.matching.replay.session import replay_session
    from terminal.matching.replay.session_json import MAX_SESSION_BYTES, outcome_json

    outcome = replay_session(read_file(session, MAX_SESSION_BYTES))
    for order, fault in outcome.refusals:
        print_error(tr("Refused {order}: {fault}", order=excerpt(order), fault=fault))
    print_json(outcome_json(outcome))
