"""What an analyst meets before any manual: completion, help() and the objects as they print."""

import inspect

import terminal
from terminal.client import BilateralClient, IntradayClient
from tests.support.paths import CASES


def test_completion_offers_the_public_names_and_no_others():
    assert [name for name in dir(terminal) if not name.startswith("__")] == terminal.__all__
    assert terminal.__version__[0].isdigit()


def test_every_public_name_and_method_has_help():
    public = [getattr(terminal, name) for name in terminal.__all__ if name != "Side"]
    for kind in (terminal.Client, terminal.CheckedOffer, IntradayClient, BilateralClient):
        public += [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
    assert [member for member in public if not member.__doc__] == []


def test_a_book_is_read_by_its_name_too_and_its_result_prints_briefly():
    path = CASES / "books/child-carries-parent.json"
    book = terminal.read_book(str(path))
    assert book == terminal.read_book(path.read_bytes())
    assert repr(terminal.clear(book)).startswith("Clearing(welfare=")
