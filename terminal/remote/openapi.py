"""The API's OpenAPI description, made from the types that the server really decodes and encodes."""

from typing import Any

import msgspec

from terminal.exchange.api.catalogue import REQUESTS, answer_type, name_of
from terminal.exchange.api.interface import ExchangeInfo
from terminal.remote.wire import PREFIX, Admission, Challenge, ChallengeWanted, Failure, SignedChallenge

Json = dict[str, Any]


def description() -> Json:
    routes: dict[str, tuple[Any, Any]] = {
        "exchange": (None, ExchangeInfo),
        "challenge": (ChallengeWanted, Challenge),
        "sign-in": (SignedChallenge, Admission),
        "sign-out": (None, None),
    } | {name_of(kind): (kind, answer_type(kind)) for kind in REQUESTS}
    types = [Failure, *(shape for pair in routes.values() for shape in pair)]
    schemas, components = msgspec.json.schema_components(types, ref_template="#/components/schemas/{name}")
    failure, paths = schemas[0], {}
    for (name, (kind, _)), asked, answer in zip(routes.items(), schemas[1::2], schemas[2::2], strict=True):
        operation: Json = {
            "operationId": name,
            "responses": {"200": _body(answer, "The answer"), "default": _body(failure, "A refusal")},
        }
        if kind:
            operation["requestBody"] = _body(asked, "The request")
        if kind in REQUESTS:
            operation |= {"security": [{"token": []}], "x-roles": sorted(kind.roles)}
        paths[f"{PREFIX}/{name}"] = {"get" if name == "exchange" else "post": operation}
    return {
        "openapi": "3.1.0",
        "info": {"title": "PZU Terminal exchange", "version": "1"},
        "paths": paths,
        "components": {
            "schemas": components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _body(schema: Json, text: str) -> Json:
    return {"description": text, "content": {"application/json": {"schema": schema}}}
