"""`pzu live`: the commands of the live desk. No other command ever picks it."""

import typer

from terminal.cli.live import keeping, reports, setting_up

app = typer.Typer(name="live", no_args_is_help=True)
for group in (setting_up, keeping, reports):
    app.add_typer(group.app)
