"""What is open between her company and the TSO, for Today."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.imbalance.notifications import net_sold, still_open
from terminal.exchange.api.documents import DocumentKind, Invoice, IssuedDocument, ListDocuments, ListInvoices
from terminal.exchange.api.imbalance.notifications import ListNotifications, PhysicalNotification
from terminal.exchange.api.imbalance.responsibility import ListBrps, ListMemberships, Membership
from terminal.market.calendar import ONE_DAY


@dataclass(frozen=True, slots=True)
class OpenWithTheTso:
    unsent: PhysicalNotification | None = None  # tomorrow's, if she has traded for it
    outdated: PhysicalNotification | None = None  # tomorrow's, if a simulated forecast leaves energy open
    notes: Sequence[IssuedDocument] = ()  # imbalance notes that she can still object to
    debts: Sequence[Invoice] = ()
    invitations: Sequence[Membership] = ()


def open_with_the_tso(desk: Desk, today: date) -> OpenWithTheTso:
    if not (desk.profile.after_trading and desk.role.has_company and desk.call(ListBrps())[0].terms):
        return OpenWithTheTso()
    tomorrows = desk.call(ListNotifications(today + ONE_DAY))[0]
    notes = desk.call(ListDocuments(kind=DocumentKind.IMBALANCE_NOTE))
    return OpenWithTheTso(
        tomorrows if not tomorrows.version and any(net_sold(tomorrows)) else None,
        tomorrows if tomorrows.simulated_outlook and any(still_open(tomorrows)) else None,
        [note for note in notes if note.can_be_objected_to(today)],
        [invoice for invoice in desk.call(ListInvoices()) if invoice.total < 0 and invoice.outstanding],
        [membership for membership in desk.call(ListMemberships()) if membership.awaits(desk.eic)],
    )
