"""The people who trade on a class's practice exchange."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

MOST_STUDENTS = 200


@dataclass(frozen=True, slots=True)
class Student:
    name: str
    company: str  # those who name the same one are a team
    guarantee: Decimal | None = None  # her company's; by default the profile's figure for practice


def name_key(name: str) -> str:
    """Two names are the same if they differ only in case or spacing."""
    return " ".join(name.casefold().split())


def guarantees_by_company(students: Iterable[Student]) -> dict[str, Decimal]:
    """By the keys of their names. One row is enough to give a team's."""
    return {name_key(s.company): s.guarantee for s in students if s.guarantee is not None}
