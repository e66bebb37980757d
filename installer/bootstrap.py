"""Makes the terminal's own environment when it is missing or out of date, and runs a command in it.

Only the standard library is at hand here.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

from terminal.text import tr

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("PZU_VENV") or ROOT / ".venv").absolute()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

_CONSTRAINTS = ROOT / "constraints.txt"


class SetUpFailed(Exception):
    pass


def run(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    try:
        _prepare(with_tools=testing)
        if testing:
            on_all_cores = ["-n", "auto", "--dist", "worksteal"]
            return subprocess.call([PYTHON, "-m", "pytest", *on_all_cores, *arguments[1:]], cwd=ROOT)
        # With -P, Python imports nothing from the folder that the user happens to be in.
        command = [str(PYTHON), "-P", "-m", "terminal", *arguments]
        return subprocess.call(command) if os.name == "nt" else os.execv(PYTHON, command)
    except SetUpFailed as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _prepare(*, with_tools: bool) -> None:
    """A stamp is written last, so a set-up that was cut short is simply done again."""
    wanted = _fingerprint()
    stamps = [ENVIRONMENT / name for name in ("ready", "ready-with-tools")[: 1 + with_tools]]
    if PYTHON.exists() and all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(
        tr("Setting up PZU Terminal in {path}. This takes a minute, once.", path=ENVIRONMENT), file=sys.stderr
    )
    if not PYTHON.exists() or not _succeeds(PYTHON, "-m", "pip", "--version"):
        _require(
            [sys.executable, "-m", "venv", ENVIRONMENT],
            tr(
                "The environment could not be made. On Debian or Ubuntu, run: sudo apt install python3-venv\n"
                "If this folder is read-only, set PZU_VENV to a folder that is not."
            ),
        )
    project = f"{ROOT}[{'dev' if with_tools else 'server,postgres,token'}]"
    # pip splits a constraints path at spaces when it passes it on to the build, and a file URL has none.
    _require(
        [
            PYTHON,
            "-m",
            "pip",
            "install",
            "--disable-pip-version-check",
            "-c",
            _CONSTRAINTS.as_uri(),
            "-e",
            project,
        ],
        tr("The libraries could not be installed. Check the network and the free space, then try again."),
    )
    for stamp in stamps:
        stamp.write_text(wanted)


def _fingerprint() -> str:
    recipe = (ROOT / "pyproject.toml").read_bytes() + _CONSTRAINTS.read_bytes()
    return hashlib.sha256(os.fsencode(ROOT) + recipe).hexdigest()


def _succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def _require(command: list[str | Path], advice: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        last_words = (done.stderr or done.stdout).strip().splitlines()[-8:]
        raise SetUpFailed("\n".join([*last_words, "", advice]))
