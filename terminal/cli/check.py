"""`pzu check`, and the verdict on an offer file that other commands print too."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import typer

from terminal.cli.options import Blocks, Json, Market, OfferFile, Rate
from terminal.cli.output import print_json, print_problems
from terminal.desk.reports import day_ahead_json
from terminal.files import read_file
from terminal.market.amounts import exact, grouped
from terminal.market.blocks import BlockDefinition
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms, energy, guarantee_value
from terminal.shipped import load_profile
from terminal.text import Message, msg, tr, trn
from terminal.xml.offer_document import OfferDocument
from terminal.xml.offer_reader import read_offer

app = typer.Typer()


@app.command()
def check(
    file: OfferFile, market: Market = "ro", rate: Rate = None, block: Blocks = None, json: Json = False
) -> None:
    document, terms = read_with_terms(file, market, rate, block)
    conclude(document.offer, terms, document.check(terms), document.warnings, json)


def read_with_terms(
    file: Path, market: str, rate: Decimal | None, definitions: Sequence[BlockDefinition] | None
) -> tuple[OfferDocument, Terms]:
    """An offer file, and the market's own terms for its delivery day."""
    profile = load_profile(market)
    document = read_offer(read_file(file), profile)
    return document, Terms.standard(profile, document.day, rate, tuple(definitions or ()))


def conclude(
    offer: Offer | None,
    terms: Terms,
    problems: Sequence[Problem],
    warnings: Sequence[Problem],
    json: bool,
    notes: Sequence[Message] = (),
) -> None:
    """Prints the verdict on an offer, and exits with 1 if it has faults."""
    warnings = [*warnings, *scale_warning(terms)]
    if json:
        more = {"notes": notes} if notes else {}
        print_json(day_ahead_json.verdict(problems, warnings) | day_ahead_json.offer(offer, terms) | more)
    else:
        for note in notes:
            print(note)
        print_problems(problems, warnings)
        print(_summary(offer, terms, len(problems)))
    if problems:
        raise typer.Exit(1)


def scale_warning(terms: Terms) -> list[Problem]:
    unchecked = msg("The price scale was not checked, since no rate was given. Give one with --rate.")
    return [] if terms.scale else [Problem(Rule.NO_RATE, unchecked)]


def _summary(offer: Offer | None, terms: Terms, faults: int) -> str:
    if faults or offer is None:
        return trn("The offer has {count} fault.", "The offer has {count} faults.", faults)
    return tr(
        "{offer} is valid. Pairs: {steps}, blocks: {blocks}, {energy} MWh, guarantee: {value} {currency}.",
        offer=offer.key.label,
        steps=len(offer.steps),
        blocks=len(offer.blocks),
        energy=exact(energy(offer, terms)),
        value=grouped(guarantee_value(offer, terms)),
        currency=terms.profile.currency,
    )
