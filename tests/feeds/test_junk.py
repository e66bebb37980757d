"""A large file that holds no prices is refused without being split into cells."""

import pytest

from terminal.feeds import FeedError, documents, read_price_file, read_rates
from terminal.shipped import load_profile

JUNK = (",".join(["ora de vară", *(f"junk {n}.5" for n in range(17))]) + "\n") * 2000


@pytest.mark.parametrize("top", ["", "Day,Interval,Price\n"])
@pytest.mark.parametrize("reader", [lambda content: read_price_file(content, load_profile("ro")), read_rates])
def test_junk_is_refused_by_its_opening(top, reader, monkeypatch):
    monkeypatch.setattr(documents, "read_tables", lambda _: pytest.fail("the whole file was read"))
    with pytest.raises(FeedError, match=r"not a (price|rate) file"):
        reader((top + JUNK).encode())
