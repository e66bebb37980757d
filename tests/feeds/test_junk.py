"""A large file that holds no prices is refused without being read through."""

import time

import pytest

from terminal.feeds import FeedError, read_price_file, read_rates
from terminal.shipped import load_profile


def junk(top=""):
    line = ",".join(["ora de vară", *(f"junk {n}.5" for n in range(17))]) + "\n"
    return (top + line * (18_000_000 // len(line.encode()))).encode()


@pytest.mark.parametrize("top", ["", "Day,Interval,Price\n"])
@pytest.mark.parametrize("reader", [lambda content: read_price_file(content, load_profile("ro")), read_rates])
def test_junk_is_refused_quickly(top, reader):
    content, start = junk(top), time.process_time()
    with pytest.raises(FeedError):
        reader(content)
    assert time.process_time() - start < (4 if top else 1)
