"""Commands that make a practice exchange and move its clock."""

from decimal import Decimal
from typing import Annotated

import typer

from terminal.cli.demo import play_day
from terminal.cli.options import Database, Json, Market, OptionalDay, Rate, parse_moment, parse_money
from terminal.cli.output import print_json, print_warning
from terminal.cli.signing_in import new_pin, signed_in
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.clock import (
    FASTEST_CLOCK,
    AdvanceClock,
    GetOverview,
    LetTimePass,
    PauseClock,
    ResetRehearsal,
    RunClock,
)
from terminal.exchange.embedded.folder import Founding
from terminal.market.calendar import moment_text
from terminal.market.parties import checked_eic
from terminal.market.timetable import Milestone
from terminal.shipped import load_profile
from terminal.text import tr

app = typer.Typer()

_NOW = typer.Option(
    "--now", metavar="TIME", help=tr("Where the practice clock starts, like 2026-10-24T09:00.")
)


@app.command()
def demo(context: typer.Context, market: Market = "ro", json: Json = False) -> None:
    play_day(market, context.obj.clock, json)


@app.command()
def init(
    context: typer.Context,
    market: Market,
    name: Annotated[str, typer.Option(help=tr("Your company's name."))],
    eic: Annotated[str, typer.Option(metavar="CODE", help=tr("Your company's EIC."))],
    guarantee: Annotated[
        Decimal | None, typer.Option(parser=parse_money, metavar="AMOUNT", help=tr("The amount lodged."))
    ] = None,
    rate: Rate = None,
    now: Annotated[str | None, _NOW] = None,
    served: Annotated[
        bool, typer.Option("--served", help=tr("Follow the real clock, with no simulated participants."))
    ] = False,
    database: Database = None,
    json: Json = False,
) -> None:
    home: Home = context.obj
    if served and now:
        raise typer.BadParameter(tr("An exchange on the real clock takes no --now."))
    start = parse_moment(now, load_profile(market)) if now else None
    founding = Founding(
        market, name, checked_eic(eic), new_pin("PZU_PIN"), guarantee, rate, start, not served, database
    )
    home.found_exchange(founding)
    if warning := home.share_warning():
        print_warning(warning)
    if json:
        print_json({"home": str(home.path), "market": market, "eic": founding.eic, "practice": not served})
    else:
        print(tr("The exchange and your certificate are in {path}.", path=home.path))
        print(tr("It has no connection to OPCOM's or OPEM's platforms."))


@app.command()
def advance(
    context: typer.Context,
    to: Annotated[Milestone | None, typer.Option(help=tr("The gate to stop at."))] = None,
    day: OptionalDay = None,
    minutes: Annotated[int | None, typer.Option(help=tr("Let this many minutes pass instead."))] = None,
    json: Json = False,
) -> None:
    if minutes is not None and (to or day):
        raise typer.BadParameter(tr("Give either --minutes or a gate."))
    with signed_in(context) as desk:
        before = desk.call(GetOverview()).now
        moved = desk.call(AdvanceClock(to, day) if minutes is None else LetTimePass(minutes)) != before
        if not moved and not json:
            print(tr("That time has come already, so the clock stays where it is."))
        _print_clock(desk, json)


@app.command()
def clock(
    context: typer.Context,
    speed: Annotated[
        int | None, typer.Option(min=1, max=FASTEST_CLOCK, help=tr("Run at this many times the real speed."))
    ] = None,
    pause: Annotated[bool, typer.Option("--pause", help=tr("Stop the clock."))] = False,
    json: Json = False,
) -> None:
    if speed and pause:
        raise typer.BadParameter(tr("Give either --speed or --pause."))
    with signed_in(context) as desk:
        if speed or pause:
            desk.call(RunClock(speed) if speed else PauseClock())
        _print_clock(desk, json)


@app.command()
def reset(context: typer.Context, now: Annotated[str, _NOW], json: Json = False) -> None:
    with signed_in(context) as desk:
        desk.call(ResetRehearsal(parse_moment(now, desk.profile)))
        _print_clock(desk, json)


def _print_clock(desk: Desk, json: bool) -> None:
    overview, profile = desk.call(GetOverview()), desk.profile
    stop = overview.next_stop
    if json:
        gate = {"gate": stop.milestone, "day": stop.day, "time": stop.time}
        print_json({"now": overview.now, "next": gate, "speed": overview.clock_speed})
        return
    text = tr(
        "It is {now} {clock}. Next: {gate} for {day}, at {time}.",
        now=moment_text(overview.now, profile.clock),
        clock=profile.clock_name,
        gate=stop.milestone.label,
        day=stop.day,
        time=moment_text(stop.time, profile.clock),
    )
    print(text)
    if speed := overview.clock_speed:
        print(
            tr(
                "It runs at {speed} times the real speed, while a window or a server has it open.",
                speed=speed,
            )
        )
