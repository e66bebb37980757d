"""Starting a practice exchange over."""

from sqlalchemy import delete, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import ResetRehearsal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.clock import first_delivery_day, require_owner
from terminal.exchange.embedded.continuous import book_sync
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage import (
    balancing_tables,
    bilateral_tables,
    continuous_tables,
    day_ahead_tables,
    document_tables,
    imbalance_tables,
    priority_tables,
    procurement_tables,
    publication_tables,
)
from terminal.exchange.storage import tables as t
from terminal.text import msg

_REHEARSED = (  # in an order that their foreign keys allow
    t.objections,
    t.obligations,
    *day_ahead_tables.REHEARSED,
    *continuous_tables.REHEARSED,
    *bilateral_tables.REHEARSED,
    *document_tables.REHEARSED,
    *imbalance_tables.REHEARSED,
    *balancing_tables.REHEARSED,
    *priority_tables.REHEARSED,
    *procurement_tables.REHEARSED,
    *publication_tables.REHEARSED,
)


@handles(ResetRehearsal)
def reset_rehearsal(work: Work, request: ResetRehearsal) -> None:
    require_owner(work, msg("Only the owner of this practice exchange can start it over."))
    first_day = first_delivery_day(work.profile, request.now)
    for table in _REHEARSED:
        work.db.execute(delete(table))
    book_sync.rebuild_books(work)
    work.db.execute(
        update(t.exchange).values(
            clock=request.now,
            clock_speed=None,
            first_unfinished_day=first_day,
            halted=None,
            last_quoted=None,
            routines_ran=None,
        )
    )
    record(work, Action.REHEARSAL_RESET, EVERYONE, to=work.clock_text(request.now))
