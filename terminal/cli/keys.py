"""Commands for one's own certificate and receipts."""

import os
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from terminal.auth.invitation import checked_address
from terminal.auth.receipts import OrderStatement
from terminal.cli.options import Json, parser
from terminal.cli.output import print_outcome
from terminal.cli.signing_in import (
    ask_pin,
    chosen_certificate,
    new_pin,
    pin_for,
    pin_for_last_try,
    signed_in,
    signed_in_with_pin,
)
from terminal.desk import credentials, receipts
from terminal.desk.home import Home
from terminal.files import write_file
from terminal.remote.wire import DEFAULT_ADDRESS
from terminal.text import tr

app = typer.Typer()


@app.command()
def connect(context: typer.Context, file: Path, json: Json = False) -> None:
    home: Home = context.obj
    added = home.add_certificate(file, ask_pin("PZU_PIN", tr("PIN for {holder}: ", holder=file.name)))
    address = home.wallet.address(added)
    text = tr(
        "{holder} can now sign in to {exchange}.", holder=added.holder, exchange=address or added.issuer
    )
    print_outcome(json, {"holder": added.holder, "serial": added.serial, "address": address}, text)


@app.command()
def connection_file(
    context: typer.Context,
    file: Path,
    address: Annotated[
        str | None,
        typer.Option(
            parser=parser(checked_address), metavar="URL", help=tr("Where the holder reaches the exchange.")
        ),
    ] = None,
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        credentials.write_connection_file(desk, address or desk.address or DEFAULT_ADDRESS, file)
    saved = {"serial": desk.signer.certificate.serial, "file": str(file)}
    print_outcome(json, saved, tr("Saved {path}", path=file))


@app.command("pin")
def change_pin(context: typer.Context, json: Json = False) -> None:
    certificate = chosen_certificate(home := context.obj)
    old, new = pin_for(home, certificate), new_pin("PZU_NEW_PIN")
    changed = credentials.change_pin(
        home, certificate, old, new, alone=bool(os.environ.get("PZU_CERTIFICATE"))
    )
    holders = [c.holder for c in changed]
    text = tr("The PIN was changed for {holders}.", holders=", ".join(holders))
    print_outcome(json, {"serial": certificate.serial, "holders": holders}, text)


@app.command()
def renew(
    context: typer.Context,
    token: Annotated[
        str | None,
        typer.Option(metavar="DRIVER", help=tr("Make the key on a PKCS#11 token, whose PIN is PZU_NEW_PIN.")),
    ] = None,
    json: Json = False,
) -> None:
    with signed_in_with_pin(context) as (desk, pin):
        question = f"{tr('PIN of the token')}: "
        token_pin = (pin_for_last_try(token) or ask_pin("PZU_NEW_PIN", question)) if token else ""
        renewed = credentials.renew(desk, pin, token, token_pin)
    until = renewed.valid_until.date()
    text = tr("Your new certificate is valid until {day}.", day=until)
    if desk.wallet.address(renewed) and not desk.wallet.is_on_token(renewed):
        text += " " + tr("Your old connection file no longer works; “pzu connection-file” saves a new one.")
    print_outcome(json, {"serial": renewed.serial, "valid_until": until}, text)


@app.command()
def receipt(
    context: typer.Context,
    file: Path,
    authority: Annotated[
        str,
        typer.Option(
            metavar="FINGERPRINT", help=tr("The exchange to trust, if you have no certificate of it.")
        ),
    ] = "",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help=tr("Save the offer file or the order that it is for.")
        ),
    ] = None,
    json: Json = False,
) -> None:
    kept = receipts.read_receipt(file)
    said = receipts.verify_receipt(context.obj, kept, authority)
    if output:
        write_file(output, kept.document)
    received = f"{said.received:%Y-%m-%d %H:%M:%S} UTC"
    if isinstance(said, OrderStatement):
        text = tr(
            "The receipt is genuine: {orders}, from {user}, received at {time}.",
            orders=said.label,
            user=said.user,
            time=received,
        )
    else:
        text = tr(
            "The receipt is genuine: {offer}, version {version}, from {user}, received at {time}.",
            offer=said.offer.label,
            version=said.version,
            user=said.user,
            time=received,
        )
    text = tr("{name} (simulated)", name=text) if said.simulated else text
    if not isinstance(said, OrderStatement) and said.awaits_approval:
        text += "\n" + tr(
            "It awaited approval: it does not count unless a second trader approved it in time."
        )
    print_outcome(json, {"valid": True} | msgspec.to_builtins(said), text)
