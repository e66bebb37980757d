"""`pzu serve` with one more route, which only commits one row. It is the limit for any command of its own.

The route takes the usual way through the server, and waits for one writing thread as commands do.
"""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from sqlalchemy import text
from starlette.responses import Response

from terminal.cli import main
from terminal.desk.home import Home
from terminal.exchange.embedded.folder import store_in
from terminal.exchange.storage.database import Database
from terminal.remote import server

ROUTE = "/commit-one-row"


def add_the_route(folder: Path) -> None:
    database, make_app = Database(store_in(Home(folder).exchange_folder)), server.make_app
    writer, insert = ThreadPoolExecutor(1), text("INSERT INTO one_row VALUES (:body)")
    with database.transaction(write=True) as db:
        db.exec_driver_sql("CREATE TABLE IF NOT EXISTS one_row (body text)")

    def commit(body: bytes) -> None:
        with database.transaction(write=True) as db:
            db.execute(insert, {"body": body.decode()})

    async def route(request):
        await asyncio.wrap_future(writer.submit(commit, await request.body()))
        return Response(b'[{"order":{}}]', media_type="application/json")

    def with_the_route(*arguments, **options):
        app = make_app(*arguments, **options)
        app.add_route(ROUTE, route, methods=["POST"])
        return app

    server.make_app = with_the_route


if __name__ == "__main__":
    add_the_route(Path(sys.argv[sys.argv.index("--home") + 1]))
    sys.exit(main())
