"""Makes a new exchange, with its authority, its first participant and their certificates."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, insert, select, update

from terminal.auth.authority import new_authority
from terminal.auth.certificates import Certificate, Role
from terminal.auth.keys import KeyPair, check_new_pin, new_key, public_bytes
from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import DefineBlock
from terminal.exchange.api.live import ChangeCompany, Company
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import RegisterParticipant, Registration
from terminal.exchange.embedded.access import certify
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.clock import first_delivery_day
from terminal.exchange.embedded.day_ahead.block_definitions import define_block
from terminal.exchange.embedded.folder import DATABASE_URL, STORE, Founding, holds_exchange, profile_in
from terminal.exchange.embedded.guarantees import lodge_guarantee
from terminal.exchange.embedded.live.companies import change_company
from terminal.exchange.embedded.live.market import open_live_markets
from terminal.exchange.embedded.markets import open_markets
from terminal.exchange.embedded.participants import register_participant
from terminal.exchange.embedded.work import EVERYONE, SYSTEM, Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import Database
from terminal.exchange.storage.rows import ParticipantRow
from terminal.exchange.storage.transaction import transacting
from terminal.files import write_file
from terminal.market.amounts import checked_rate
from terminal.market.calendar import FIRST_DAY, LAST_DAY, instant
from terminal.market.parties import checked_eic
from terminal.text import msg

_OPERATOR = "Operator"
_TRADER = "Trader"  # a live desk's one holder, who may act for several companies


def found_exchange(
    folder: Path, founding: Founding, wall_now: datetime, keep_key: Callable[[KeyPair, KeyPair], None]
) -> None:
    """`keep_key` gets each holder's key with the authority's, which is stored nowhere else."""
    check_new_pin(founding.pin)
    profile = profile_in(folder, founding.market, live=founding.live)
    morning = instant(profile.date_of(wall_now), profile.gates.offers_open, profile.clock)
    now = (founding.now or morning) if founding.practice else wall_now
    kind = "practice exchange" if founding.practice else "exchange"
    kind = "live desk" if founding.live else kind
    name = f"PZU {kind} {profile.zone}-{secrets.token_hex(2).upper()}"
    authority = new_authority(name, wall_now)
    markets = open_live_markets if founding.live else open_markets
    with transacting(new_store(folder, founding.database), write=True) as transaction:
        work = Work(transaction, profile, founding.practice, now, wall_now, SYSTEM, markets, authority)
        for key in _furnish(work, founding, authority.certificate):
            keep_key(key, authority)


@contextmanager
def new_store(folder: Path, database: str | None) -> Iterator[Connection]:
    """An empty store, which the folder gets only once it is filled: a failure leaves nothing."""
    if holds_exchange(folder):
        raise UserError(msg("There is already an exchange in {folder}. It was left as it is.", folder=folder))
    scratch = folder / f".new-{secrets.token_hex(4)}.db"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (
            closing(Database(database or scratch, create=True)) as store,
            store.transaction(write=True) as db,
        ):
            if db.scalar(select(t.exchange.c.id)):
                raise UserError(
                    msg("There is already an exchange in {folder}. It was left as it is.", folder=database)
                )
            yield db
        if database:
            write_file(folder / DATABASE_URL, database.encode())
        else:
            scratch.rename(folder / STORE)
    except OSError as error:
        raise UserError(msg("Cannot save {path}: {cause}.", path=folder, cause=error.strerror)) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def _furnish(work: Work, founding: Founding, authority: Certificate) -> list[KeyPair]:
    profile, eic, name = work.profile, checked_eic(founding.eic), authority.holder
    usual_rate = profile.practice.rate if work.practice else None
    work.db.execute(
        insert(t.exchange).values(
            name=name,
            market=profile.code,
            clock=work.now if work.practice else None,
            practice_rate=usual_rate if founding.rate is None else checked_rate(founding.rate),
            first_unfinished_day=first_delivery_day(profile, work.now),
            authority=authority.der,
            audit_length=0,
            audit_head="",
            live=founding.live,
        )
    )
    record(work, Action.EXCHANGE_CREATED, EVERYONE, name=name, market=profile.code)
    for definition in profile.system_blocks():
        define_block(work, DefineBlock(definition))
    register_participant(work, RegisterParticipant(Registration(eic, founding.company, brp=eic)))
    owner = work.subject(eic)
    work.db.execute(update(t.exchange).values(owner=owner.id))
    work.db.execute(update(t.participants).values(intraday_percent=founding.intraday_percent))
    usual_amount = profile.practice.guarantee if work.practice else None
    if (amount := usual_amount if founding.guarantee is None else founding.guarantee) is not None:
        lodge_guarantee(work, LodgeGuarantee(eic, LodgedGuarantee(amount, FIRST_DAY, LAST_DAY)))

    def certified(holder: str, participant: ParticipantRow | None) -> KeyPair:
        key = new_key()
        return KeyPair(
            key,
            certify(
                work, public_bytes(key), holder, Role.TRADER if participant else Role.OPERATOR, participant
            ),
        )

    if founding.live:
        change_company(
            work, ChangeCompany(eic, Company(eic, owner.name, founding.capacity, founding.guarantee))
        )
        return [certified(_TRADER, owner)]
    return [certified(owner.name, owner), certified(_OPERATOR, None)]
