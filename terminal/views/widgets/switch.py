"""A few choices side by side, of which one is on."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from terminal.views.widgets.basics import button, row, spaced

Option = TypeVar("Option")


class Switch(QFrame, Generic[Option]):
    """A click only asks for an option. It comes on when the owner calls `mark`, which it may decline to."""

    def __init__(self, options: Mapping[Option, str], wanted: Callable[[Option], object]) -> None:
        super().__init__()
        self._wanted = wanted
        self.marked: Option | None = None
        self.buttons = {option: button(text, partial(self._ask, option)) for option, text in options.items()}
        for made in self.buttons.values():
            made.setCheckable(True)
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(spaced(row(*self.buttons.values()), 0, 1, 1, 1, 1))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def mark(self, chosen: Option | None) -> None:
        self.marked = chosen
        for option, made in self.buttons.items():
            made.setChecked(option == chosen)

    def _ask(self, option: Option) -> None:
        self.mark(self.marked)
        if option != self.marked:
            self._wanted(option)
