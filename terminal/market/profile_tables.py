"""Reads a profile from its tables: the shipped TOML with an operator's overrides, or a server's JSON."""

import tomllib
from collections.abc import Iterator
from typing import Any, get_args

import msgspec

from terminal.errors import UserError
from terminal.market.after_trading import FACTORS
from terminal.market.profile import MarketProfile
from terminal.market.rules import BilateralRules, IntradayRules, MarketRules, ProcurementRules, ScheduleRules
from terminal.market.settlement import Segment
from terminal.text import Message, excerpt, msg

Tables = dict[str, Any]

_DATED = ("price_min", "price_max", "vat", "fee", *FACTORS)
_KINDS = tuple(kind.__struct_config__.tag for kind in get_args(MarketRules))
_FIRST_MARKETS = ("intraday", "bilateral", "schedules")  # release 0.1.0 had their tables at the top


def parse_profile(shipped: str, overrides: str = "", *, live: bool = False) -> MarketProfile:
    """A misspelt key in an override is an error, not a setting that silently does nothing."""
    try:
        tables = tomllib.loads(shipped)
        for_live = tables.pop("live")
        tables = _merged(tables, for_live) if live else tables
        changes = _under_markets(tomllib.loads(overrides))
        tables = _spelt_out(_merged(_fitted(tables, changes), changes))
        profile = msgspec.convert(tables, MarketProfile)
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise UserError(msg("The market profile cannot be read: {cause}.", cause=error)) from error
    unknown = (
        msg("The market profile has no setting “{key}”.", key=key)
        for key in _unknown_keys(tables, msgspec.to_builtins(profile))
    )
    if faults := [*unknown, *_faults(profile)]:
        raise UserError(faults[0])
    return profile


def received_profile(tables: Tables) -> MarketProfile:
    """Passes over the keys, and the kinds of market, that only a newer release knows."""
    markets = {name: rules for name, rules in tables.get("markets", {}).items() if rules["kind"] in _KINDS}
    return msgspec.convert(tables | {"markets": markets}, MarketProfile)


def received_first_profile(tables: Tables) -> MarketProfile:
    """From a server of release 0.1.0."""
    return received_profile(_spelt_out(_under_markets(tables)))


def _fitted(shipped: Tables, changes: Tables) -> Tables:
    """Fits the shipped intraday market to overrides that do not name it, since they may be older than it.

    It drops the contracts that are too short for their resolutions, and all of it if it could not be paid.
    """
    now, intraday = shipped | changes, shipped["markets"].get("intraday")
    if not intraday or not isinstance(changes["markets"], dict) or "intraday" in changes["markets"]:
        return shipped
    settled = msgspec.convert(now["resolutions"], list[int])
    lengths = [minutes for minutes in intraday["minutes"] if minutes >= min(settled, default=0)]
    can_be_paid = intraday.get("currency") in (None, now["currency"], now["scale_currency"])
    return _merged(shipped, {"markets": {"intraday": {"minutes": lengths} if can_be_paid else False}})


def _under_markets(tables: Tables) -> Tables:
    rest = {name: table for name, table in tables.items() if name not in _FIRST_MARKETS}
    moved = {"markets": {name: tables[name] for name in _FIRST_MARKETS if tables.get(name) is not None}}
    return _merged(moved, rest)


def _merged(base: Tables, changes: Tables) -> Tables:
    """A table of dates adds to the figure's history. A plain figure replaces all of it."""
    merged = base | changes
    for key in base.keys() & changes.keys():
        old = _by_date(base[key]) if key in _DATED else base[key]
        if isinstance(old, dict) and isinstance(changes[key], dict):
            merged[key] = _merged(old, changes[key])
    return merged


def _by_date(figure: Any) -> Tables:
    return dict(figure) if isinstance(figure, dict) else {"earlier": figure}


def _spelt_out(tables: Tables) -> Tables:
    """A market's id is its table's name, and so is its kind unless it states one. `false` leaves it out."""
    markets = tables["markets"]
    if isinstance(markets, dict):
        markets = {
            name: {"kind": name} | _with_dates(rules) | {"id": name} if isinstance(rules, dict) else rules
            for name, rules in markets.items()
            if rules is not False
        }
    after = tables.get("after_trading")
    after = _with_dates(after) if isinstance(after, dict) else None if after is False else after
    return _with_dates(tables) | {"markets": markets, "after_trading": after}


def _with_dates(table: Tables) -> Tables:
    figures = {name: _by_date(table[name]) for name in _DATED if name in table}
    return table | {name: {"earlier": f.pop("earlier", None), "changes": f} for name, f in figures.items()}


def _unknown_keys(given: Tables, read: Tables) -> Iterator[str]:
    for key, value in given.items():
        if key not in read:
            yield key
        elif isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in _unknown_keys(value, read[key]))


def _faults(profile: MarketProfile) -> Iterator[Message]:
    gates = profile.gates
    if not gates.offers_open < gates.offers_close < gates.results < gates.notifications:
        yield msg("The market profile's gates must run in order: open, close, results, notifications.")
    if profile.after_trading:
        yield from profile.after_trading.faults()
    for rules in profile.markets.values():
        kind = rules.__struct_config__.tag
        # Their requests name no market.
        only_one = isinstance(rules, BilateralRules | ScheduleRules | ProcurementRules)
        if rules.id != kind and (only_one or rules.id in (*_KINDS, Segment.DAY_AHEAD)):
            yield msg("A market of the kind “{kind}” cannot have the id “{id}”.", kind=kind, id=rules.id)
        if profile.price_currency(rules.id) not in (profile.currency, profile.scale_currency):
            yield msg(
                "The market “{id}” is priced in {currency}, for which this exchange has no rate.",
                id=rules.id,
                currency=excerpt(profile.price_currency(rules.id)),
            )
        if isinstance(rules, IntradayRules) and min(rules.minutes) < profile.base_minutes:
            yield msg(
                "The market “{id}” has contracts shorter than the {minutes} minutes that are settled.",
                id=rules.id,
                minutes=profile.base_minutes,
            )
