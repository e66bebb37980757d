"""The API's OpenAPI description, made from the types that the server really decodes and encodes."""

import inspect
from typing import Any

import msgspec

from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.interface import answer_type, name_of
from terminal.exchange.api.pushes import Push
from terminal.market.profile import MarketProfile
from terminal.remote.wire import (
    FIRST_PROTOCOL,
    PREFIX,
    PROTOCOL_HEADER,
    Admission,
    Challenge,
    ChallengeWanted,
    Failure,
    Introduction,
    SignedChallenge,
)

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{name}"
# A schema is published under its class's name, except these. Names that were released never change.
_PUBLISHED_AS = {
    "Role": "terminal.auth.certificates.Role",
    "BidderRole": "terminal.matching.bilateral_auctions.Role",
    "ContinuousOrder": "Order",
    "Introduction": "ExchangeInfo",
    "FirstMarketProfile": "MarketProfile",
    "FirstBlockLimits": "BlockLimits",
    "FirstGateTimes": "GateTimes",
    "FirstPracticeFigures": "PracticeFigures",
    "FirstIntradayRules": "IntradayRules",
    "FirstBilateralRules": "BilateralRules",
    "FirstScheduleTimes": "ScheduleTimes",
}
_PROTOCOL = {
    "name": PROTOCOL_HEADER,
    "in": "header",
    "description": "State 2 if you can pass over actions, rules and segments that are not listed here.",
    "schema": {"type": "integer", "default": FIRST_PROTOCOL},
}
_OWN_ROUTES = {  # a request is described by its class's docstring
    "exchange": "Gives the exchange's name, its market's profile and its authority. It needs no sign-in.",
    "challenge": "Gives bytes to sign with a certificate's key. They serve once, within two minutes.",
    "sign-in": "Takes a signed challenge, and gives the token that every other request bears.",
    "sign-out": "Ends the sign-in whose token it bears.",
    "pushes": "Streams server-sent events, one whenever something that the caller may see has changed.",
}


def description() -> Json:
    routes: dict[str, tuple[Any, Any]] = {
        "exchange": (None, Introduction),
        "challenge": (ChallengeWanted, Challenge),
        "sign-in": (SignedChallenge, Admission),
        "sign-out": (None, None),
        "pushes": (None, Push),
    } | {name_of(kind): (kind, answer_type(kind)) for kind in REQUESTS}
    types = [Failure, *(shape for pair in routes.values() for shape in pair)]
    schemas, components = _published_schemas(types)
    failure, paths = schemas[0], {}
    for (name, (kind, _)), asked, answer in zip(routes.items(), schemas[1::2], schemas[2::2], strict=True):
        operation: Json = {
            "operationId": name,
            "description": _OWN_ROUTES.get(name) or inspect.cleandoc(kind.__doc__),
            "responses": {"200": _body(answer, "The answer"), "default": _body(failure, "A refusal")},
        }
        if kind:
            operation["requestBody"] = _body(asked, "The request")
        if kind in REQUESTS:
            operation |= {
                "security": [{"token": []}],
                "x-roles": sorted(kind.roles),
                "parameters": [_PROTOCOL],
            }
        if name == "pushes":
            operation["security"] = [{"token": []}]
            operation["responses"]["200"] = _body(answer, "Each event's data", "text/event-stream")
        paths[f"{PREFIX}/{name}"] = {"get" if name in ("exchange", "pushes") else "post": operation}
    return {
        "openapi": "3.1.0",
        "info": {"title": "PZU Terminal exchange", "version": "1"},
        "paths": paths,
        "components": {
            "schemas": components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _published_schemas(types: list[Any]) -> tuple[list[Json], Json]:
    schemas, components = msgspec.json.schema_components(types, ref_template=_REFERENCE)
    # On the wire, the first profile stands wherever an answer holds the whole one.
    whole_profile = msgspec.json.schema_components([MarketProfile])[1]
    published = {}
    for name, schema in components.items():
        if name not in whole_profile:
            public = _PUBLISHED_AS.get(name, name)
            published[public] = _renamed(schema) | {"title": public.rpartition(".")[2]}
    return list(map(_renamed, schemas)), published


def _renamed(schema: Any) -> Any:
    if isinstance(schema, list):
        return list(map(_renamed, schema))
    if not isinstance(schema, dict):
        return schema
    name = schema.get("$ref", "").rpartition("/")[2]
    reference = {"$ref": _REFERENCE.format(name=_PUBLISHED_AS[name])} if name in _PUBLISHED_AS else {}
    return {key: _renamed(value) for key, value in schema.items()} | reference


def _body(schema: Json, text: str, media_type: str = "application/json") -> Json:
    return {"description": text, "content": {media_type: {"schema": schema}}}
