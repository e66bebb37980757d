import re

from terminal.remote.openapi import description


def test_every_route_is_described_in_sentences():
    """A request without a docstring has its signature in that place, which is no description."""
    texts = {
        path: operation["description"]
        for path, methods in description()["paths"].items()
        for operation in methods.values()
    }
    assert len(texts) > 82
    assert [path for path, text in texts.items() if not re.fullmatch(r"[A-Z].+\.", text, re.S)] == []
    assert len(set(texts.values())) == len(texts)
