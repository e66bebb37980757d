"""Saves data folders that hold a little of everything: `python -m tests.releases.save 0.2.0`.

Every later release must open them. They have made-up companies, and no private key.
"""

import json
import sys
import zipfile
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.releases.folders import FOLDERS, contents


def save(release):
    target = Path(__file__).parent / release
    target.mkdir()
    for name, (fill, _) in FOLDERS.items():
        with TemporaryDirectory() as scratch, chdir(scratch):
            fill(folder := Path(scratch) / "home")
            with zipfile.ZipFile(target / f"{name}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for path in sorted(p for p in folder.rglob("*") if p.suffix in (".db", ".json", ".toml")):
                    archive.write(path, path.relative_to(folder))
                archive.writestr("expected.json", json.dumps(contents(name, folder), indent=1))


if __name__ == "__main__":
    save(sys.argv[1])
