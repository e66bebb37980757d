"""The commands, gathered under `pzu`."""

from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli import (
    backtest,
    battery,
    check,
    clear,
    convert,
    intraday,
    keys,
    live,
    practice,
    prices,
    records,
    replay,
    serving,
    trading,
)
from terminal.text import tr

app = typer.Typer(
    help=tr("PZU Terminal. With no command, it opens the window."),
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for group in (
    practice,
    check,
    convert,
    clear,
    replay,
    prices,
    backtest,
    battery,
    trading,
    records,
    keys,
    serving,
    intraday,
):
    app.add_typer(group.app)
app.add_typer(live.app, name="live")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(version("pzu-terminal"))
        raise typer.Exit


@app.callback()
def _shared_options(
    # `main` has already taken --home out of the arguments; it is declared here for the help.
    _home: Annotated[
        Path | None, typer.Option("--home", metavar="DIR", help=tr("The data folder. PZU_HOME sets it too."))
    ] = None,
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help=tr("Print the version."))
    ] = False,
) -> None:
    pass
