"""Balancing groups: asking to join or to lead one, the TSO's decision, and leaving."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.imbalance.responsibility import (
    AskForGroup,
    Brp,
    DecideMembership,
    EndMembership,
    ListBrps,
    ListMemberships,
    Membership,
    MembershipStatus,
)
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import FIRST_DAY, ONE_DAY
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[Sequence[Membership], Sequence[Brp]]


class GroupsScreen(ListScreen[_Loaded, Membership]):
    title = msg("Balancing groups")
    opens_on_first_row = True
    roles, entitlement = READERS_AND_TSO, Entitlement.BALANCE
    manual = "reference/after-trading.md#balancing-groups"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("There are no groups. In one, the members' surpluses and deficits cancel out.")
        )
        self.table.identity = lambda membership: membership.id
        self.table.list.tint = lambda membership: Tint.NOTE.colour if self._awaits_her(membership) else None
        self.figures = None if workspace.is_tso else self.add_headline()
        if workspace.is_trader:
            self.add_button(tr("Join a group…"), partial(self._ask, as_member=True), "users", main=True)
            self.add_button(tr("Invite a member…"), partial(self._ask, as_member=False))
            self.add_row_button(tr("Agree…"), self._agree, self._awaits_her)
        if workspace.is_tso:
            self.add_row_button(tr("Decide…"), self._decide, self._awaits_her, default=True)
        if workspace.desk.role in EndMembership.roles:
            self.add_row_button(tr("End…"), self._end, self._can_end)

    def query(self) -> Callable[[Desk], _Loaded]:
        return lambda desk: (desk.call(ListMemberships()), desk.call(ListBrps()))

    def rows(self, loaded: _Loaded) -> Sequence[Membership]:
        memberships, brps = loaded
        if self.figures:
            self.figures.show_figures(self._key_figures(brps[0]))
        return memberships

    def columns(self) -> Sequence[Column[Membership]]:
        return [
            Column(tr("Member"), lambda m: m.member_name),
            Column(tr("Leader"), lambda m: m.leader_name),
            Column(tr("First day"), lambda m: None if m.first_day == FIRST_DAY else m.first_day),
            Column(tr("Last day"), lambda m: m.last_day),
            Column(tr("Status"), lambda m: str(m.status.label)),
            Column(tr("Remark"), lambda m: m.remark),
        ]

    def _key_figures(self, own: Brp) -> list[KeyFigure]:
        if (terms := own.terms) is None:
            return [KeyFigure(tr("As a BRP"), tr("Not registered"), tr("The TSO registers BRPs."))]
        currency, most = self.profile.currency, terms.most_members
        standing = tr("Revoked from {day}", day=own.revoked_from) if own.revoked_from else tr("Registered")
        required = tr("Required: {amount}", amount=money_text(terms.guarantee_required, currency))
        return [
            KeyFigure(tr("As a BRP"), standing, ", ".join(str(each.label) for each in terms.activities)),
            KeyFigure(tr("Answers for you today"), own.leader or own.company),
            KeyFigure(
                tr("Your members today"),
                str(own.members),
                "" if most is None else tr("At most {most}", most=most),
            ),
            KeyFigure(tr("Guarantee with the TSO"), money_text(terms.guarantee_lodged, currency), required),
        ]

    def _awaits_her(self, membership: Membership) -> bool:
        if self.workspace.is_tso:
            return membership.status is MembershipStatus.AWAITS_TSO
        return membership.awaits(self.workspace.desk.eic)

    def _can_end(self, membership: Membership) -> bool:
        goes_on = membership.last_day is None or membership.last_day > self.workspace.today
        return membership.status.is_pending or (membership.status is MembershipStatus.APPROVED and goes_on)

    def _ask(self, *, as_member: bool) -> None:
        workspace, own = self.workspace, self.workspace.desk.eic
        introduction = tr(
            "The leader pays the TSO for the whole group. Both must ask, and then the TSO decides."
        )
        form = Form(self, tr("Balancing group"), tr("Send the request"), introduction)
        hint = tr("Leave it empty for a simulated leader") if as_member and workspace.info.practice else ""
        other = form.add(
            tr("The leader's EIC") if as_member else tr("The member's EIC"), QLineEdit(placeholderText=hint)
        )
        first = form.add(tr("First day"), DayField(workspace.today + ONE_DAY))

        def command() -> AskForGroup:
            member, leader = (own, other.text()) if as_member else (other.text(), own)
            return AskForGroup(member, leader, first.value())

        form.then_send(workspace, command)

    def _agree(self, m: Membership) -> None:
        command = AskForGroup(m.member, m.leader, m.first_day)
        ask(self, membership_text(m), {tr("Agree"): partial(self.workspace.send, command)})

    def _decide(self, m: Membership) -> None:
        form = Form(self, tr("Balancing group"), tr("Send the answer"), membership_text(m))
        approved = form.add(tr("Decision"), Choice([(True, tr("Approve")), (False, tr("Reject"))]))
        hint = (
            tr("The regulator's consent, or the reason for refusing")
            if m.needs_consent
            else tr("The reason for refusing")
        )
        remark = form.add(tr("Remark"), QLineEdit(placeholderText=hint))
        form.then_send(self.workspace, lambda: DecideMembership(m.id, approved.value(), remark.text()))

    def _end(self, m: Membership) -> None:
        form = Form(self, tr("End the membership"), tr("End it"), membership_text(m))
        last = form.add(tr("Last day"), DayField(self.workspace.today))
        form.then_send(self.workspace, lambda: EndMembership(m.id, last.value()))


def membership_text(m: Membership) -> str:
    return tr(
        "{member} in the group of {leader}, from {day}.",
        member=m.member_name,
        leader=m.leader_name,
        day=m.first_day,
    )
