"""Nothing that a release offered to programs is removed, renamed or made stricter."""

import copy
import json
from pathlib import Path

import pytest

from terminal.remote.openapi import description
from tests.releases import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/openapi.json"))

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def saved(release, name):
    return json.loads((release / name).read_text())


def breaks(old, new, path=""):
    """Where `new` lacks something of `old`. Prose may change, and lists of codes and roles may grow."""
    key = path.rpartition("/")[2]
    if isinstance(old, dict) and isinstance(new, dict):
        prose = () if key == "properties" else ("description", "summary")
        for name in old.keys() - prose:
            yield from breaks(old[name], new[name], f"{path}/{name}") if name in new else [f"{path}/{name}"]
    elif key in ("enum", "x-roles"):
        yield from (f"{path}/{value}" for value in old if value not in new)
    elif key == "required":  # a new field needs a default: older programs, and older servers, leave it out
        yield from (f"{path}/{value}" for value in set(old) ^ set(new))
    elif key == "anyOf":
        yield from (path for option in old if all(any(breaks(option, other)) for other in new))
    elif old != new:
        yield path


def test_the_first_release_is_pinned():
    assert RELEASES[0].name == "0.1.0"
    assert len(saved(RELEASES[0], "openapi.json")["paths"]) == 82


@each_release
def test_every_route_schema_and_field_is_still_described(release):
    assert sorted(breaks(saved(release, "openapi.json"), json.loads(json.dumps(description())))) == []


@pytest.mark.parametrize(
    ("spoil", "found"),
    [
        (lambda api: api["paths"].pop("/v1/get-board"), "/paths//v1/get-board"),
        (lambda api: api["components"]["schemas"]["Trade"]["properties"].pop("price"), "/price"),
        (lambda api: api["components"]["schemas"]["Side"]["enum"].remove("buy"), "/enum/buy"),
        (lambda api: api["components"]["schemas"]["GetBoard"]["required"].append("shape"), "/required/shape"),
        (
            lambda api: api["components"]["schemas"]["Step"]["properties"]["price"].update(type="number"),
            "/type",
        ),
    ],
)
def test_a_break_would_be_seen(spoil, found):
    spoil(spoilt := copy.deepcopy(released := saved(RELEASES[0], "openapi.json")))
    assert [path.endswith(found) for path in breaks(released, spoilt)] == [True]


@each_release
def test_every_command_takes_what_it_took_and_requires_no_more(release):
    now = surface.options()
    for name, then in saved(release, "options.json").items():
        for option, choices in then["takes"].items():
            assert set(choices) <= set(now[name]["takes"][option] or choices), (name, option)
        assert set(now[name]["requires"]) - set(then["requires"]) == set(), name


@each_release
def test_every_command_prints_the_keys_that_it_printed(release):
    now = surface.json_keys()
    lost = {line: set(keys) - set(now[line]) for line, keys in saved(release, "json-keys.json").items()}
    assert {line: keys for line, keys in lost.items() if keys} == {}


@each_release
def test_every_python_name_takes_what_it_took(release):
    now = surface.python_names()
    for name, then in saved(release, "python.json").items():
        ordered_then, ordered_now = (
            [p.rstrip("=") for p in parameters if not p.startswith("*, ")] for parameters in (then, now[name])
        )
        assert ordered_now[: len(ordered_then)] == ordered_then, name
        assert [p for p in then if p not in now[name] and f"{p}=" not in now[name]] == [], name
        assert [p for p in now[name] if p not in then and not p.endswith("=")] == [], name
