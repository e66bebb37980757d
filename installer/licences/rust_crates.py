"""The Rust crates that are compiled into a package, which its CycloneDX bill of materials lists.

The bill gives each crate's authors and the SPDX names of its licences, but not their texts.
"""

import json
import re
import textwrap
from importlib.metadata import Distribution
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

_PARAGRAPH_END = "\f"


class Crate(NamedTuple):
    name: str
    version: str
    terms: str  # like "MIT OR Apache-2.0"
    authors: str
    source: str

    @property
    def licences(self) -> set[str]:
        """Without their exceptions, which only make the terms milder."""
        return set(re.findall(r"[\w.+-]+", re.sub(r"WITH \S+", "", self.terms))) - {"AND", "OR"}


def crates_of(package: Distribution) -> list[Crate]:
    bills = [file for file in package.files or () if "sboms" in file.parts and file.suffix == ".json"]
    crates = [
        Crate(
            part["name"],
            part["version"],
            " AND ".join(
                entry.get("expression") or entry["license"]["id"] for entry in part.get("licenses", ())
            ),
            part.get("author", ""),
            next((link["url"] for link in part.get("externalReferences", ()) if link["type"] == "vcs"), ""),
        )
        for bill in bills
        for part in json.loads(bill.read_text(encoding="utf-8")).get("components", ())
        if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded"
    ]
    if unlicensed := [crate.name for crate in crates if not crate.terms]:
        raise SystemExit(
            f"{package.name} names no licence for {', '.join(unlicensed)}, so it cannot be bundled."
        )
    return crates


def standard_text(licence: str, spdx_list: Path) -> str:
    """`spdx_list` is a folder that holds the SPDX License List, with an XML file for each licence."""
    file = next(spdx_list.rglob(f"{licence}.xml"), None)
    text = ElementTree.parse(file).find(".//{*}text") if file else None
    if text is None:
        raise SystemExit(f"The SPDX License List in {spdx_list} has no text for {licence}.")
    words = re.sub(r" (?=[.,;:)])", "", re.sub(r"[^\S\f]+", " ", _words(text)))
    paragraphs = [licence, *filter(None, map(str.strip, words.split(_PARAGRAPH_END)))]
    return "\n\n".join(textwrap.fill(paragraph, 100) for paragraph in paragraphs) + "\n"


def _words(element: ElementTree.Element) -> str:
    tag = element.tag.rpartition("}")[2]
    if tag == "titleText":  # it runs all the titles in use together
        return ""
    words = (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)
    return words + _PARAGRAPH_END if tag in ("p", "item", "copyrightText") else words
