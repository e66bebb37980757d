"""`pzu prepare` and `pzu live prepare`: from the newest forecasts to checked files, with nobody to ask."""

from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Annotated

import typer

from terminal.cli.options import Eic, Json, OptionalDay, Rate
from terminal.cli.output import print_json, print_problems, print_warning
from terminal.cli.portfolio.desks import at_desk, day_or_tomorrow
from terminal.cli.portfolio.reports import open_questions
from terminal.desk.desk import Desk
from terminal.desk.live.results import take_published
from terminal.desk.portfolio.drafting import OnEdit
from terminal.desk.portfolio.preparing import PrepareChoices, company_codes, company_desks, prepare_company
from terminal.desk.portfolio.sending import SentCompany, send_company
from terminal.desk.reports import day_ahead_json, portfolio_json
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg, tr

app = typer.Typer()


@app.command()
def prepare(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR", help=tr("Save the offer files here."))],
    day: OptionalDay = None,
    edited: Annotated[
        OnEdit | None, typer.Option(help=tr("What becomes of a draft that was edited by hand."))
    ] = None,
    accept_doubts: Annotated[
        bool, typer.Option("--accept-doubts", help=tr("Bid on stale or doubtful forecasts too."))
    ] = False,
    fetch: Annotated[
        bool, typer.Option("--fetch", help=tr("On the live desk, first fetch the rate and the prices."))
    ] = False,
    rate: Rate = None,
    eic: Eic = None,
    json: Json = False,
) -> None:
    with at_desk(context, eic, any_company=True) as desk:
        if not desk.is_live and (rate or fetch):
            raise typer.BadParameter(tr("--rate and --fetch are for “pzu live prepare”."))
        switchboard, own_code = Switchboard.around(desk), desk.home.companies.real_code(desk.eic)
        if not (codes := [code for code in company_codes(switchboard, desk) if not eic or code == own_code]):
            adding = "pzu live portfolio asset" if desk.is_live else "pzu portfolio asset"
            raise UserError(msg("There are no assets yet. Add one with “{command}”.", command=adding))
        choices = PrepareChoices(day_or_tomorrow(desk, day), rate, other_edits=edited)
        if not day and desk.call(GetOverview()).next_closure.day > choices.day:
            # An afternoon's forecast would go on the record as a version that the portal never had.
            raise UserError(msg("Tomorrow's gate has closed. To prepare it all the same, give --day."))
        remarks = _catch_up(desk, fetch) if desk.is_live else _not_for_the_portal(desk)
        done = [
            _prepared(own, choices, out, accept_doubts) for own in company_desks(switchboard, desk, codes)
        ]
    for remark in remarks:
        print_warning(remark)
    problems = [problem for result in done for problem in _named(result, _problems(result))]
    if json:
        warnings = [warning for result in done for warning in _named(result, result.company.warnings)]
        companies = [_company_json(result, desk.profile) for result in done]
        facts = {"day": choices.day, "live": desk.is_live, "companies": companies, "notes": remarks}
        print_json(day_ahead_json.verdict(problems, warnings) | facts)
    else:
        for result in done:
            _print_company(result)
    if problems:
        raise typer.Exit(1)


def _catch_up(desk: Desk, fetch: bool) -> list[Message]:
    from terminal.desk.live.catching_up import CatchingUp
    from terminal.feeds import FeedAddresses

    addresses = FeedAddresses.with_changes(desk.home.preferences().feed_addresses)
    failures = CatchingUp(desk.home).run(desk, addresses, Event()) if fetch else []
    return [*failures, *take_published(desk)]


def _not_for_the_portal(desk: Desk) -> list[Message]:
    text = msg(
        "These files are not for the portal: they lack the live desk's contracts. Use “pzu live prepare”."
    )
    return [text] if desk.home.has_live_desk() else []


def _prepared(desk: Desk, choices: PrepareChoices, folder: Path, accept_doubts: bool) -> SentCompany:
    company = prepare_company(desk, choices)
    if company.problems:
        return SentCompany(company, {})
    doubtful = [one.asset.name for one in company.readiness.in_doubt]
    if doubtful and not accept_doubts:
        text = msg(
            "The forecasts of {assets} are in doubt. Mend them, or give --accept-doubts.",
            assets=", ".join(doubtful),
        )
        return SentCompany(company, {}, text)
    return send_company(desk, company, folder)


def _problems(result: SentCompany) -> list[Problem]:
    texts = [result.failure] if result.failure else []
    texts += [msg("Choose --edited keep or --edited replace.")] if result.company.edited else []
    return [*result.company.problems, *(Problem(Rule.PORTFOLIO, text) for text in texts)]


def _named(result: SentCompany, problems: list[Problem]) -> list[Problem]:
    name = result.company.name
    return [replace(p, message=msg("{company}: {fault}", company=name, fault=p.message)) for p in problems]


def _notes(result: SentCompany) -> list[Message]:
    return [*result.company.notes, *open_questions(result.company.readiness)]


def _company_json(result: SentCompany, profile: MarketProfile) -> day_ahead_json.Json:
    company = result.company
    return day_ahead_json.verdict(_problems(result), company.warnings) | {
        "eic": company.eic,
        "name": company.name,
        "forecasts": [portfolio_json.forecast(one, profile) for one in company.readiness.assets],
        "files": [
            portfolio_json.offer(one) | {"path": str(path)}
            for one in company.offers
            if (path := result.sent.get(one.offer.side))
        ],
        "notes": _notes(result),
    }


def _print_company(result: SentCompany) -> None:
    company = result.company
    print(f"{company.name}, {company.eic}")
    for one in company.readiness.assets:
        print(f"{one.asset.name}: {one.state.label}. {one.change or ''}".strip())
    print_problems(_problems(result), company.warnings)
    for note in _notes(result):
        print(note)
    for checked in company.offers:
        if path := result.sent.get(checked.offer.side):
            print(tr("Saved {path}", path=path) if checked.is_new else tr("{path} is unchanged.", path=path))
    if not result.sent:
        print(tr("No file was saved."))
    print()
