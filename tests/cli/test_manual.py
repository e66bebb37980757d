"""The manual's commands run, and its links lead somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.support.paths import ROOT

DOCS = ROOT / "docs"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page, language=None):
    found = FENCED.findall((DOCS / page).read_text(encoding="utf-8"))
    return [text for kind, text in found if language in (None, kind)]


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    ("page", "file", "page_with_the_file"),
    [
        ("commands.md", "offer.xml", "reference/files.md"),
        ("operator/class.md", "roster.csv", "operator/class.md"),
        ("reference/live-desk.md", "offer.xml", "reference/files.md"),
        ("reference/intraday.md", "basket.csv", "reference/intraday.md"),
        ("reference/bilateral.md", "basket.csv", "reference/intraday.md"),
    ],
)
def test_the_documented_commands_run(pzu, page, file, page_with_the_file):
    example = Path(file)
    example.write_text(blocks(page_with_the_file, example.suffix[1:])[0], encoding="utf-8")
    commands = re.findall(r"^pzu (.+)", "".join(blocks(page)), re.MULTILINE)
    assert commands
    for command in commands:
        pzu(command)


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda p: p.name)
def test_every_relative_link_and_image_exists(page):
    text = re.sub(r"`[^`]*`", "", prose(page))
    for link in re.findall(r"(?:\]\(|(?:src|href)=\")([^)\s\"]+)", text):
        if not re.match(r"\w+:", link):
            path, _, anchor = unquote(link).partition("#")
            target = page.parent / path if path else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link
