import pytest


@pytest.fixture(params=["embedded", "served-postgresql"])
def setting(request):
    """One suite holds the embedded exchange, the served one and both databases to the same behaviour.

    The second setting changes both the transport and the database. Tests about either name their settings.
    """
    return request.param
