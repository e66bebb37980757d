"""`pzu portfolio` and `pzu live portfolio`: the same assets, seen from one exchange or the other."""

import typer

from terminal.cli.portfolio import assets, days, reports

app = typer.Typer(name="portfolio", no_args_is_help=True)
for group in (assets, days, reports):
    app.add_typer(group.app)
