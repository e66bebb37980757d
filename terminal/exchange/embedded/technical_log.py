"""The technical log: what happened without touching the market."""

from collections.abc import Iterable

from sqlalchemy import insert

from terminal.exchange.api.trail import Category, ListLog, LogEntry, Severity
from terminal.exchange.embedded.audit import page
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.text import Message


def log(
    work: Work, severity: Severity, category: Category, message: Message, details: Iterable[Message] = ()
) -> None:
    work.db.execute(
        insert(t.technical_log).values(
            time=work.now,
            day=work.today,
            audience=work.caller.audience,
            user=work.caller.user,
            severity=severity,
            category=category,
            message=message,
            details=tuple(details),
        )
    )


@handles(ListLog)
def list_log(work: Work, request: ListLog) -> list[LogEntry]:
    query = page(work, t.technical_log, request, severity=request.severity, category=request.category)
    return [
        LogEntry(
            row.number,
            row.time,
            row.name or "",
            row.user,
            Severity(row.severity),
            Category(row.category),
            row.message,
            row.details,
        )
        for row in work.db.execute(query)
    ]
