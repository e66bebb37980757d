import pytest


@pytest.fixture(params=["embedded", "served", "postgresql"])
def setting(request):
    """One suite holds the embedded exchange, the served one and both databases to the same behaviour."""
    return request.param
