import pytest


@pytest.fixture
def market(open_market):
    """On the real clock, so that no simulated unit takes part."""
    return open_market("md", practice=False)


@pytest.fixture
def tso(market):
    return market.colleague("TSO", "tso", None)
