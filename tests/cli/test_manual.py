"""The manual's commands run, its links lead somewhere, and its names are those of the window."""

import re
from pathlib import Path
from urllib.parse import unquote

import polib
import pytest

from tests.support.paths import ROOT

DOCS = ROOT / "docs"
TRADER_PAGES = sorted(page.name for page in (DOCS / "trader").glob("*.md"))
ONE_FIELD = re.compile(r"([^{]+)(\{\w+\})([^{]*)")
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


def links(page):
    """The files that it links to or shows."""
    paths = re.findall(r"\]\(([^)#\s]+)", prose(page))
    return [(page.parent / path).resolve() for path in paths]


def test_every_picture_is_used():
    used = {target for page in [ROOT / "README.md", *DOCS.rglob("*.md")] for target in links(page)}
    assert [picture.name for picture in DOCS.rglob("*.png") if picture.resolve() not in used] == []


def test_the_trader_has_the_same_pages_in_romanian():
    assert sorted(page.name for page in (DOCS / "trader/ro").iterdir()) == TRADER_PAGES


@pytest.mark.parametrize("name", TRADER_PAGES)
def test_a_romanian_page_has_the_headings_steps_and_links_of_the_english_one(name):
    """Help finds a Romanian heading by its place among the headings."""

    def outline(page):
        return re.findall(r"^(#+ |\d+\. |- |\||!)", prose(page), re.MULTILINE)

    def in_romanian(target):
        translation = target.parent / "ro" / target.name
        return translation if translation.exists() else target

    english, romanian = DOCS / "trader" / name, DOCS / "trader/ro" / name
    assert outline(romanian) == outline(english)
    assert links(romanian) == [in_romanian(target) for target in links(english)]


@pytest.fixture(scope="module")
def window_words():
    """Each of the program's strings, with its Romanian forms. An ampersand only marks a menu's key."""
    return {
        english.replace("&", ""): [
            form.replace("&", "") for form in entry.msgstr_plural.values() or [entry.msgstr]
        ]
        for entry in polib.pofile(str(ROOT / "resources/translations/ro.po"))
        for english in filter(None, (entry.msgid, entry.msgid_plural))
    }


def romanian_for(name, window_words):
    """None if the program has no such string. A string's one field may hold a number or another string."""
    if name in window_words:
        return set(window_words[name])
    for template, forms in window_words.items():
        if parts := ONE_FIELD.fullmatch(template):
            before, field, after = parts.groups()
            value = name.removeprefix(before).removesuffix(after)
            if name == before + value + after and (value.isdigit() or value in window_words):
                shown = value if value.isdigit() else window_words[value][0]
                return {form.replace(field, shown) for form in forms}
    return None


def bold_names(page):
    spans = re.findall(r"\*\*(.+?)\*\*", " ".join(prose(page).split()))
    return {name for span in spans for name in span.split(" → ")}


@pytest.mark.parametrize("name", TRADER_PAGES)
def test_the_names_in_bold_are_the_windows_own_in_each_language(name, window_words):
    english = {word: romanian_for(word, window_words) for word in bold_names(DOCS / "trader" / name)}
    assert english
    assert [word for word, forms in english.items() if not forms] == []
    romanian = bold_names(DOCS / "trader/ro" / name)
    assert {word: forms for word, forms in english.items() if not forms & romanian} == {}
    assert romanian - set().union(*english.values()) == set()
