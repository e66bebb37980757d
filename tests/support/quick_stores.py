"""Over a thousand tests each make a new store. This saves them from working out the same SQL each time."""

from sqlalchemy import event, inspect


class SharedStatements(dict):
    """SQLAlchemy keeps compiled statements for each engine. Its key begins with the engine's own dialect."""

    def get(self, key):
        return super().get((key[0].name, *key[1:]))

    def __setitem__(self, key, compiled):
        super().__setitem__((key[0].name, *key[1:]), compiled)


def replaying(migrate):
    """The first empty store of each kind is really migrated, and later ones get the same statements."""
    scripts = {}

    def replay(connection):
        kind = connection.dialect.name
        if inspect(connection).get_table_names():
            migrate(connection)
        elif kind in scripts:
            for statement, parameters in scripts[kind]:
                connection.exec_driver_sql(statement, parameters)
        else:
            scripts[kind] = _recorded(migrate, connection)

    return replay


def _recorded(migrate, connection):
    script = []

    def note(_connection, _cursor, statement, parameters, *_):
        if not statement.lstrip().startswith("SELECT"):
            script.append((statement, parameters))

    event.listen(connection, "before_cursor_execute", note)
    migrate(connection)
    event.remove(connection, "before_cursor_execute", note)
    return script
