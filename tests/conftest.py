import os

import pytest

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PZU_TEST_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"
for name in ("PZU_HOME", "PZU_PIN", "PZU_LANGUAGE", "PZU_CERTIFICATE"):
    os.environ.pop(name, None)


@pytest.fixture(autouse=True, scope="session")
def _quick_stores():
    from sqlalchemy import Engine, event

    from terminal.exchange.storage import database
    from tests.support.quick_stores import SharedStatements, replaying

    shared = SharedStatements()
    event.listen(Engine, "engine_connect", lambda db: db.execution_options(compiled_cache=shared))
    database._migrate = replaying(database._migrate)


@pytest.fixture(autouse=True)
def _isolated(monkeypatch, tmp_path):
    """No test may reach the user's own data folder, or leave another language behind."""
    from terminal.shipped import set_language

    monkeypatch.setenv("PZU_HOME", str(tmp_path / "default-home"))
    monkeypatch.setattr("terminal.auth.keys._KDF_ROUNDS", 1000)  # the real count only costs time
    yield
    set_language("en")


@pytest.fixture
def new_database():
    """Makes empty PostgreSQL databases, on the server that PZU_TEST_POSTGRES names."""
    import secrets

    import psycopg

    server, names = os.environ.get("PZU_TEST_POSTGRES"), []

    def run(statement):
        with psycopg.connect(server.format(name="postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def make():
        if not server:
            pytest.skip("PZU_TEST_POSTGRES is not set, like postgresql://user@localhost/{name}")
        names.append(f"pzu_test_{secrets.token_hex(6)}")
        run(f"CREATE DATABASE {names[-1]}")
        return server.format(name=names[-1])

    yield make
    for name in names:
        run(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def setting():
    """Where the exchange runs. A folder of tests overrides this to run in each setting."""
    return "embedded"


@pytest.fixture
def open_market(tmp_path, setting, new_database):
    from contextlib import ExitStack
    from itertools import count

    from tests.support.market import Market

    def open_market(*args, **options):
        usual = {
            "served": setting == "served",
            "database": new_database() if setting == "postgresql" else None,
        }
        return markets.enter_context(Market(tmp_path / f"home{next(numbers)}", *args, **usual | options))

    numbers = count()
    with ExitStack() as markets:
        yield open_market


@pytest.fixture
def market(open_market):
    return open_market()


@pytest.fixture
def open_live(tmp_path):
    from contextlib import ExitStack
    from itertools import count

    from tests.support.live import Live

    numbers = count()
    with ExitStack() as desks:
        yield lambda *args, **options: desks.enter_context(
            Live(tmp_path / f"live{next(numbers)}", *args, **options)
        )


@pytest.fixture
def live(open_live):
    return open_live()


@pytest.fixture
def memory_keyring():
    import keyring
    from keyring.backend import KeyringBackend

    class MemoryKeyring(KeyringBackend):
        priority = 5

        def __init__(self):
            self.secrets = {}

        def get_password(self, service, username):
            return self.secrets.get(username)

        def set_password(self, service, username, password):
            self.secrets[username] = password

        def delete_password(self, service, username):
            del self.secrets[username]

    before = keyring.get_keyring()
    keyring.set_keyring(backend := MemoryKeyring())
    yield backend
    keyring.set_keyring(before)
