"""Most tests begin with one of a few new exchanges. Each is founded once, and every test gets a copy."""

import secrets
import shutil
from contextlib import closing
from dataclasses import replace

from terminal.desk.home import Home
from terminal.exchange.embedded.folder import DATABASE_URL, OVERRIDES


class Databases:
    """Makes PostgreSQL databases on a server, and drops them when it is closed."""

    def __init__(self, server):
        self._server, self._names = server, {}

    def make(self, copy_of=None):
        """Gives its URL. It is empty, unless it is a copy of the database with that name."""
        name = f"pzu_test_{secrets.token_hex(6)}"
        self._run(f"CREATE DATABASE {name} TEMPLATE {copy_of or 'DEFAULT'}", since_15=" STRATEGY FILE_COPY")
        self._names[url := self._server.format(name=name)] = name
        return url

    def name_of(self, url):
        return self._names[url]

    def close(self):
        for name in self._names.values():
            self._run(f"DROP DATABASE {name} WITH (FORCE)")

    def _run(self, statement, since_15=""):
        """`since_15` is added for PostgreSQL 15 and later."""
        import psycopg

        with psycopg.connect(self._server.format(name="postgres"), autocommit=True) as connection:
            connection.execute(statement + (since_15 if connection.info.server_version >= 150000 else ""))


class FoundedExchanges:
    def __init__(self, folder, databases):
        self._folder, self._databases, self._originals = folder, databases, {}

    def copy_into(self, home, founding, *, number, new_database=None):
        """In place of `home.found_exchange`. One test's exchanges differ in `number`, and so in keys."""
        overrides = home.exchange_folder / OVERRIDES
        settings = overrides.read_text() if overrides.exists() else ""
        key = founding, home.clock(), settings, number, new_database is None
        if key not in self._originals:
            database = self._databases.make() if new_database else None
            self._originals[key] = self._found(home, replace(founding, database=database)), database
        original, database = self._originals[key]
        shutil.copytree(original, home.path, dirs_exist_ok=True)
        if database:
            (home.exchange_folder / DATABASE_URL).write_text(new_database(self._databases.name_of(database)))

    def _found(self, home, founding):
        """The first morning's gates and routines are run too, as the first request would run them."""
        original = Home(self._folder / secrets.token_hex(4), home.clock)
        if home.path.exists():
            shutil.copytree(home.path, original.path)
        original.found_exchange(founding)
        with closing(original.open_exchange()) as exchange:
            exchange.run_due_gates()
        return original.path
