import re
import subprocess
import sys

import pytest

import terminal
from tests.matching.day_ahead.books import book, sell
from tests.support.paths import ROOT


def test_every_public_name_loads_and_no_other_does():
    assert [getattr(terminal, name).__name__ for name in terminal.__all__] == terminal.__all__
    assert set(terminal.__all__) <= set(dir(terminal))
    assert not hasattr(terminal, "Relaxation")


def test_a_book_can_be_made_without_loading_the_solver():
    program = "import sys, terminal; terminal.Book; print({'numpy', 'highspy'} & set(sys.modules))"
    loaded = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert loaded.stdout.strip() == "set()"


def test_a_float_is_refused_as_such():
    order = terminal.Order("plant", "RO", terminal.Side.SELL, 1, 1, 0.1, sell("", 1, 1).quantity)
    with pytest.raises(terminal.BrokenBook, match=r"Order plant: .*float"):
        book(order)


def test_the_example_in_the_docs_prints_what_they_say(capsys):
    page = (ROOT / "docs" / "developer" / "clearing.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(example)
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", example, re.MULTILINE)
