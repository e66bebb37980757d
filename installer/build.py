"""Builds the desktop bundle for this system: `python -m installer.build`.

Only the standard library is at hand here; PyInstaller gets an environment of its own.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GNU_TEXTS = ("LGPL-3", "GPL-3")  # Qt's packages come without their licence, which is these two together


def main() -> int:
    options = _options()
    work, out = options.work.resolve(), options.out.resolve()
    python = work / "environment" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pins = ["-c", "constraints.txt", "-r", "installer/requirements.txt"]
    folders = ["--workpath", work, "--distpath", out]
    recipe = ["installer/pzu.spec", "--", options.gnu_texts.resolve()]
    steps = [
        [sys.executable, "-m", "venv", work / "environment"],
        [python, "-m", "pip", "install", "--quiet", *pins, "-e", ".[server,postgres,token]"],
        [python, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, *recipe],
    ]
    for step in steps:
        if code := subprocess.call(step, cwd=ROOT):
            return code
    print(f"The bundle is in {out}")
    return 0


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m installer.build", description="Build the bundle.")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where the bundle goes")
    parser.add_argument("--work", type=Path, default=ROOT / "build", help="where the build keeps its files")
    parser.add_argument(
        "--gnu-texts",
        type=Path,
        default=Path("/usr/share/common-licenses"),
        help="a folder with the licence texts LGPL-3 and GPL-3",
    )
    options = parser.parse_args()
    if not all((options.gnu_texts / name).is_file() for name in GNU_TEXTS):
        parser.error("Qt's licence must go with it. Give --gnu-texts a folder with files LGPL-3 and GPL-3.")
    return options


if __name__ == "__main__":
    sys.exit(main())
