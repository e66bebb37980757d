"""A tender in words: its terms, and where it stands for the one who looks at it."""

from decimal import Decimal

from terminal.desk.reports.wording import power_text, price_text
from terminal.exchange.api.procurement.tenders import LotOffer, Procurement, ProcurementLot
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementStage
from terminal.market.profile import MarketProfile
from terminal.matching.procurement.products import WeeklyHours
from terminal.text import readable, tr
from terminal.views.procurement.fields import hours_text


def heading(tender: Procurement) -> str:
    return tr("Tender {id}: {title}", id=tender.id, title=tender.terms.title)


def _short(megawatts: Decimal) -> str:
    return readable(f"{megawatts.normalize():f}")


def quantity_text(terms: LotTerms) -> str:
    if terms.quantity is None:
        return tr("Open-ended")
    if terms.minimum and terms.step:
        return tr(
            "{low}–{high} MW, by {step}",
            low=_short(terms.minimum),
            high=_short(terms.quantity),
            step=_short(terms.step),
        )
    return f"{_short(terms.quantity)} MW"


def _delivery_text(hours: WeeklyHours) -> str:
    if hours.working_days == hours.other_days:
        return tr("{hours} every day", hours=hours_text(hours.working_days))
    parts = []
    if hours.working_days:
        parts.append(tr("{hours} on working days", hours=hours_text(hours.working_days)))
    if hours.other_days:
        parts.append(tr("{hours} on days off", hours=hours_text(hours.other_days)))
    return ", ".join(parts)


def terms_text(tender: Procurement, lot: ProcurementLot, profile: MarketProfile) -> str:
    terms = tender.terms
    parts = [
        tr(
            "Delivery: {hours}, {count} h in all.",
            hours=_delivery_text(lot.terms.weekly_hours),
            count=lot.hours,
        ),
        tr("Deadline: {time}.", time=profile.clock_text(terms.deadline)),
        tr("Bidders needed: {count}.", count=lot.min_bidders),
        tr("Prices in {currencies}.", currencies=", ".join((profile.currency, *terms.currencies))),
        *(f"1 {code} = {readable(str(rate))} {profile.currency}." for code, rate in tender.rates.items()),
    ]
    if tender.repeats:
        parts.append(tr("It repeats tender {id}.", id=tender.repeats))
    return " ".join(parts)


def winning_prices_text(lot: ProcurementLot, currency: str) -> str:
    if not lot.winning_prices:
        return ""
    low, high = (price_text(end(lot.winning_prices), currency) for end in (min, max))
    return tr("As things stand, the winning prices are from {low} to {high}.", low=low, high=high)


def standing_text(tender: Procurement, lot: ProcurementLot, profile: MarketProfile) -> str:
    """What has happened last, or happens next."""
    if lot.failure:
        return str(lot.failure)
    if lot.contracted is not None:
        return _result_text(lot, profile)
    until = profile.clock_text(tender.stage_ends) if tender.stage_ends else ""
    prices = winning_prices_text(lot, profile.currency)
    text = {
        ProcurementStage.ANNOUNCED: tr("Offers are taken from {time}.", time=until),
        ProcurementStage.BIDDING: tr("Sealed offers are taken until {time}.", time=until),
        ProcurementStage.CLOSED: tr(
            "The deadline has passed. The offers stay sealed until the buyer opens them."
        ),
        ProcurementStage.OPENED: f"{tr('The buyer must award it before {time}.', time=until)} {prices}",
        ProcurementStage.OPEN_ROUND: f"{tr('Prices can be lowered until {time}.', time=until)} {prices}",
        ProcurementStage.SIGNING: tr("The winners must sign before {time}.", time=until),
    }.get(tender.stage, "")
    return f"{text} {lot.barred}" if lot.barred and not tender.own else text


def _result_text(lot: ProcurementLot, profile: MarketProfile) -> str:
    if not lot.contracted or lot.average_price is None:
        return tr("No contract was signed.")
    return tr(
        "{quantity} were contracted, at an average of {price}.",
        quantity=power_text(lot.contracted, profile),
        price=price_text(lot.average_price, profile.currency),
    )


def offer_remark(offer: LotOffer) -> str:
    remarks = [str(offer.refusal or "")]
    if not offer.divisible:
        remarks.append(tr("Indivisible."))
    if offer.price != offer.sealed_price:
        remarks.append(tr("Lowered from {price}.", price=offer.sealed_price))
    return " ".join(filter(None, (*remarks, offer.source)))
