"""The commands, gathered under `pzu`."""

from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from terminal.text import tr

# Loading them all takes longer than most of them run.
COMMANDS = {
    "practice": ("demo", "init", "advance", "reset"),
    "check": ("check",),
    "convert": ("convert",),
    "clear": ("clear",),
    "replay": ("replay",),
    "prices": ("prices",),
    "backtest": ("backtest",),
    "battery": ("battery",),
    "trading": ("submit", "approve", "cancel", "object", "blocks"),
    "records": ("offers", "trades", "objections", "audit", "download"),
    "keys": ("connect", "connection-file", "pin", "renew", "receipt"),
    "serving": ("serve", "register", "invite", "certificates", "revoke", "backup", "restore"),
    "intraday": ("intraday",),
    "live": ("live",),
}


def app_for(command: str = "") -> typer.Typer:
    """With only the module that has `command` or, if none has it, with all."""
    app = typer.Typer(
        help=tr("PZU Terminal. With no command, it opens the window."),
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_shared_options)
    for module in [module for module, names in COMMANDS.items() if command in names] or COMMANDS:
        app.add_typer(import_module(f"terminal.cli.{module}").app)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("pzu-terminal"))
        raise typer.Exit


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
