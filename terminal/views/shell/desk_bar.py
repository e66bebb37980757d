"""The strip at the top: the switch, her company, and in words and colour which exchange this is."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from terminal.exchange.api.gates import AdvanceClock
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import excerpt, tr
from terminal.views.shell.practice import advance
from terminal.views.widgets.basics import Banner, button, panel, row
from terminal.views.widgets.fields import Choice


class DeskBar(Banner):
    def __init__(self, workspace: Workspace) -> None:
        self.next = button("", lambda: advance(self, workspace))
        super().__init__(Tint.ACCENT, self.next)
        self._workspace, info = workspace, workspace.info
        self.company: Choice[str] = Choice()
        self.company.setAccessibleName(tr("Company"))
        self.company.activated.connect(self._choose_company)
        if workspace.is_trader:
            sides = row(self._side(tr("Live desk"), live=True), self._side(self._other_name(), live=False))
            sides.setSpacing(0)
            self.put_first(panel(row(sides, self.company)))
        self._list_companies()
        workspace.companies_changed.connect(self._list_companies)
        if info.live:
            self.say(
                tr("Live desk: your own record. You upload its files on the exchange's portal."), Tint.GOOD
            )
        elif info.practice:
            self.say(
                tr("Practice exchange: participants and prices are simulated. Nothing reaches OPCOM or OPEM.")
            )
        else:
            text = tr(
                "{name}: offers are firm on this exchange. Nothing reaches OPCOM or OPEM.", name=info.name
            )
            self.say(text, Tint.SECOND_ACCENT)
        self.next.setVisible(info.practice and workspace.desk.role in AdvanceClock.roles)
        workspace.ticked.connect(self._show_next)
        self._show_next()

    def _other_name(self) -> str:
        workspace = self._workspace
        is_practice = workspace.other_is_practice if workspace.info.live else workspace.info.practice
        return tr("Practice") if is_practice else tr("Served exchange")

    def _side(self, text: str, *, live: bool) -> QPushButton:
        is_here = live == self._workspace.info.live
        made = button(text, partial(self._switch, live))
        made.setCheckable(True)
        made.setChecked(is_here)
        made.clicked.connect(lambda: made.setChecked(is_here))  # the window itself changes, if it can
        font = made.font()
        font.setBold(is_here)
        made.setFont(font)
        return made

    def _switch(self, live: bool) -> None:
        if live != self._workspace.info.live:
            self._workspace.move_wanted.emit(Move(live))

    def _list_companies(self) -> None:
        workspace = self._workspace
        self.company.set_options((company.eic, excerpt(company.name)) for company in workspace.companies)
        self.company.choose(workspace.company_code)
        is_hers = any(company.eic == workspace.company_code for company in workspace.companies)
        self.company.setVisible(is_hers and workspace.is_trader and not workspace.desk.address)

    def _choose_company(self) -> None:
        chosen, workspace = self.company.value(), self._workspace
        self.company.choose(workspace.company_code)
        if chosen != workspace.company_code:
            workspace.move_wanted.emit(Move(workspace.info.live, chosen))

    def _show_next(self) -> None:
        stop = self._workspace.overview.next_stop
        time = f"{stop.time.astimezone(self._workspace.profile.clock):%H:%M}"
        self.next.setText(tr("Move the clock to {time}: {gate}", time=time, gate=stop.milestone.label))
