"""`pzu live`: the commands of the live desk. No other command ever picks it."""

import typer

from terminal.cli.live import keeping, reports, setting_up
from terminal.text import tr

app = typer.Typer(help=tr("Keep the record of what you send to the real exchange."), no_args_is_help=True)
for group in (setting_up, keeping, reports):
    app.add_typer(group.app)
