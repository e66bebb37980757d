"""Sets of codes that grow from release to release."""

from enum import StrEnum
from typing import Self


class OpenCode(StrEnum):
    """A code that only a newer release, or only one exchange's profile, knows is carried along as it is."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, str):
            return None
        code = str.__new__(cls, value)
        code._name_ = code._value_ = value
        return code

    @property
    def is_known(self) -> bool:
        return type(self).__members__.get(self.name) is self
