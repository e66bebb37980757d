"""What each release stored still opens, whole."""

import json
import zipfile
from pathlib import Path

import pytest

from tests.releases.reading import contents

SAVED = sorted(Path(__file__).parent.glob("*/*.zip"))


def as_far_as(expected, found):
    """`found`, less the keys that were added since."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: as_far_as(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return [as_far_as(*pair) for pair in zip(expected, found, strict=True)]
    return found


def test_there_is_a_folder_for_each_market():
    assert {path.stem for path in SAVED} == {"ro", "md"}


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_saved_folder_reads_as_it_did(path, tmp_path):
    with zipfile.ZipFile(path) as archive:
        assert not [name for name in archive.namelist() if ".p12" in name]
        archive.extractall(tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())
    assert expected["VerifyAudit"][0]["broken_at"] is None
    assert as_far_as(expected, contents(tmp_path, path.stem)) == expected
