import pytest


@pytest.fixture
def setting():
    return "served"
