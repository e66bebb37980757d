import gc
import os
from contextlib import closing
from functools import partial

import pytest

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PZU_TEST_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"
for name in ("PZU_HOME", "PZU_PIN", "PZU_LANGUAGE", "PZU_CERTIFICATE"):
    os.environ.pop(name, None)
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process that a test starts compiles the program

POSTGRES = os.environ.get("PZU_TEST_POSTGRES")

gc.set_threshold(50_000, 20, 100)  # by default, a tenth of the time goes into searching for garbage


def pytest_collection_finish():
    gc.collect()
    gc.freeze()  # the modules and the tests stay for good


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
    """Makes PostgreSQL databases, on the server that PZU_TEST_POSTGRES names."""
    from tests.support.founded import Databases

    def make(copy_of=None):
        require_postgresql()
        return databases.make(copy_of)

    with closing(Databases(POSTGRES)) as databases:
        yield make


def require_postgresql():
    if not POSTGRES:
        pytest.skip("PZU_TEST_POSTGRES is not set, like postgresql://user@localhost/{name}")


@pytest.fixture(scope="session")
def founded(tmp_path_factory):
    from tests.support.founded import Databases, FoundedExchanges

    with closing(Databases(POSTGRES)) as databases:
        yield FoundedExchanges(tmp_path_factory.mktemp("founded"), databases)


@pytest.fixture
def setting():
    """Where the exchange runs. A folder of tests overrides this to run in each setting."""
    return "embedded"


@pytest.fixture
def open_market(tmp_path, setting, new_database, founded):
    from contextlib import ExitStack
    from itertools import count

    from tests.support.market import Market

    def open_market(*args, **options):
        number, usual = next(numbers), {"served": setting.startswith("served")}
        if "database" not in options:
            if in_postgresql := setting.endswith("postgresql"):
                require_postgresql()
            usual["found"] = partial(
                founded.copy_into, number=number, new_database=new_database if in_postgresql else None
            )
        return markets.enter_context(Market(tmp_path / f"home{number}", *args, **usual | options))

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


@pytest.fixture
def idle_days_passed_over(monkeypatch):
    from tests.support.imbalance import pass_over_idle_days

    pass_over_idle_days(monkeypatch)
