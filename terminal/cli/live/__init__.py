"""`pzu live`: the commands of the live desk. No other command ever picks it."""

import typer

from terminal.cli import portfolio, prepare
from terminal.cli.live import keeping, reports, setting_up
from terminal.text import tr

app = typer.Typer(name="live", no_args_is_help=True)
for group in (setting_up, keeping, reports):
    app.add_typer(group.app)
app.add_typer(portfolio.app, help=tr("Keep your assets, with their forecasts and strategies."))
app.command(help=tr("Make the portfolio's offers from its newest forecasts, and record the files."))(
    prepare.prepare
)
