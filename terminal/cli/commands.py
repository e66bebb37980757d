"""The commands, gathered under `pzu`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.main import get_command_name

from terminal.text import Message, msg, tr

if TYPE_CHECKING:
    from terminal.desk.home import Home

# By their modules. Loading all of those takes longer than most commands run.
COMMANDS = {
    "practice": {
        "demo": msg("Play one whole day without a window, in a scratch folder."),
        "init": msg("Make a practice exchange and your certificate."),
        "advance": msg("Move the practice clock to the next gate, or to the one named."),
        "clock": msg("Show the practice clock, let it run, or pause it."),
        "reset": msg("Start the rehearsal over. Drafts, templates and block definitions stay."),
    },
    "check": {"check": msg("Check an offer file against the market's rules.")},
    "convert": {"convert": msg("Turn a sheet (CSV, TSV, xlsx, xls or ods) into an offer file.")},
    "clear": {"clear": msg("Clear a book of orders, and print the result as JSON.")},
    "replay": {
        "replay": msg("Replay a session of trading, balancing or settlement, and print its outcome as JSON.")
    },
    "prices": {"prices": msg("Read a file of published prices.")},
    "backtest": {"backtest": msg("Work out what an offer would have traded at published prices.")},
    "battery": {"battery": msg("Plan a battery, make its offers, and work out what it would have earned.")},
    "portfolio": {"portfolio": msg("Keep your assets, with their forecasts and strategies.")},
    "prepare": {"prepare": msg("Make the portfolio's offers from its newest forecasts.")},
    "trading": {
        "submit": msg("Sign an offer file and send it to the exchange."),
        "approve": msg("Approve the offer that a colleague sent, so that it counts."),
        "cancel": msg("Cancel a side of a day, at one resolution or at all of them."),
        "object": msg("File an objection to a confirmation."),
        "blocks": msg("List the block definitions; with --block, define one first."),
    },
    "records": {
        "offers": msg("List every version of your offers."),
        "trades": msg("List your trade confirmations."),
        "objections": msg("List your objections and their answers."),
        "audit": msg("List the audit trail, oldest first."),
        "download": msg("Save all of a day's files."),
    },
    "keys": {
        "connect": msg("Add the connection file that an exchange's operator gave you."),
        "connection-file": msg(
            "Save a connection file with your present key and PIN, for a script or another computer."
        ),
        "pin": msg("Change your PIN. The new one comes from PZU_NEW_PIN or a prompt."),
        "renew": msg("Replace your certificate with a new one, on a new key."),
        "receipt": msg("Verify a receipt, with no connection and no PIN."),
    },
    "serving": {
        "serve": msg("Serve this folder's exchange over HTTPS, until interrupted."),
        "register": msg("Register a participant."),
        "invite": msg(
            "Issue a certificate as a connection file. Its PIN comes from PZU_NEW_PIN or a prompt."
        ),
        "certificates": msg("List the certificates that the exchange has issued."),
        "revoke": msg("Revoke a certificate and its renewals, which ends their sign-ins."),
        "backup": msg("Save the whole exchange into one file, even while it is served."),
        "restore": msg("Put the exchange back as a backup holds it. What stood there is backed up first."),
    },
    "classroom": {
        "class": msg("Turn a roster into companies, codes, connection files and PINs."),
        "console": msg("List who is connected, who has bid, and each company's exposure and result."),
    },
    "intraday": {"intraday": msg("Trade on the continuous intraday market.")},
    "bilateral": {"bilateral": msg("Trade bilateral contracts in Romania, or notify them in Moldova.")},
    "live": {"live": msg("Keep the record of what you send to the real exchange.")},
}
_ABOUT = ("-h", "--help", "--version")  # each ends the program at once
_WITHOUT_HOME = (*_ABOUT, "check", "clear", "replay")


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
    wanted = {module: helps for module, helps in COMMANDS.items() if command in helps} or COMMANDS
    for module, helps in wanted.items():
        app.add_typer(_listed(helps) if command in _ABOUT else _loaded(module, helps))
    return app


def home_for(command: str, folder: Path) -> "Home | None":
    """A `Home` loads the cryptography, which takes as long as some commands."""
    if command in _WITHOUT_HOME:
        return None
    from terminal.desk.home import Home

    return Home(folder)


def _listed(helps: dict[str, Message]) -> typer.Typer:
    """Only the names and their help: none of these is ever run."""
    part = typer.Typer()
    for name, text in helps.items():
        part.command(name, help=str(text))(lambda: None)
    return part


def _loaded(module: str, helps: dict[str, Message]) -> typer.Typer:
    part: typer.Typer = import_module(f"terminal.cli.{module}").app
    if part.info.name == module:  # it has commands of its own
        part.info.help = str(helps[module])
        return part
    for command in part.registered_commands:
        command.help = str(helps[command.name or get_command_name(getattr(command.callback, "__name__", ""))])
    return part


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
