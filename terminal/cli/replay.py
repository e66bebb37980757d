"""The command that replays a session from a file."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Json
from terminal.cli.output import print_error, print_json, print_warning
from terminal.files import read_file
from terminal.text import excerpt, tr

app = typer.Typer()


@app.command()
def replay(session: Annotated[Path, typer.Argument(metavar="SESSION")], json: Json = True) -> None:
    from terminal.matching.replay.session import replay_session
    from terminal.matching.replay.session_json import MAX_SESSION_BYTES, AfterTradingOutcome, outcome_json

    outcome = replay_session(read_file(session, MAX_SESSION_BYTES))
    for order, fault in outcome.refusals:
        print_error(tr("Refused {order}: {fault}", order=excerpt(order), fault=fault))
    if isinstance(outcome, AfterTradingOutcome):
        for warning in outcome.warnings:
            print_warning(warning)
    print_json(outcome_json(outcome))
