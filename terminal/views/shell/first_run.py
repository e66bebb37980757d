"""The first run: a few questions, from which a live desk and a practice exchange are made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.auth.certificates import Certificate
from terminal.desk.home import Home
from terminal.desk.switchboard import Seat, Switchboard
from terminal.exchange.embedded.folder import Founding
from terminal.market.parties import CAPACITY_PLACES, practice_eic
from terminal.models.background import Background
from terminal.shipped import LANGUAGES, MARKETS, set_language
from terminal.text import tr
from terminal.views.shell.sign_in import SignedIn, SignIn, add_certificate
from terminal.views.widgets.basics import button, label
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form


class FirstRun(Form):
    def __init__(
        self,
        home: Home,
        background: Background,
        again: Callable[[], object],
        signed_in: Callable[[SignedIn], object],
    ) -> None:
        introduction = tr(
            "The terminal makes two places on this computer: a live desk, which keeps the record of your "
            "real offers, and a practice exchange. It has no connection to OPCOM or OPEM: you upload its "
            "files there yourself."
        )
        super().__init__(None, tr("Welcome to PZU Terminal"), tr("Create"), introduction)
        self._home, self._background, self._again = home, background, again
        self.body.insertWidget(0, label(tr("Welcome to PZU Terminal"), look="title"))
        self.market = self.add(tr("Market"), Choice(MARKETS.items()))
        self.company = self.add(tr("Company"), QLineEdit())
        self.eic = self.add(tr("EIC"), QLineEdit(placeholderText=tr("Optional; needed only for exports")))
        self.capacity = self.add(
            f"{tr('Installed capacity')} (MW)",
            AmountField(CAPACITY_PLACES, hint=tr("Optional; a larger offer gets a warning")),
        )
        self._pin = self.add_new_pin(tr("Choose a PIN"))
        invited = button(tr("I have a connection file from an operator…"), self._connect)
        self.body.addWidget(invited)
        for code, name in LANGUAGES.items():
            self.buttons.addButton(
                button(name, partial(self._speak, code)), self.buttons.ButtonRole.ResetRole
            )
        self.then_run(background, self._prepare, lambda seat: signed_in(SignedIn(seat)))

    def _prepare(self) -> Callable[[], Seat]:
        name = self.company.text()
        eic = self.eic.text().strip() or practice_eic(name)
        founding = Founding(self.market.value(), name, eic, self._pin(), capacity=self.capacity.optional())
        return lambda: Switchboard(self._home).found_both(founding)

    def _speak(self, language: str) -> None:
        with telling_refusals(self):
            self._home.save_preferences(replace(self._home.preferences(), language=language))
            set_language(language)
            if isinstance(successor := self._again(), FirstRun):
                successor.market.choose(self.market.value())
                for new, old in zip(
                    successor.findChildren(QLineEdit), self.findChildren(QLineEdit), strict=True
                ):
                    new.setText(old.text())
            self.accept()

    def _connect(self) -> None:
        add_certificate(self, self._home, self._background, self._give_way)

    def _give_way(self, certificate: Certificate, pin: str) -> None:
        if isinstance(sign_in := self._again(), SignIn):
            sign_in.enter_with(certificate, pin)
        self.accept()
