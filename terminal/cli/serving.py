"""The operator's commands for running a served exchange. The rest of the console is in the window."""

import sys
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.auth.certificates import Role
from terminal.auth.invitation import checked_address
from terminal.cli.options import Database, Json, parse_money, parser
from terminal.cli.output import print_json, print_outcome, print_report, print_warning
from terminal.cli.signing_in import new_pin, signed_in
from terminal.desk import credentials
from terminal.desk.home import Home
from terminal.desk.reports.columns import Report
from terminal.errors import UserError, missing_extra
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee, checked_guarantee
from terminal.exchange.api.participants import (
    ListCertificates,
    RegisterParticipant,
    Registration,
    RevokeCertificate,
)
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.parties import checked_eic
from terminal.remote.limits import Limits
from terminal.remote.wire import DEFAULT_ADDRESS, DEFAULT_HOST, DEFAULT_PORT
from terminal.sheets.export.lists import Value
from terminal.text import msg, tr

app = typer.Typer()


@app.command()
def serve(
    context: typer.Context,
    host: Annotated[str, typer.Option(help=tr("The address to listen on."))] = DEFAULT_HOST,
    port: Annotated[int, typer.Option(min=0, max=65535, help=tr("0 takes any free port."))] = DEFAULT_PORT,
    json: Json = False,
) -> None:
    try:
        from terminal.remote.server import Server
    except ImportError:
        raise missing_extra("server") from None
    home: Home = context.obj
    home.require_exchange()
    with signed_in(context, Role.OPERATOR) as desk:
        authority = desk.authority
    if authority is None:
        raise UserError(
            msg("The exchange's own key is not at hand. Sign in with a certificate made on its computer.")
        )
    with closing(home.open_exchange()) as exchange, suppress(KeyboardInterrupt):
        server = Server(exchange, authority, host, port, Limits())
        server.prepare_for_load()
        text = tr("Serving {name} at {address}", name=exchange.info.name, address=server.address)
        print_outcome(json, {"name": exchange.info.name, "address": server.address}, text)
        sys.stdout.flush()
        server.run()


@app.command()
def register(
    context: typer.Context,
    name: Annotated[str, typer.Option()],
    eic: Annotated[str, typer.Option(metavar="CODE")],
    brp: Annotated[str | None, typer.Option(metavar="CODE", help=tr("Its BRP; by default, itself."))] = None,
    guarantee: Annotated[
        Decimal | None, typer.Option(parser=parse_money, metavar="AMOUNT", help=tr("The amount lodged."))
    ] = None,
    approval: Annotated[
        bool, typer.Option("--approval", help=tr("Its offers need a second trader's approval."))
    ] = False,
    json: Json = False,
) -> None:
    code = checked_eic(eic)
    if guarantee is not None:
        checked_guarantee(guarantee)  # now, or its refusal would leave the company registered without one
    with signed_in(context, Role.OPERATOR) as desk:
        desk.call(RegisterParticipant(Registration(code, name, brp=brp or code, needs_approval=approval)))
        if guarantee is not None:
            desk.call(LodgeGuarantee(code, LodgedGuarantee(guarantee, FIRST_DAY, LAST_DAY)))
    print_outcome(json, {"eic": code}, tr("{name} was registered as {eic}.", name=name, eic=code))


@app.command()
def invite(
    context: typer.Context,
    holder: Annotated[str, typer.Option(metavar="NAME")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE")],
    eic: Annotated[
        str | None, typer.Option(metavar="CODE", help=tr("The participant; none for an operator or the TSO."))
    ] = None,
    role: Role = Role.TRADER,
    address: Annotated[
        str,
        typer.Option(
            parser=parser(checked_address), metavar="URL", help=tr("Where the holder reaches the exchange.")
        ),
    ] = DEFAULT_ADDRESS,
    json: Json = False,
) -> None:
    with signed_in(context, Role.OPERATOR) as desk:
        participant = checked_eic(eic) if eic else None
        issued = credentials.invite(desk, participant, holder, role, new_pin("PZU_NEW_PIN"), address, output)
    text = tr("Certificate {serial} was issued to {holder}.", serial=issued.serial, holder=issued.holder)
    print_outcome(json, {"serial": issued.serial, "file": str(output)}, text)


@app.command()
def certificates(context: typer.Context, json: Json = False) -> None:
    with signed_in(context, Role.OPERATOR) as desk:
        issued = [(entry.certificate, entry.revoked) for entry in desk.call(ListCertificates())]
    if json:
        keys = ("serial", "holder", "company", "role", "valid_until", "revoked")
        values = [(c.serial, c.holder, c.company, c.role, c.valid_until.date(), at) for c, at in issued]
        print_json([dict(zip(keys, row, strict=True)) for row in values])
        return
    headers = [tr("Serial number"), tr("Holder"), tr("Company"), tr("Role"), tr("Valid until")]
    rows: list[list[Value]] = [
        [c.serial, c.holder, c.company, c.role and str(c.role.label), c.valid_until.date(), at]
        for c, at in issued
    ]
    print_report(Report("", [*headers, f"{tr('Revoked at')} (UTC)"], rows))


@app.command()
def revoke(
    context: typer.Context,
    serial: str,
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    json: Json = False,
) -> None:
    with signed_in(context, Role.OPERATOR) as desk:
        desk.call(RevokeCertificate(serial.upper(), reason))
    print_outcome(json, {"serial": serial.upper()}, tr("The certificate was revoked."))


@app.command()
def backup(context: typer.Context, file: Path, json: Json = False) -> None:
    context.obj.back_up(file)
    print_outcome(json, {"file": str(file)}, tr("Saved {path}", path=file))


@app.command()
def restore(context: typer.Context, file: Path, database: Database = None, json: Json = False) -> None:
    undo = context.obj.restore(file, database)
    kept = tr("What it replaced is in {path}.", path=undo) if undo else ""
    if undo is None or undo.is_dir():  # there was no sound register to carry over
        text = tr("Revocations and renewals since the backup may be lost. Check “pzu certificates”.")
        print_warning(text)
    print_outcome(
        json, {"replaced": undo and str(undo)}, f"{tr('The exchange was restored.')} {kept}".strip()
    )
