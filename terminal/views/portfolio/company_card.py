"""One company in the review of prepared offers: its forecasts, its offers, and whatever needs her."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLayout

from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.checking import PreparedOffer
from terminal.desk.portfolio.drafting import OnEdit, last_sent
from terminal.desk.portfolio.preparing import PreparedCompany
from terminal.desk.portfolio.readiness import AssetReadiness
from terminal.desk.reports.wording import energy_text, money_text, power_text
from terminal.exchange.api.day_ahead.offers import OfferStatus, PortalState
from terminal.market.amounts import rounded
from terminal.market.offer import OfferKey, Side
from terminal.market.profile import MarketProfile
from terminal.market.terms import energy, guarantee_value, megawatts
from terminal.models.tints import Tint
from terminal.text import tr
from terminal.views.portfolio.states import state_tint
from terminal.views.widgets.basics import STRETCH, Banner, button, column, label, link, row, spaced
from terminal.views.widgets.cards import Card, Divider
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import clock_ticks, side_bars
from terminal.views.widgets.marks import OneLine, Pill, SideBadge, Sign
from terminal.views.widgets.theme import GAP

_CHART_SIZE = 330, 150
_PROBLEMS_SHOWN = 6


@dataclass(frozen=True, slots=True)
class CardActions:
    leave_out: Callable[[Asset, bool], object]
    settle_edit: Callable[[OfferKey, OnEdit], object]
    show_bids: Callable[[PreparedOffer], object]


class CompanyCard(Card):
    def __init__(self, company: PreparedCompany, profile: MarketProfile, actions: CardActions) -> None:
        super().__init__(company.name)
        self._company, self._profile, self._actions = company, profile, actions
        self.head.addWidget(self._state())
        self.head.addStretch()
        facts = spaced(column(self._forecasts()), 6)
        for checked in company.offers:
            facts.addWidget(Divider())
            facts.addLayout(self._offer(checked))
        if needed := sum(guarantee_value(one.offer, one.position.terms) for one in company.offers):
            amount = money_text(needed, profile.currency)
            facts.addWidget(label(tr("The bids hold {amount} of guarantee.", amount=amount), "quiet"))
        facts.addStretch()
        top = spaced(row(facts), 2 * GAP)
        top.setStretch(0, 1)
        if company.offers:
            top.addWidget(self._chart(), 0, Qt.AlignmentFlag.AlignTop)
        self.body.addLayout(top)
        self._add_remarks()

    def _state(self) -> Pill:
        if self._company.problems:
            return Pill(tr("Held back"), Tint.FAULT)
        if not self._company.to_send:
            return Pill(tr("Nothing new"))
        return (
            Pill(tr("Checked, with warnings"), Tint.NOTE)
            if self._company.warnings
            else Pill(tr("Checked"), Tint.GOOD)
        )

    def _forecasts(self) -> QLayout:
        grid = spaced(QGridLayout(), 4)
        grid.setHorizontalSpacing(8)
        grid.setColumnStretch(2, 1)
        for line, one in enumerate(self._company.readiness.assets):
            grid.addWidget(Sign(state_tint(one.state)), line, 0)
            grid.addWidget(label(one.asset.name), line, 1)
            grid.addWidget(OneLine(self._about(one), "quiet"), line, 2)
            if one.remarks:
                is_out = one.record.left_out
                text = tr("Take it back in") if is_out else tr("Leave it out of this day")
                grid.addWidget(link(text, partial(self._actions.leave_out, one.asset, not is_out)), line, 3)
        return grid

    @staticmethod
    def _about(one: AssetReadiness) -> str:
        state = f"{one.state.label}." if one.remarks else ""
        return f"{state} {one.change or ''}".strip()

    def _offer(self, checked: PreparedOffer) -> QLayout:
        offer, terms = checked.offer, checked.position.terms
        size = tr(
            "{energy}, at most {power}",
            energy=energy_text(rounded(energy(offer, terms), 3)),
            power=power_text(max(megawatts(offer, terms)), self._profile),
        )
        source = tr("your own draft") if checked.is_hers else checked.made_from
        state = _version_pill(checked)
        shown = link(tr("Show the bids"), partial(self._actions.show_bids, checked))
        return spaced(
            row(SideBadge(offer.side), label(size), OneLine(source, "quiet"), STRETCH, state, shown), 8
        )

    def _chart(self) -> Chart:
        chart, series = Chart(), []
        for checked in self._company.offers:
            offer = checked.offer
            signed = [offer.side.sign * mw for mw in megawatts(offer, checked.position.terms)]
            series.append(side_bars(str(offer.side.label), signed, offer.minutes, offer.side))
        chart.plot("", series, clock_ticks(self._profile.day(self._company.readiness.day).intervals(60), 6))
        chart.setMinimumSize(*_CHART_SIZE)
        return chart

    def _add_remarks(self) -> None:
        company = self._company
        for key in company.edited:
            settle = partial(self._actions.settle_edit, key)
            answers = (
                button(tr("Replace it"), partial(settle, OnEdit.REPLACE)),
                button(tr("Keep mine"), partial(settle, OnEdit.KEEP)),
            )
            if key.side is Side.SELL:
                text = tr("You have edited the sell offer by hand. Replace all of it with the prepared one?")
            else:
                text = tr("You have edited the buy offer by hand. Replace all of it with the prepared one?")
            self._say(Banner(Tint.NOTE, *answers), [text])
        if not company.edited:
            self._say(Banner(Tint.FAULT), [str(p.message) for p in company.problems[:_PROBLEMS_SHOWN]])
        self._say(Banner(Tint.NOTE), [str(warning.message) for warning in company.warnings])
        for note in company.notes:
            self.body.addWidget(label(str(note), "quiet", wrap=True))

    def _say(self, banner: Banner, lines: list[str]) -> None:
        self.body.addWidget(banner)
        banner.say("\n".join(lines))


def _version_pill(checked: PreparedOffer) -> Pill:
    sent, version = last_sent(checked.position), checked.version
    if checked.is_new or not sent:
        return Pill(tr("Version {version}", version=version))
    if sent.version.status is OfferStatus.PENDING:
        return Pill(tr("Version {version} awaits approval", version=version), Tint.NOTE)
    if sent.version.portal is PortalState.EXPORTED:
        return Pill(tr("Version {version} is exported", version=version), Tint.GOOD)
    return Pill(tr("Version {version} stands", version=version), Tint.GOOD)
