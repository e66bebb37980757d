"""The first run: three questions, from which a practice exchange is made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.home import Home
from terminal.exchange.embedded.folder import Founding
from terminal.market.parties import practice_eic
from terminal.models.background import Background
from terminal.shipped import LANGUAGES, MARKETS, set_language
from terminal.text import tr
from terminal.views.shell.sign_in import add_certificate
from terminal.views.widgets.basics import button, label
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form


class FirstRun(Form):
    def __init__(self, home: Home, background: Background, again: Callable[[], object]) -> None:
        introduction = tr(
            "The terminal will make a practice exchange on this computer, and a certificate for you. "
            "It has no connection to OPCOM or OPEM: nothing you do here is a real submission."
        )
        super().__init__(None, tr("Welcome to PZU Terminal"), tr("Create"), introduction)
        self._home, self._background, self._again = home, background, again
        self.body.insertWidget(0, label(tr("Welcome to PZU Terminal"), bold=True, scale=1.4))
        self.market = self.add(tr("Market"), Choice(MARKETS.items()))
        self.company = self.add(tr("Company"), QLineEdit())
        self.eic = self.add(tr("EIC"), QLineEdit(placeholderText=tr("Optional; needed only for exports")))
        self._pin = self.add_new_pin(tr("Choose a PIN"))
        invited = button(tr("I have a connection file from an operator…"), self._connect)
        self.body.addWidget(invited)
        for code, name in LANGUAGES.items():
            self.buttons.addButton(
                button(name, partial(self._speak, code)), self.buttons.ButtonRole.ResetRole
            )
        self.then_run(background, self._prepare, lambda _: again())

    def _prepare(self) -> Callable[[], None]:
        name = self.company.text()
        founding = Founding(
            self.market.value(), name, self.eic.text().strip() or practice_eic(name), self._pin()
        )
        return lambda: self._home.found_exchange(founding)

    def _speak(self, language: str) -> None:
        with telling_refusals(self):
            self._home.save_preferences(replace(self._home.preferences(), language=language))
            set_language(language)
            self._give_way()

    def _connect(self) -> None:
        add_certificate(self, self._home, self._background, lambda _: self._give_way())

    def _give_way(self) -> None:
        self._again()
        self.accept()
