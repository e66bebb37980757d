"""`pzu live`: the commands of the live desk. No other command ever picks it."""

import typer

from terminal.cli.live import keeping, reports, setting_up
from terminal.text import tr

app, live = typer.Typer(), typer.Typer(no_args_is_help=True)
app.add_typer(live, name="live", help=tr("Keep the record of what you send to the real exchange."))
for group in (setting_up, keeping, reports):
    live.add_typer(group.app)
