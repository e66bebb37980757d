import json
import shlex
from types import SimpleNamespace

import pytest

from terminal.cli import main
from tests.support.market import PIN
from tests.support.paths import CASES


@pytest.fixture
def pzu(capsys, monkeypatch, tmp_path):
    """Runs a command line in a scratch folder. `@name` stands for a file among the cases."""
    monkeypatch.setenv("PZU_PIN", PIN)
    monkeypatch.setenv("PZU_DEBUG", "1")
    monkeypatch.chdir(tmp_path)

    def run(line, *more, code=0):
        words = [str(CASES / word[1:]) if word.startswith("@") else word for word in shlex.split(line)]
        exit_code = main([*words, *map(str, more)])
        out, err = capsys.readouterr()
        assert exit_code == code, out + err
        return json.loads(out) if "--json" in words else SimpleNamespace(out=out, err=err)

    return run
