"""A bundle gets the licence text of everything in it, or is not built."""

import json
from importlib.metadata import PathDistribution

import pytest

from installer.licences import debian
from installer.licences.debian import DebianTexts
from installer.licences.gathering import LicenceFolder

MIT = (
    '<l xmlns="http://www.spdx.org/license"><text><titleText>the MIT</titleText>'
    "<p>Permission is\n <alt>granted</alt> .</p><p>No warranty.</p></text></l>"
)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture
def gather(tmp_path, monkeypatch):
    """Installs a package of these files, and gathers its licences on a system that can download nothing."""
    monkeypatch.setattr(debian, "_output", lambda *_, **__: "")
    monkeypatch.setattr(LicenceFolder, "_add_python", lambda _: None)
    site, share = tmp_path / "site", tmp_path / "share"
    write(share / "doc/libpq5/copyright", "PostgreSQL's terms; see /usr/share/common-licenses/GPL-2.")
    write(share / "common-licenses/GPL-2", "The GPL")
    write(tmp_path / "spdx/MIT.xml", MIT)

    def run(name, files, *strays):
        files = {path.replace("@", f"{name}-1.dist-info"): text for path, text in files.items()}
        write(site / f"{name}-1.dist-info/METADATA", f"Name: {name}\nVersion: 1\n")
        write(site / f"{name}-1.dist-info/RECORD", "".join(f"{path},,\n" for path in files))
        shipped = [write(site / path, text) for path, text in files.items()]
        folder = LicenceFolder(tmp_path / "out", DebianTexts(tmp_path / "kept", share), tmp_path / "spdx")
        folder.fill([*shipped, *strays], [PathDistribution(site / f"{name}-1.dist-info")], own=[])
        found = (path for path in (tmp_path / "out").rglob("*") if path.is_file())
        return {path.relative_to(tmp_path / "out").as_posix(): path.read_text() for path in found}

    return run


def bill(terms):
    crate = {"name": "zip", "version": "9", "purl": "pkg:cargo/zip@9", "author": "Its authors"}
    return json.dumps({"components": [crate | {"licenses": [{"expression": terms}] if terms else []}]})


def test_a_package_brings_its_own_text_and_those_of_what_it_carries(gather):
    texts = gather(
        "driver",
        {
            "@/licenses/LICENSE": "Its own terms, and those of libblas*.so",
            "@/sboms/rust.json": bill("MIT WITH LLVM-exception"),
            "driver/core.cpython-311-x86_64-linux-gnu.so": "",
            "driver.libs/libpq-2d6290c1.so.5.18": "",
            "driver.libs/libblas64_-32a4b2a6.so": "",
        },
    )
    assert texts["driver/LICENSE"].startswith("Its own terms")
    assert texts["driver/PostgreSQL.txt"].startswith("PostgreSQL's terms")
    assert texts["common-licenses/GPL-2"] == "The GPL"
    assert "zip  9  MIT WITH LLVM-exception  Its authors" in texts["driver/Rust-crates.txt"]
    assert texts["spdx/MIT.txt"] == "MIT\n\nPermission is granted.\n\nNo warranty.\n"
    assert [line.split()[0] for line in texts["INDEX.txt"].splitlines()] == ["driver", "PostgreSQL", "1"]


@pytest.mark.parametrize(
    ("name", "files", "why"),
    [
        ("bare", {"bare.py": ""}, "bare comes without a licence text"),
        ("any", {"@/LICENSE": "", "any.libs/libodd-12.so.3": ""}, "carries libodd-12.so.3 without"),
        ("any", {"@/LICENSE": "", "any.libs/libldap-12.so.2": ""}, "Debian's package libldap-common"),
        ("uvloop", {"@/LICENSE": ""}, "Debian's package libuv1-dev"),
        ("any", {"@/LICENSE": "", "@/sboms/a.json": bill("")}, "names no licence for zip"),
        ("any", {"@/LICENSE": "", "@/sboms/a.json": bill("MIT AND Odd-1.0")}, "no text for Odd-1.0"),
    ],
)
def test_a_missing_text_stops_the_build(gather, name, files, why):
    with pytest.raises(SystemExit, match=why):
        gather(name, files)


def test_a_file_that_no_package_owns_stops_the_build(gather, tmp_path):
    with pytest.raises(SystemExit, match=r"libstray\.so is not known"):
        gather("any", {"@/LICENSE": ""}, write(tmp_path / "libstray.so", ""))


def test_the_texts_of_a_linux_build_serve_another_system(tmp_path):
    write(tmp_path / "kept/icu/72.1/LICENSE", "ICU's terms")
    texts = DebianTexts(tmp_path / "kept", share=tmp_path / "nowhere")
    assert texts.text("libicu-dev", "icu/*/LICENSE").read_text() == "ICU's terms"
