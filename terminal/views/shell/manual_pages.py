"""The manual's pages: whom each is for, their order, and their translations.

A translation lies in a folder named for its language, beside the English page, and has the same headings in
the same order.
"""

import os
import re
from pathlib import Path

from terminal.shipped import LANGUAGES, MANUAL
from terminal.text import msg

AUDIENCES = {  # by the folder that holds their pages
    "trader": msg("For traders"),
    "operator": msg("For operators"),
    "developer": msg("For developers"),
    "reference": msg("Reference pages"),
}
INDEX = MANUAL / "README.md"

_CODE_BLOCK = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)


def audience_of(page: Path) -> str:
    """The index, the glossary and the other pages outside a folder count as reference."""
    folder = page.relative_to(MANUAL).parts[0]
    return folder if folder in AUDIENCES else "reference"


def language_of(page: Path) -> str:
    return page.parent.name if page.parent.name in LANGUAGES else "en"


def translated(page: Path, language: str) -> Path:
    """The page itself, where it has no translation."""
    translation = page.parent / language / page.name
    return translation if translation.is_file() else page


def translated_anchor(page: Path, anchor: str, language: str) -> str:
    pairs = zip(anchors_of(page), anchors_of(translated(page, language)), strict=True)
    return dict(pairs).get(anchor, "")


def pages_for(audience: str, language: str) -> list[Path]:
    """In the order of the index."""
    links = re.findall(r"\]\(([\w/-]+\.md)\)", INDEX.read_text(encoding="utf-8"))
    listed = dict.fromkeys([INDEX, *(MANUAL / link for link in links)])
    english = (page for page in listed if language_of(page) == "en")
    return [translated(page, language) for page in english if audience_of(page) == audience]


def linked_page(page: Path, link: str) -> Path | None:
    """None if the link leads out of the manual, such as to a source file."""
    target = Path(os.path.normpath(page.parent / link)) if link else page
    return target if target.suffix == ".md" and target.is_relative_to(MANUAL) and target.is_file() else None


def headings_of(page: Path) -> list[str]:
    """The first is the page's title."""
    return re.findall(r"^#+ (.+)", _CODE_BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)


def anchors_of(page: Path) -> list[str]:
    return [anchor_of(heading) for heading in headings_of(page)]


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
