import pytest


@pytest.fixture(autouse=True)
def _without_the_machines_certificates(monkeypatch):
    """Loading them takes longer than a fetch from loopback."""
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)
