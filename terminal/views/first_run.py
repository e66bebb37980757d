"""The first run: three questions, from which a practice exchange is made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.embedded.folder import Founding
from terminal.market.parties import practice_eic
from terminal.models.background import Background
from terminal.shipped import LANGUAGES, MARKETS, set_language
from terminal.text import msg, tr
from terminal.views.widgets.basics import button, label
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form


class FirstRun(Form):
    def __init__(self, home: Home, background: Background, again: Callable[[], object]) -> None:
        introduction = tr(
            "The terminal will make a practice exchange on this computer, and a certificate for you. "
            "It has no connection to OPCOM or OPEM: nothing you do here is a real submission."
        )
        super().__init__(None, tr("Welcome to PZU Terminal"), tr("Create"), introduction)
        self._home, self._again = home, again
        self.body.insertWidget(0, label(tr("Welcome to PZU Terminal"), bold=True, scale=1.4))
        self.market = self.add(tr("Market"), Choice(MARKETS.items()))
        self.company = self.add(tr("Company"), QLineEdit())
        self.eic = self.add(tr("EIC"), QLineEdit(placeholderText=tr("Optional; needed only for exports")))
        self.pin = self.add(tr("Choose a PIN"), pin_field())
        self.repeated = self.add(tr("Repeat the PIN"), pin_field())
        for code, name in LANGUAGES.items():
            self.buttons.addButton(
                button(name, partial(self._speak, code)), self.buttons.ButtonRole.ResetRole
            )
        self.then_run(background, self._prepare, lambda _: again())

    def _prepare(self) -> Callable[[], None]:
        if self.pin.text() != self.repeated.text():
            raise UserError(msg("The two PINs differ."))
        name = self.company.text()
        founding = Founding(
            self.market.value(), name, self.eic.text().strip() or practice_eic(name), self.pin.text()
        )
        return lambda: self._home.found_exchange(founding)

    def _speak(self, language: str) -> None:
        with telling_refusals(self):
            self._home.save_preferences(replace(self._home.preferences(), language=language))
            set_language(language)
            self._again()
            self.accept()
