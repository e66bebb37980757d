"""Sending a unit's offer, and declaring its availability."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.balancing import unit_offers
from terminal.desk.balancing.sending import send_days
from terminal.desk.reports.wording import long_day, power_text, price_text
from terminal.errors import UserError
from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.balancing.units import DeclareAvailability, SubmitBalancingOffer, UnitDay
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_from
from terminal.market.offer import Offer
from terminal.matching.balancing.units import HOUR_MINUTES
from terminal.matching.imbalance.notifications import FINAL_BEFORE
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.bidding import tell_outcome
from terminal.views.editor.importing import import_quantities
from terminal.views.widgets.basics import Banner
from terminal.views.widgets.cards import FigureList, KeyFigure
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.hourly_form import HourlyForm


def review_and_send(parent: QWidget, workspace: Workspace, unit_day: UnitDay, offer: Offer) -> None:
    if unit_day.obstacle:
        raise UserError(unit_day.obstacle)
    if not offer.steps:
        raise UserError(
            msg("The offer has no bids. Enter a quantity; to withdraw an offer, cancel it instead.")
        )
    profile, code, day, today = workspace.profile, unit_day.unit.code, unit_day.day, workspace.today
    title = tr("Balancing offer of {unit} for {day}", unit=code, day=day)
    form = Form(
        parent,
        title,
        tr("Submit"),
        tr("The offer is firm. If you include later days, it replaces any offer that they have."),
    )
    prices, figures = [step.price for step in offer.steps], FigureList()
    figures.show_figures(
        [
            KeyFigure(tr("Hours with an offer"), f"{len(offer.curves())} / {len(unit_day.hours)}"),
            KeyFigure(
                tr("Highest total"), power_text(max(unit_offers.offered_by_hour(offer, unit_day)), profile)
            ),
            KeyFigure(tr("Lowest price"), price_text(min(prices), profile.currency)),
            KeyFigure(tr("Highest price"), price_text(max(prices), profile.currency)),
        ]
    )
    form.body.insertWidget(1, figures)
    last_open = today + (day - profile.date_of(unit_day.opens))
    through = form.add(
        tr("Every day through"), Choice((d, long_day(d, today)) for d in days_from(day, last_open))
    )
    form.body.addWidget(warnings := Banner(Tint.NOTE))
    warnings.say("\n".join(map(str, unit_offers.offer_warnings(offer, unit_day, profile))))

    def prepare() -> Callable[[], BidOutcome]:
        own = SubmitBalancingOffer(code, day, unit_offers.as_pairs(offer, profile), unit_day.version)
        later = days_from(day + ONE_DAY, through.value())
        return partial(
            send_days,
            workspace.desk,
            own,
            [SubmitBalancingOffer(code, d, unit_offers.as_pairs(offer, profile, d)) for d in later],
        )

    form.finished.connect(workspace.look)
    form.then_run(workspace.calls, prepare, partial(tell_outcome, workspace))


def declare_availability(parent: QWidget, workspace: Workspace, unit_day: UnitDay) -> None:
    code, day, now = unit_day.unit.code, workspace.profile.day(unit_day.day), workspace.overview.now
    introduction = tr(
        "Type the MW that {unit} has available on {day}. The schedule is optional: without one, "
        "a generator takes its share of the production that you notified.",
        unit=code,
        day=day.date,
    )
    form = HourlyForm(parent, tr("Availability"), tr("Declare"), introduction, day)
    hours, before = day.intervals(HOUR_MINUTES), [hour.scheduled for hour in unit_day.hours]
    begun, final = sum(h.start <= now for h in hours), sum(h.start - FINAL_BEFORE < now for h in hours)
    available = form.add_column(tr("Available"), [hour.available for hour in unit_day.hours], locked=begun)
    scheduled = form.add_column(tr("Schedule"), before if unit_day.own_schedule else (), locked=final)
    form.add_column(tr("Current schedule"), before, locked=len(hours))
    key = unit_offers.grid_key(day.date)
    for text, target in ((tr("Import availability…"), available), (tr("Import a schedule…"), scheduled)):
        form.add_tool(
            text, partial(import_quantities, form, workspace, f"{code}: {target.title}", key, target.fill)
        )

    def command() -> DeclareAvailability:
        megawatts, typed, planned = list[Decimal](), scheduled.optional(), None
        for hour, figure in enumerate(available.optional(), 1):
            if figure is None:
                raise UserError(msg("Hour {hour}: type the available MW, or 0 if there are none.", hour=hour))
            megawatts.append(figure)
        if any(figure is not None for figure in typed):
            planned = tuple(old if new is None else new for new, old in zip(typed, before, strict=True))
        return DeclareAvailability(code, day.date, tuple(megawatts), planned)

    form.then_send(workspace, command)
