import shutil
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import permutations

import pytest

from terminal.errors import UserError
from terminal.feeds.library import PriceLibrary
from terminal.feeds.rates import Rate
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.stored import StoredFile
from tests.feeds.samples import DAY, MD, RO

RATE = Rate(date(2026, 3, 2), "RON", Decimal("5.0937"), "BNR")


@pytest.fixture
def library(tmp_path):
    return PriceLibrary(tmp_path / "library")


def prices(amount, hours=24, minutes=60, currency="RON", source="ENTSO-E", issued=None):
    """`amount` for a surplus and twice that for a deficit, in the day's first `hours`."""
    published, missing = hours * 60 // minutes, (24 - hours) * 60 // minutes
    surplus, deficit = ((Decimal(amount) * n,) * published + (None,) * missing for n in (1, 2))
    moment = issued and datetime(2026, 3, issued, tzinfo=UTC)
    return ImbalancePrices(DAY, minutes, surplus, deficit, currency, source, moment)


def kept(library, *versions):
    for version in versions:
        library.add_imbalance([version], RO)
    return PriceLibrary(library.folder).imbalance(DAY, RO)


def test_a_day_comes_back_as_it_was_and_only_in_its_market(library):
    day = prices("388.529", hours=9, issued=5)
    assert kept(library, day) == day
    assert (library.imbalance(DAY, MD), library.days(RO)) == (None, [])


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_each_interval_has_its_last_issued_price_in_any_order_of_import(library, order):
    versions = [prices(1, issued=5), prices(2, hours=2, issued=6), prices(3, hours=1, issued=7)]
    day = kept(library, *(versions[n] for n in order))
    assert (day.surplus, day.deficit[:3], day.issued) == ((3, 2) + (1,) * 22, (6, 4, 2), versions[2].issued)


@pytest.mark.parametrize(("first", "second"), [(None, None), (9, None), (None, 5), (5, 5)])
def test_otherwise_the_later_import_wins(library, first, second):
    assert kept(library, prices(1, issued=first), prices(2, issued=second)) == prices(2, issued=second)


def test_gaps_are_filled_across_resolutions_and_both_sources_are_named(library):
    day = kept(library, prices(1, minutes=15), prices(2, hours=1, source="Transelectrica"))
    assert (day.surplus, day.source) == ((2,) * 4 + (1,) * 92, "Transelectrica + ENTSO-E")
    assert kept(library, prices(3)) == prices(3)


def test_fetching_a_day_again_and_again_keeps_one_version(library):
    kept(library, *(prices(1, hours) for hours in (3, 4, 5)))
    (path,) = library.folder.rglob("*.json")
    assert path.read_text().count('"surplus"') == 1


def test_euros_are_converted_and_joined_with_lei_only_at_the_days_rate(library):
    euros = prices("100.01", hours=1, currency="EUR")
    library.add_rates([replace(RATE, day=date(2026, 2, 27))])
    assert kept(library, prices(7, hours=2), euros) == euros
    library.add_rates([RATE])
    day = kept(library)
    assert (day.currency, day.surplus[:3]) == ("RON", (Decimal("509.42"), 7, None))


def test_a_day_without_any_price_changes_nothing(library):
    assert kept(library, prices(1, hours=0)) is None
    assert kept(library, prices(1), prices(2, hours=0, currency="EUR")) == prices(1)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"currency": None}, "currency"), ({"currency": "MDL"}, "MDL"), ({"minutes": 15}, "fit")],
)
def test_one_unusable_day_keeps_all_out(library, change, words):
    with pytest.raises(UserError, match=words):
        library.add_imbalance([prices(1), replace(prices(2), **change)], RO)
    assert library.imbalance(DAY, RO) is None


def test_a_damaged_file_is_refused_untouched(library):
    kept(library, prices(1))
    (path,) = library.folder.rglob("*.json")
    path.write_bytes(damaged := path.read_bytes().replace(b'"1",', b"", 1))
    for versions in ([], [prices(2)]):
        with pytest.raises(UserError, match="damaged"):
            kept(library, *versions)
    assert path.read_bytes() == damaged


def test_the_rates_are_read_once_until_another_program_changes_them(library, tmp_path, monkeypatch):
    library.add_rates([RATE])
    elsewhere = PriceLibrary(tmp_path / "other")
    elsewhere.add_rates([corrected := replace(RATE, rate=Decimal("5.1"))])
    reads, read = [], StoredFile.read
    monkeypatch.setattr(StoredFile, "read", lambda file: reads.append(file.path) or read(file))
    assert [PriceLibrary(library.folder).rate_for(DAY, RO) for _ in range(31)] == [RATE] * 31
    (path,) = reads
    shutil.copyfile(elsewhere.folder / "rates" / "RON.json", path)
    assert library.rate_for(DAY, RO) == corrected
