import ssl

import httpx
import pytest


@pytest.fixture
def setting():
    return "served"


@pytest.fixture
def http(market):
    """A plain HTTP client that trusts the exchange's authority and checks the host's name."""
    tls = ssl.create_default_context(cadata=market.server.authority.certificate.der)
    with httpx.Client(base_url=f"{market.server.address}/v1", verify=tls, trust_env=False) as client:
        yield client
