"""`pzu bilateral`: Romania's auctions, negotiation and contracts, and Moldova's notifications."""

import typer

from terminal.cli.bilateral import auctions, contracts, negotiation, notifications

app = typer.Typer(name="bilateral")
for part in (auctions, negotiation, contracts, notifications):
    app.add_typer(part.app)
