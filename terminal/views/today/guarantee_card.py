"""How much of her guarantee is free."""

from decimal import Decimal

from terminal.desk.reports.wording import money_text
from terminal.exchange.api.money import Guarantee
from terminal.market.amounts import rounded, rounded_down
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import label
from terminal.views.widgets.cards import Card
from terminal.views.widgets.marks import Gauge, OneLine


class GuaranteeCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        self._free, self._gauge, self._held = label(), Gauge(), OneLine(look="caption")
        super().__init__(tr("Guarantee"), self._gauge, self._held)
        self._workspace = workspace
        self.head.addStretch()
        self.head.addWidget(self._free)

    def show_guarantee(self, guarantee: Guarantee) -> None:
        currency = self._workspace.profile.currency
        if self._workspace.overview.free_guarantee is None:
            self._free.setText(tr("not entered"))
            self._held.say(tr("Enter it under Companies, to have offers checked."))
            self._gauge.show_share(0)
            return
        held = guarantee.validation - guarantee.free
        unpaid = sum((-one.outstanding for one in guarantee.unpaid if one.outstanding < 0), Decimal(0))
        self._free.setText(tr("{amount} free", amount=money_text(rounded_down(guarantee.free), currency)))
        intraday = guarantee.intraday.held if guarantee.intraday else Decimal(0)
        uses = (
            (held - intraday, tr("{amount} held by your bids", amount=money_text(held - intraday, currency))),
            (intraday, tr("{amount} for intraday", amount=money_text(intraday, currency))),
            (unpaid, tr("{amount} unpaid", amount=money_text(unpaid, currency))),
        )
        self._held.say("; ".join(text for amount, text in uses if rounded(amount)) or uses[0][1])
        self._gauge.show_share(float((held + unpaid) / (guarantee.validation + unpaid or 1)))
